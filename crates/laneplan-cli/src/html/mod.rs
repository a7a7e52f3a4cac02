//! The replay page: a drive's data, with the script and the style that show it.

mod sheet;

use std::collections::HashMap;

use laneplan::avoidance::{Envelope, ShiftLines};
use laneplan::path_core::{Path, Side};
use laneplan::shift_line::ShiftLine;
use laneplan::speed_profile::Occupancy;
use laneplan::{Decision, Map, Plan, Point, Reason, Route};
use laneplan_sim::{CYCLE_TIME, Cycle, Scenario};
use serde_json::{Value, json};

use self::sheet::{Sheet, rounded};
use crate::scenery;
use crate::summary::{explain_lane_change, explain_stop, name_of};

const PAGE: &str = include_str!("page.html");
const STYLE: &str = include_str!("style.css");
const SCRIPTS: [&str; 6] = [
    include_str!("data.js"),
    include_str!("clearance.js"),
    include_str!("scene.js"),
    include_str!("plots.js"),
    include_str!("diagram.js"),
    include_str!("player.js"),
];
/// Seconds of predictions and of the planned motion that are shown, and the steps of the latter.
const SHOWN_TIME: f64 = 12.0;
const STEPS: u32 = 24;

/// Collects a drive.
pub(crate) struct Replay<'a> {
    scenario: &'a Scenario,
    map: &'a Map,
    sheet: Sheet,
    frames: Vec<String>,
}

impl<'a> Replay<'a> {
    pub(crate) fn new(scenario: &'a Scenario, map: &'a Map) -> Self {
        Self {
            scenario,
            map,
            sheet: Sheet::new(scenario.start.state().pose.position()),
            frames: Vec::new(),
        }
    }

