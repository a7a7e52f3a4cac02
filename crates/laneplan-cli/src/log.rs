//! The JSON log of a drive, written cycle by cycle.

use std::io::Write;

use laneplan::Violation;
use laneplan::avoidance::{Misfit, State, Verdict};
use laneplan::lanelet_core::Id;
use laneplan::manoeuvre::{Choice, Intent, Tier, Trial};
use laneplan::mpt::Source;
use laneplan::trajectory_validator::Check;
use laneplan::{Decision, Effect, MoveId, Reason, StopReason, Subject, TurnSignal};
use laneplan_sim::{Cycle, Outcome, Scenario};
use serde::Serialize;

use crate::failure::{Failure, InFile};
use crate::output::Output;
use crate::summary::name_of;

/// The version of both JSON formats.
pub(crate) const FORMAT_VERSION: u32 = 1;

#[derive(Serialize)]
struct Entry<'a> {
    t: f64,
    ego: Ego,
    trajectory: Vec<[f64; 4]>,
    turn_signal: TurnSignal,
    stop_reason: Option<StopReason>,
    takeover_request: bool,
    needs_new_route: bool,
    plan_us: f64,
    station: f64,
    stop_station: Option<f64>,
    avoidance_state: State,
    objects: Vec<Judged<'a>>,
    path_source: Source,
    /// One row for each of `trajectory`: time, acceleration and curvature.
    motion: Vec<[f64; 3]>,
    lane_change: laneplan::lane_change::State,
    unreported_lights: &'a [Id],
    lane_change_trials: Vec<Tried<'a>>,
    avoidance_trials: Vec<Tried<'a>>,
    violations: Vec<Violated<'a>>,
    hazard_lights: bool,
    awaiting_approval: Option<MoveId>,
    reasons: Vec<Why<'a>>,
    input_errors: Vec<String>,
}

#[derive(Serialize)]
struct Why<'a> {
    /// `effect` and `reason`.
    #[serde(flatten)]
    effect: Effect,
    speed: Option<f64>,
    station: f64,
    x: f64,
    y: f64,
    object: Option<&'a str>,
    element: Option<Id>,
    text: String,
}

impl<'a> Why<'a> {
    fn of(reason: &Reason, scenario: &'a Scenario) -> Self {
        Self {
            effect: reason.effect,
            speed: reason.speed,
            station: reason.station,
            x: reason.position.x,
            y: reason.position.y,
            object: reason.subject.and_then(Subject::object).map(|id| name_of(id, scenario)),
            element: reason.subject.and_then(Subject::element),
            text: reason.sentence(|id| name_of(id, scenario).into()),
        }
    }
}

#[derive(Serialize)]
struct Tried<'a> {
    choice: Choice,
    intent: Option<Intent>,
    tier: Tier,
    rejection: Option<String>,
    object: Option<&'a str>,
    is_chosen: bool,
}

impl<'a> Tried<'a> {
    fn all(trials: &[Trial], scenario: &'a Scenario) -> Vec<Self> {
        let tried = |&Trial { choice, intent, tier, rejection, is_chosen, .. }| Self {
            choice,
            intent,
            tier,
            rejection: rejection.map(|rejection| rejection.to_string()),
            object: rejection
                .and_then(|rejection| rejection.object())
                .map(|id| name_of(id, scenario)),
            is_chosen,
        };
        trials.iter().map(tried).collect()
    }
}

#[derive(Serialize)]
struct Violated<'a> {
    check: Check,
    time: f64,
    value: f64,
    limit: f64,
    object: Option<&'a str>,
}

impl<'a> Violated<'a> {
    fn of(violation: &Violation, scenario: &'a Scenario) -> Self {
        let &Violation { check, time, value, limit, object, .. } = violation;
        Self { check, time, value, limit, object: object.map(|id| name_of(id, scenario)) }
    }
}

#[derive(Serialize)]
struct Ego {
    x: f64,
    y: f64,
    yaw: f64,
    speed: f64,
}

#[derive(Serialize)]
struct Judged<'a> {
    id: &'a str,
    verdict: Verdict,
    misfit: Option<Misfit>,
    decision: Decision,
}

pub(crate) struct Log {
    output: Output,
    separator: &'static str,
}

impl Log {
    pub(crate) fn begin(output: Output) -> Result<Self, Failure> {
        let head = format!("{{\"format_version\":{FORMAT_VERSION},\"cycles\":[");
        Ok(Self { output: output.with(&head)?, separator: "\n" })
    }

    pub(crate) fn add(&mut self, cycle: &Cycle, scenario: &Scenario) -> Result<(), Failure> {
        let plan = &cycle.plan;
        let pose = cycle.state.pose;
        let rows = plan
            .trajectory
            .points
            .iter()
            .map(|point| [point.position.x, point.position.y, point.pose().yaw, point.speed]);
        let entry = Entry {
            t: cycle.time,
            ego: Ego { x: pose.x, y: pose.y, yaw: pose.yaw, speed: cycle.state.speed },
            trajectory: rows.map(|row| row.map(|value| (value * 1e6).round() / 1e6)).collect(),
            turn_signal: plan.turn_signal,
            stop_reason: plan.trajectory.stop.map(|stop| stop.reason),
            takeover_request: plan.takeover_request,
            needs_new_route: plan.needs_new_route,
            plan_us: (cycle.planning_time * 1e7).round() / 10.0,
            station: plan.station,
            stop_station: plan.trajectory.stop.map(|stop| stop.station),
            avoidance_state: plan.avoidance.state,
            objects: plan
                .avoidance
                .objects
                .iter()
                .zip(&plan.decisions)
                .map(|(o, decided)| Judged {
                    id: name_of(o.id, scenario),
                    verdict: o.verdict,
                    misfit: o.misfit,
                    decision: decided.decision,
                })
                .collect(),
            path_source: plan.mpt.source,
            motion: plan
                .trajectory
                .points
                .iter()
                .map(|p| {
                    [p.time, p.acceleration, p.curvature].map(|value| (value * 1e4).round() / 1e4)
                })
                .collect(),
            lane_change: plan.lane_change.state,
            unreported_lights: &plan.traffic_rules.unreported_lights,
            lane_change_trials: Tried::all(&plan.lane_change.trials, scenario),
            avoidance_trials: Tried::all(&plan.avoidance.trials, scenario),
            violations: plan.violations.iter().map(|found| Violated::of(found, scenario)).collect(),
            hazard_lights: plan.hazard_lights,
            awaiting_approval: plan.awaiting_approval(),
            reasons: plan.reasons().iter().map(|reason| Why::of(reason, scenario)).collect(),
            input_errors: plan.input_errors.iter().map(ToString::to_string).collect(),
        };
        let Output { file, name, .. } = &mut self.output;
        file.write_all(std::mem::replace(&mut self.separator, ",\n").as_bytes()).in_file(name)?;
        serde_json::to_writer(file, &entry).in_file(name)
    }

    pub(crate) fn finish(self, outcome: &Outcome) -> Result<Output, Failure> {
        let outcome = serde_json::to_string(outcome).in_file(&self.output.name)?;
        self.output.with(&format!("\n],\"outcome\":{outcome}}}\n"))
    }
}
