//! The replay page: a drive's data, written as it comes, with the script and the style that show it.

mod frame;
mod objects;
mod series;
mod sheet;
mod template;

use std::io::{self, Write};

use laneplan::lanelet_core::{RegulatoryElement, Rule};
use laneplan::path_core::Side;
use laneplan::{Point, Pose};
use laneplan_commonroad::Goal;
use laneplan_sim::Witness;
use serde_json::{Value, json};

use self::series::Series;
use self::sheet::Sheet;
use crate::explain::{Explainer, Kind};
use crate::moment::{Moment, goal_of};
use crate::scenery::{self, Shape, Surroundings};

pub(crate) struct Page<'a> {
    output: &'a mut dyn Write,
    sheet: Sheet,
    explainer: Explainer,
    series: Series,
    /// The entry of each frame, and that of the route in force.
    frames: Vec<usize>,
    route: usize,
    /// The body's front, rear, left and right.
    extents: [f64; 4],
}

impl<'a> Page<'a> {
    pub(crate) fn begin(output: &'a mut dyn Write) -> io::Result<Self> {
        output.write_all(template::before_data().as_bytes())?;
        Ok(Self {
            output,
            sheet: Sheet::default(),
            explainer: Explainer::default(),
            series: Series::default(),
            frames: Vec::new(),
            route: 0,
            extents: [0.0; 4],
        })
    }

    pub(crate) fn add(
        &mut self,
        moment: &Moment<'_>,
        witness: &Witness,
        is_new_route: bool,
    ) -> io::Result<()> {
        if self.frames.is_empty() {
            let vehicle = moment.planner.vehicle();
            self.sheet.origin = moment.state.pose.position().map(f64::round);
            self.extents = [
                vehicle.front(),
                vehicle.rear(),
                vehicle.extent(Side::Left),
                vehicle.extent(Side::Right),
            ];
        }
        if is_new_route {
            let route = moment.planner.route();
            let lanelets: Vec<String> =
                scenery::lanelets_of(route).map(|id| id.to_string()).collect();
            let goal =
                if moment.has_own_goals { Value::Null } else { self.sheet.place(goal_of(route)) };
            self.route = self.sheet.share(json!({"lanelets": lanelets, "goal": goal}));
        }
        let mut frame = frame::of(moment, &mut self.sheet);
        frame["status"] = self.sheet.share(json!(self.explainer.add(moment, witness))).into();
        frame["route"] = self.route.into();
        self.frames.push(self.sheet.append(&frame.to_string()));
        self.series.add(moment, self.sheet.origin, is_new_route);
        self.output.write_all(self.sheet.take().as_bytes())
    }

    pub(crate) fn note(&mut self, kind: Kind, text: &str) {
        self.explainer.note(kind, text);
    }

    /// The last entry says what is known of the whole drive.
    pub(crate) fn finish(mut self, surroundings: &Surroundings, outcome: &str) -> io::Result<()> {
        let Surroundings { map, setting, .. } = surroundings;
        let sheet = &self.sheet;
        let stop_lines =
            scenery::stop_lines(map).map(|(element, line)| stop_line(element, line, sheet));
        let goals = setting.goals.iter().map(|goal| goal_entry(goal, sheet));
        let shapes =
            surroundings.shapes().into_iter().map(|shape| area(shape, surroundings, sheet));
        let (events, worst) = self.explainer.finish();
        let head = json!({
            "title": setting.title,
            "outcome": outcome,
            "remark": setting.remark,
            "isRecording": setting.is_recording,
            "origin": [sheet.origin.x, sheet.origin.y],
            "vehicle": self.extents,
            "goals": goals.collect::<Value>(),
            "stopLines": stop_lines.collect::<Value>(),
            "areas": shapes.collect::<Value>(),
            "events": events,
            "worst": worst,
            "frames": self.frames,
            "series": self.series,
        });
        self.sheet.append(&head.to_string());
        self.output.write_all(self.sheet.take().as_bytes())?;
        self.output.write_all(template::after_data().as_bytes())
    }
}

fn stop_line(element: &RegulatoryElement, line: &[Point], sheet: &Sheet) -> Value {
    json!({
        "line": sheet.line(line.iter().copied()),
        "id": element.id.to_string(),
        "isLight": element.rule == Rule::TrafficLight,
    })
}

fn goal_entry(goal: &Goal, sheet: &Sheet) -> Value {
    let regions = goal.regions().iter().map(|region| sheet.line(region.iter().copied()));
    json!({"text": goal.to_string(), "regions": regions.collect::<Value>()})
}

/// An id is text, since it may be too large for a number there.
fn area(shape: Shape, surroundings: &Surroundings, sheet: &Sheet) -> Value {
    let map = &surroundings.map;
    let lanelet =
        shape.lanelet.and_then(|id| map.lanelet(id)).filter(|lanelet| lanelet.is_passable());
    let middle = lanelet.and_then(|lanelet| crate::svg::places(map, lanelet).first().copied());
    let middle = middle
        .map(|(place, direction)| Pose::new(place.x, place.y, direction.y.atan2(direction.x)));
    json!({
        "style": shape.style,
        "outline": sheet.points(shape.outline),
        "id": shape.lanelet.map(|id| id.to_string()),
        "middle": middle.map(|pose| sheet.place(pose)),
        "isTwoWay": lanelet.is_some_and(|lanelet| lanelet.two_way),
    })
}