    pub(crate) fn add(&mut self, cycle: &Cycle, route: &Route) {
        let plan = &cycle.plan;
        let pose = cycle.state.pose;
        let line = route.legs().get(plan.lane_change.leg).unwrap_or(route).reference_line();
        let distance = |step: u32| {
            plan.trajectory
                .at_time(SHOWN_TIME * f64::from(step) / f64::from(STEPS))
                .map_or(0.0, |point| rounded(point.distance))
        };
        let lights = self.scenario.lights.iter().map(|light| {
            light
                .phases
                .iter()
                .rfind(|phase| phase.0 <= cycle.time + 1e-9)
                .map(|phase| phase.1.to_lowercase())
        });
        let lights: Vec<Option<String>> = lights.collect();
        let here = plan.mpt.path.at(plan.station);
        let stop =
            plan.trajectory.stop.zip(explain_stop(plan, self.scenario)).map(|(stop, text)| {
                let place = if stop.station <= plan.mpt.path.end() {
                    plan.mpt.path.at(stop.station)
                } else {
                    line.at(stop.station)
                };
                json!([
                    self.sheet.place(place.position, place.pose().yaw),
                    rounded(stop.station - plan.station),
                    self.sheet.share(json!(text)),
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
        let shifts = json!([plan.avoidance.lines.is_empty(), self.shifts(lines, line)]);
        let ShiftLines { raw, merged, steps, .. } = &plan.avoidance.candidate;
        let making = [raw, merged].into_iter().chain(steps).filter(|_| !lines.is_empty());
        let making: Value = making.map(|lines| self.shifts(lines, line)).collect();
        let frame = json!({
            "pose": self.sheet.place(pose.position(), pose.yaw),
            "speed": (cycle.state.speed * 1e4).round() / 1e4,
            "steering": rounded((here.curvature * self.scenario.vehicle.wheel_base).atan().to_degrees()),
            "offset": rounded(line.project_near(pose.position(), plan.station).offset),
            "state": plan.avoidance.state,
            "signal": plan.turn_signal,
            "takeover": plan.takeover_request,
            "hazard": plan.hazard_lights,
            "stop": stop,
            "reasons": self.reasons(plan),
            "shifts": self.sheet.share(shifts),
            "making": self.sheet.share(making),
            "bounds": Side::BOTH.map(|side| self.sheet.share_line(plan.bounds.side(side).iter().map(|point| point.position))),
            "reference": self.path(&plan.avoidance.path),
            "smoothed": self.path(&plan.elastic_band.path),
            "optimised": self.path(&plan.mpt.path),
            "objects": self.objects(cycle, line),
            "motion": self.sheet.share((0..=STEPS).map(distance).collect()),
            "lights": self.sheet.share(json!(lights)),
            "change": self.sheet.share(json!(explain_lane_change(plan, self.scenario))),
        });
        self.frames.push(frame.to_string());
    }

    pub(crate) fn page(self, title: &str, outcome: &str, routes: &[Route]) -> String {
        let goal = self.scenario.last_goal();
        let stop_lines = scenery::stop_lines(self.map).map(|(element, line)| {
            let script = self.scenario.lights.iter().position(|light| light.id == element.id);
            json!([self.sheet.line(line.iter().copied()), script, element.id])
        });
        let vehicle = &self.scenario.vehicle;
        let shapes = scenery::around(self.map, routes)
            .into_iter()
            .map(|shape| json!([shape.style, self.sheet.line(shape.outline.into_iter())]));
        let head = json!({
            "title": title,
            "outcome": outcome,
            "step": CYCLE_TIME,
            "vehicle": [vehicle.front(), vehicle.rear(), vehicle.extent(Side::Left), vehicle.extent(Side::Right)],
            "goal": self.sheet.place(goal.position(), goal.yaw),
            "stopLines": stop_lines.collect::<Vec<Value>>(),
            "actors": self.scenario.objects.iter().map(|a| json!([a.id, a.class, a.length, a.width, a.polygon])).collect::<Vec<Value>>(),
            "map": shapes.collect::<Vec<Value>>(),
        });
        let data = format!(
            "{{\"head\":{head},\"table\":[{}],\"frames\":[{}]}}",
            self.sheet.into_table(),
            self.frames.join(",\n")
        );
        // With no `<` in it, no text can end the script element. It goes in last, so that none is
        // taken for a placeholder either.
        PAGE.replace("/*style*/", STYLE)
            .replace("/*script*/", &SCRIPTS.join("\n"))
            .replace("/*data*/", &data.replace('<', "\\u003c"))
    }

    /// For each of the plan's reasons: what it is for, the metres to it, and its speed in km/h.
    fn reasons(&mut self, plan: &Plan) -> Vec<Value> {
        let entry = |reason: &Reason| {
            let cause = reason.cause(|id| name_of(id, self.scenario).into());
            let speed = reason.speed.map(|speed| (3.6 * speed).round());
            json!([self.sheet.share(json!(cause)), (reason.station - plan.station).round(), speed])
        };
        plan.reasons().iter().map(entry).collect()
    }

    /// For each object that exists: its index, its true place, its verdict, whether it is unseen, its
    /// envelope, its decision, its predictions and its regions.
    fn objects(&mut self, cycle: &Cycle, line: &Path) -> Vec<usize> {
        let plan = &cycle.plan;
        let sheet = &mut self.sheet;
        let tracked: HashMap<usize, usize> = plan
            .tracks
            .objects
            .iter()
            .enumerate()
            .map(|(at, object)| (Scenario::index_of(object.id), at))
            .collect();
        let entries = self.scenario.objects.iter().enumerate().filter_map(|(index, actor)| {
            let object = actor.truth(0, cycle.time)?;
            let at = tracked.get(&index).copied();
            let (assessment, decided) = (
                at.and_then(|at| plan.avoidance.objects.get(at)),
                at.and_then(|at| plan.decisions.get(at)),
            );
            let verdict = assessment.map_or("not detected".into(), |a| a.verdict.to_string());
            let envelope = assessment
                .filter(|a| a.verdict.is_target())
                .and_then(|a| a.envelope.as_ref())
                .map(|envelope| sheet.line(outline(envelope, line)));
            let predictions = at
                .into_iter()
                .flat_map(|at| &plan.tracks.objects[at].predictions)
                .map(|prediction| {
                    let count = (SHOWN_TIME / prediction.time_step) as usize + 1;
                    sheet.line(prediction.poses.iter().take(count).map(|pose| pose.position()))
                });
            let predictions: Vec<Value> = predictions.collect();
            let row = |row: &Occupancy| {
                [row.time, row.from - plan.station, row.to - plan.station].map(rounded)
            };
            let regions: Vec<Vec<[f64; 3]>> = decided
                .iter()
                .flat_map(|decided| &decided.regions)
                .map(|rows| rows.iter().map(row).collect())
                .collect();
            let place = sheet.place(object.pose.position(), object.pose.yaw);
            let verdict = sheet.share(json!(verdict));
            let decision = decided.map_or(Decision::Ignore, |decided| decided.decision);
            let is_unseen = at.is_none_or(|at| !plan.tracks.statuses[at].is_detected);
            Some(sheet.share(json!([
                index,
                place,
                verdict,
                is_unseen,
                envelope,
                decision,
                predictions,
                regions
            ])))
        });
        entries.collect()
    }

    /// Each shift as the chord from its start to its end.
    fn shifts(&self, lines: &[ShiftLine], along: &Path) -> Value {
        let ends = |l: &ShiftLine| {
            [along.at(l.start()).beside(l.from()), along.at(l.end()).beside(l.to())]
        };
        lines.iter().map(|line| self.sheet.line(ends(line).into_iter())).collect()
    }

    fn path(&mut self, path: &Path) -> usize {
        self.sheet.share_line(path.points().iter().map(|point| point.position))
    }
}

fn outline(envelope: &Envelope, line: &Path) -> impl Iterator<Item = Point> {
    let Envelope { stations, offsets, .. } = envelope;
    let along =
        [0.0, 0.5, 1.0].map(|u| line.at(stations.start + (stations.end - stations.start) * u));
    let left = along.into_iter().map(|point| point.beside(offsets.left));
    left.chain(along.into_iter().rev().map(|point| point.beside(offsets.right)))
}
