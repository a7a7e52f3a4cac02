//! `laneplan park`: one way forwards and backwards among obstacles.

use std::path::Path;
use std::time::Instant;

use laneplan::freespace::{self, Leg, Outcome};
use laneplan_report::{FORMAT_VERSION, parking_picture};
use serde_json::{Value, json};

use crate::failure::{Failure, InFile};
use crate::output::{Claims, commit};

/// The most metres between the poses that are written.
const SPACING: f64 = 0.1;

pub(crate) fn run(
    path: &Path,
    json: Option<&Path>,
    picture: Option<&Path>,
) -> Result<String, Failure> {
    let mut claims = Claims::default();
    let (problem, params) =
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv")) {
            (claims.yaml(path, laneplan_files::read_tpcap)?, freespace::Params::default())
        } else {
            claims.yaml(path, laneplan_files::read_parking)?
        };
    let json = claims.create_if(json)?;
    let picture = claims.create_if(picture)?;

    let started = Instant::now();
    let outcome = freespace::plan(&problem, &params).in_file(path)?;
    let microseconds = started.elapsed().as_secs_f64() * 1e6;

    let sentence = describe(&outcome);
    let way = if let Outcome::Found(way) = &outcome { Some(way) } else { None };
    let legs = way.map_or(&[][..], |way| &way.legs);
    let mut outputs = Vec::new();
    if let Some(file) = json {
        let legs: Value = legs.iter().map(leg_entry).collect();
        let margin = way.map(|way| way.margin);
        let document = json!({
            "format_version": FORMAT_VERSION,
            "status": outcome.status(),
            "plan_us": microseconds,
            "margin": margin,
            "legs": legs,
        });
        outputs.push(file.with(&format!("{document}\n"))?);
    }
    if let Some(file) = picture {
        outputs.push(file.with(&parking_picture(&problem, legs, &sentence))?);
    }
    commit(outputs)?;
    Ok(format!("outcome    {sentence}\ntime       {microseconds:.0} µs\n"))
}

fn describe(outcome: &Outcome) -> String {
    match outcome {
        Outcome::Found(way) => format!(
            "found: length {:.1} m, cusps {}, margin {:.3} m",
            way.length(),
            way.cusps(),
            way.margin
        ),
        Outcome::StartBlocked => "the body touches something at the start".into(),
        Outcome::GoalBlocked => "the body touches something at the goal".into(),
        Outcome::NoWay => "no way: not even a disc as wide as the body gets through".into(),
        _ => "gave up: no way was found, though there may be one".into(),
    }
}

fn leg_entry(leg: &Leg) -> Value {
    let points = leg
        .points(SPACING)
        .into_iter()
        .map(|point| json!([point.pose.x, point.pose.y, point.pose.yaw, point.curvature]));
    json!({"direction": leg.gear(), "points": points.collect::<Value>()})
}
