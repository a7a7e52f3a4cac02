//! Which limits, bends and leads hold a motion's speed down.

use std::ops::Range;

use path_core::{LimitReason, SpeedLimit, Subject, overlap};

use crate::model::course::top_speed;
use crate::model::drive::Drive;
use crate::model::forecast::Forecast;
use crate::objects::decision::{Decided, Decision};

/// A speed that has this share of a limit is held down by it.
const AT_LIMIT: f64 = 0.95;
/// A lead holds the vehicle back within this multiple of the gap that is kept to it.
const FOLLOWING: f64 = 1.25;

/// What `forecast` runs into, in order along the path, and then the leads that it follows.
pub(crate) fn binding_limits(
    drive: &Drive<'_>,
    forecast: &Forecast,
    decisions: &[Decided],
) -> Vec<SpeedLimit> {
    let nodes = &drive.course.nodes;
    let mut limits: Vec<SpeedLimit> = Vec::new();
    let mut index = 0;
    for pair in forecast.moments.windows(2) {
        index += nodes[index + 1..].iter().take_while(|n| n.distance <= pair[0].distance).count();
        let passed =
            nodes[index + 1..].iter().take_while(|node| node.distance < pair[1].distance).count();
        let speed = nodes[index..=index + passed]
            .iter()
            .map(|node| node.speed)
            .fold(f64::INFINITY, f64::min);
        if pair[0].speed.min(pair[1].speed) < AT_LIMIT * speed {
            continue;
        }
        // A limit holds for the whole of each segment that it reaches into.
        let segments = nodes[index].station
            ..nodes.get(index + passed + 1).map_or(f64::MAX, |node| node.station);
        let limit =
            cause(drive, SpeedLimit::new(pair[0].station..pair[1].station, speed), &segments);
        match limits.last_mut() {
            Some(last) if continues(last, &limit) => {
                last.stations.end = limit.stations.end;
                last.speed = last.speed.min(limit.speed);
            }
            _ => limits.push(limit),
        }
    }
    limits.extend(decisions.iter().filter_map(|decided| following(drive, forecast, decided)));
    limits
}

/// `limit`, with the reason that the speed has there.
fn cause(drive: &Drive<'_>, mut limit: SpeedLimit, segments: &Range<f64>) -> SpeedLimit {
    let explains = |speed: f64| AT_LIMIT * speed <= limit.speed;
    let given = drive.path.limits().iter().filter(|given| overlap(&given.stations, segments));
    let top = top_speed(drive.pace, drive.path);
    match given.min_by(|a, b| a.speed.total_cmp(&b.speed)) {
        Some(given) if explains(given.speed) && given.speed <= top => {
            limit.stations.start = limit.stations.start.max(given.stations.start);
            limit.stations.end = limit.stations.end.max(limit.stations.start);
            limit.speed = given.speed;
            limit.because(given.reason).about(given.subject)
        }
        _ if explains(top) => limit.because(LimitReason::TopSpeed),
        _ => limit.because(LimitReason::Bend),
    }
}

/// Whether `next` is more of the same. The speed varies along a bend or a shift.
fn continues(last: &SpeedLimit, next: &SpeedLimit) -> bool {
    let varies = matches!(next.reason, LimitReason::Bend | LimitReason::Shift);
    (last.reason, last.subject) == (next.reason, next.subject)
        && (varies || last.speed == next.speed)
}

fn following(drive: &Drive<'_>, forecast: &Forecast, decided: &Decided) -> Option<SpeedLimit> {
    if decided.decision != Decision::Follow {
        return None;
    }
    let params = &drive.pace.params;
    decided.regions.iter().flatten().find_map(|row| {
        let own = forecast.at_time(row.time);
        let gap = params.obstacle_stop_distance + params.time_gap * own.speed;
        (own.speed > 0.0 && row.from - own.station < FOLLOWING * gap).then(|| {
            let limit = SpeedLimit::new(own.station..row.from.max(own.station), row.speed.max(0.0));
            limit.because(LimitReason::Lead).about(Subject::Object(decided.id))
        })
    })
}
