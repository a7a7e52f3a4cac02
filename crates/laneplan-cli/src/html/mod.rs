//! The replay page: a drive's data, with the script and the style that show it.

use std::collections::HashMap;

use laneplan::avoidance::{Assessment, Envelope};
use laneplan::path_core::{Path, Side};
use laneplan::{Map, Point, Route};
use laneplan_sim::{CYCLE_TIME, Cycle, Scenario};
use serde_json::{Value, json};

use crate::scenery::{self, thinned};
use crate::summary::explain_stop;

const PAGE: &str = include_str!("page.html");
const STYLE: &str = include_str!("style.css");
const SCRIPTS: [&str; 4] = [
    include_str!("data.js"),
    include_str!("scene.js"),
    include_str!("plots.js"),
    include_str!("player.js"),
];

/// Collects a drive. Whatever repeats from frame to frame, a text or a line, is stored once in a
/// table and referred to by its index.
pub(crate) struct Replay<'a> {
    scenario: &'a Scenario,
    route: &'a Route,
    /// The index of each entry of the table, by its JSON.
    table: HashMap<String, usize>,
    frames: Vec<String>,
}

impl<'a> Replay<'a> {
    pub(crate) fn new(scenario: &'a Scenario, route: &'a Route) -> Self {
        Self { scenario, route, table: HashMap::new(), frames: Vec::new() }
    }

    pub(crate) fn add(&mut self, cycle: &Cycle) {
        let (plan, pose, line) = (&cycle.plan, cycle.state.pose, self.route.reference_line());
        let here = plan.mpt.path.at(plan.station);
        let stop =
            plan.trajectory.stop.zip(explain_stop(plan, self.scenario)).map(|(stop, text)| {
                let place = if stop.station <= plan.mpt.path.end() {
                    plan.mpt.path.at(stop.station)
                } else {
                    line.at(stop.station)
                };
                json!([
                    self.place(place.position, place.pose().yaw),
                    rounded(stop.station - plan.station),
                    self.share(json!(text)),
                    stop.reason
                ])
            });
        let lines = if plan.avoidance.lines.is_empty()
            && plan.avoidance.objects.iter().any(|o| o.verdict.is_target())
        {
            &plan.avoidance.candidate.filtered
        } else {
            &plan.avoidance.lines
        };
        let shifts = lines.iter().map(|l| {
            self.line(
                [line.at(l.start()).beside(l.from()), line.at(l.end()).beside(l.to())].into_iter(),
            )
        });
        let shifts = json!([plan.avoidance.lines.is_empty(), shifts.collect::<Vec<Value>>()]);
        let frame = json!({
            "pose": self.place(pose.position(), pose.yaw),
            "speed": rounded(cycle.state.speed),
            "steering": rounded((here.curvature * self.scenario.vehicle.wheel_base).atan().to_degrees()),
            "offset": rounded(line.project_near(pose.position(), plan.station).offset),
            "state": plan.avoidance.state,
            "signal": plan.turn_signal,
            "takeover": plan.takeover_request,
            "stop": stop,
            "shifts": self.share(shifts),
            "bounds": Side::BOTH.map(|side| self.share(self.line(plan.bounds.side(side).iter().map(|point| point.position)))),
            "reference": self.path(&plan.avoidance.path),
            "smoothed": self.path(&plan.elastic_band.path),
            "optimised": self.path(&plan.mpt.path),
            "objects": self.objects(cycle),
        });
        self.frames.push(frame.to_string());
    }

    pub(crate) fn page(self, title: &str, outcome: &str, map: &Map) -> String {
        let vehicle = &self.scenario.vehicle;
        let shapes = scenery::around(map, self.route)
            .into_iter()
            .map(|shape| json!([shape.style, self.line(shape.outline.into_iter())]));
        let head = json!({
            "title": title,
            "outcome": outcome,
            "step": CYCLE_TIME,
            "vehicle": [vehicle.front(), vehicle.rear(), vehicle.extent(Side::Left), vehicle.extent(Side::Right)],
            "goal": self.place(self.scenario.goal.pose().position(), self.scenario.goal.yaw),
            "actors": self.scenario.objects.iter().map(|a| json!([a.id, a.class, a.length, a.width])).collect::<Vec<Value>>(),
            "map": shapes.collect::<Vec<Value>>(),
        });
        let mut table: Vec<(String, usize)> = self.table.into_iter().collect();
        table.sort_by_key(|entry| entry.1);
        let table: Vec<String> = table.into_iter().map(|entry| entry.0).collect();
        let data = format!(
            "{{\"head\":{head},\"table\":[{}],\"frames\":[{}]}}",
            table.join(","),
            self.frames.join(",\n")
        );
        // With no `<` in it, no text can end the script element. It goes in last, so that none is
        // taken for a placeholder either.
        PAGE.replace("/*style*/", STYLE)
            .replace("/*script*/", &SCRIPTS.join("\n"))
            .replace("/*data*/", &data.replace('<', "\\u003c"))
    }

    /// For each object that exists: its index, its true place, its verdict, and its envelope.
    fn objects(&mut self, cycle: &Cycle) -> Vec<usize> {
        let (scenario, assessments) = (self.scenario, &cycle.plan.avoidance.objects);
        let entries = scenario.objects.iter().zip(0..).filter_map(|(actor, id)| {
            let object = actor.truth(id, cycle.time)?;
            let assessment: Option<&Assessment> = assessments
                .binary_search_by_key(&object.id, |a| a.id)
                .ok()
                .map(|index| &assessments[index]);
            let verdict = assessment.map_or("not detected".into(), |a| a.verdict.to_string());
            let is_target = assessment.is_some_and(|a| a.verdict.is_target());
            let envelope = assessment
                .and_then(|a| a.envelope.as_ref())
                .filter(|_| is_target)
                .map(|envelope| self.outline(envelope));
            let (place, verdict) =
                (self.place(object.pose.position(), object.pose.yaw), self.share(json!(verdict)));
            Some(self.share(json!([id, place, verdict, actor.is_hidden(cycle.time), envelope])))
        });
        entries.collect()
    }

    fn outline(&self, envelope: &Envelope) -> Value {
        let (stations, line) = (&envelope.stations, self.route.reference_line());
        let along =
            [0.0, 0.5, 1.0].map(|u| line.at(stations.start + (stations.end - stations.start) * u));
        let left = along.iter().map(|point| point.beside(envelope.offsets.left));
        self.line(left.chain(along.iter().rev().map(|point| point.beside(envelope.offsets.right))))
    }

    fn path(&mut self, path: &Path) -> usize {
        self.share(self.line(path.points().iter().map(|point| point.position)))
    }

    fn share(&mut self, value: Value) -> usize {
        let next = self.table.len();
        *self.table.entry(value.to_string()).or_insert(next)
    }

    /// Centimetres from the start, each number as its difference from the one two before.
    fn line(&self, points: impl Iterator<Item = Point>) -> Value {
        let mut last = [0, 0];
        let steps = thinned(points).into_iter().flat_map(|point| {
            let here: [i64; 2] = (point - self.scenario.start.state().pose.position())
                .map(|metres| (metres * 100.0).round() as i64)
                .into();
            let before = std::mem::replace(&mut last, here);
            [here[0] - before[0], here[1] - before[1]]
        });
        steps.collect()
    }

    /// Metres from the start, and a heading.
    fn place(&self, position: Point, yaw: f64) -> Value {
        let relative = position - self.scenario.start.state().pose.position();
        json!([rounded(relative.x), rounded(relative.y), (yaw * 1e3).round() / 1e3])
    }
}

fn rounded(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}
