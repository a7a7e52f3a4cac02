//! The JSON log of a drive, written cycle by cycle.

use std::io::{self, Write};

use laneplan::avoidance::{Misfit, State, Verdict};
use laneplan::lanelet_core::Id;
use laneplan::manoeuvre::{Choice, Intent, Tier, Trial};
use laneplan::mpt::Source;
use laneplan::trajectory_validator::Check;
use laneplan::{
    Decision, Effect, MoveId, Reason, StopReason, Subject, Trajectory, TurnSignal, Violation,
};
use laneplan_sim::Outcome;
use serde::Serialize;

use crate::moment::Moment;
use crate::text::to_decimals;

/// The version of both JSON formats.
pub const FORMAT_VERSION: u32 = 1;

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
    objects: Vec<Judged>,
    path_source: Source,
    /// One row for each of `trajectory`: time, acceleration and curvature.
    motion: Vec<[f64; 3]>,
    lane_change: laneplan::lane_change::State,
    unreported_lights: &'a [Id],
    lane_change_trials: Vec<Tried>,
    avoidance_trials: Vec<Tried>,
    violations: Vec<Violated>,
    hazard_lights: bool,
    awaiting_approval: Option<MoveId>,
    reasons: Vec<Why>,
    input_errors: Vec<String>,
    gear: laneplan::Gear,
    reversing: laneplan::reversing::State,
    reversing_trials: Vec<Tried>,
}

impl<'a> Entry<'a> {
    fn of(moment: &Moment<'a>) -> Self {
        let plan = moment.plan;
        let pose = moment.state.pose;
        Self {
            t: moment.time,
            ego: Ego { x: pose.x, y: pose.y, yaw: pose.yaw, speed: moment.state.speed },
            trajectory: pose_rows(&plan.trajectory),
            turn_signal: plan.turn_signal,
            stop_reason: plan.trajectory.stop.map(|stop| stop.reason),
            takeover_request: plan.takeover_request,
            needs_new_route: plan.needs_new_route,
            plan_us: to_decimals(moment.planning_time * 1e6, 1),
            station: plan.station,
            stop_station: plan.trajectory.stop.map(|stop| stop.station),
            avoidance_state: plan.avoidance.state,
            objects: Judged::all(moment),
            path_source: plan.mpt.source,
            motion: motion_rows(&plan.trajectory),
            lane_change: plan.lane_change.state,
            unreported_lights: &plan.traffic_rules.unreported_lights,
            lane_change_trials: Tried::all(&plan.lane_change.trials, moment),
            avoidance_trials: Tried::all(&plan.avoidance.trials, moment),
            violations: plan.violations.iter().map(|found| Violated::of(found, moment)).collect(),
            hazard_lights: plan.hazard_lights,
            awaiting_approval: plan.awaiting_approval(),
            reasons: plan.reasons().iter().map(|reason| Why::of(reason, moment)).collect(),
            input_errors: plan.input_errors.iter().map(ToString::to_string).collect(),
            gear: plan.trajectory.gear,
            reversing: plan.reversing.state,
            reversing_trials: Tried::all(&plan.reversing.trials, moment),
        }
    }
}

fn pose_rows(trajectory: &Trajectory) -> Vec<[f64; 4]> {
    let points = trajectory.points.iter();
    rounded(
        points.map(|point| [point.position.x, point.position.y, point.pose().yaw, point.speed]),
        6,
    )
}

fn motion_rows(trajectory: &Trajectory) -> Vec<[f64; 3]> {
    let points = trajectory.points.iter();
    rounded(points.map(|point| [point.time, point.acceleration, point.curvature]), 4)
}

fn rounded<const N: usize>(rows: impl Iterator<Item = [f64; N]>, decimals: u32) -> Vec<[f64; N]> {
    let round = |value| to_decimals(value, decimals);
    rows.map(|row| row.map(round)).collect()
}

#[derive(Serialize)]
struct Why {
    /// `effect` and `reason`.
    #[serde(flatten)]
    effect: Effect,
    speed: Option<f64>,
    station: f64,
    x: f64,
    y: f64,
    object: Option<String>,
    element: Option<Id>,
    text: String,
}

impl Why {
    fn of(reason: &Reason, moment: &Moment<'_>) -> Self {
        Self {
            effect: reason.effect,
            speed: reason.speed,
            station: reason.station,
            x: reason.position.x,
            y: reason.position.y,
            object: reason.subject.and_then(Subject::object).map(moment.name_of),
            element: reason.subject.and_then(Subject::element),
            text: reason.sentence(moment.name_of),
        }
    }
}

#[derive(Serialize)]
struct Tried {
    choice: Choice,
    intent: Option<Intent>,
    tier: Tier,
    rejection: Option<String>,
    object: Option<String>,
    is_chosen: bool,
}

impl Tried {
    fn all(trials: &[Trial], moment: &Moment<'_>) -> Vec<Self> {
        trials.iter().map(|trial| Self::of(trial, moment)).collect()
    }

    fn of(trial: &Trial, moment: &Moment<'_>) -> Self {
        let &Trial { choice, intent, tier, rejection, is_chosen, .. } = trial;
        Self {
            choice,
            intent,
            tier,
            rejection: rejection.map(|rejection| rejection.to_string()),
            object: rejection.and_then(|rejection| rejection.object()).map(moment.name_of),
            is_chosen,
        }
    }
}

#[derive(Serialize)]
struct Violated {
    check: Check,
    time: f64,
    value: f64,
    limit: f64,
    object: Option<String>,
}

impl Violated {
    fn of(violation: &Violation, moment: &Moment<'_>) -> Self {
        let &Violation { check, time, value, limit, object, .. } = violation;
        Self { check, time, value, limit, object: object.map(moment.name_of) }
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
struct Judged {
    id: String,
    verdict: Verdict,
    misfit: Option<Misfit>,
    decision: Decision,
}

impl Judged {
    fn all(moment: &Moment<'_>) -> Vec<Self> {
        let objects = moment.plan.avoidance.objects.iter().zip(&moment.plan.decisions);
        let judged = objects.map(|(assessment, decided)| Self {
            id: (moment.name_of)(assessment.id),
            verdict: assessment.verdict,
            misfit: assessment.misfit,
            decision: decided.decision,
        });
        judged.collect()
    }
}

pub(crate) struct Log<'a> {
    output: &'a mut dyn Write,
    separator: &'static str,
}

impl<'a> Log<'a> {
    pub(crate) fn begin(output: &'a mut dyn Write) -> io::Result<Self> {
        write!(output, "{{\"format_version\":{FORMAT_VERSION},\"cycles\":[")?;
        Ok(Self { output, separator: "\n" })
    }

    pub(crate) fn add(&mut self, moment: &Moment<'_>) -> io::Result<()> {
        self.output.write_all(self.separator.as_bytes())?;
        self.separator = ",\n";
        self.output.write_all(&serde_json::to_vec(&Entry::of(moment))?)
    }

    pub(crate) fn finish(
        self,
        outcome: &Outcome,
        extra: &[(&str, serde_json::Value)],
    ) -> io::Result<()> {
        write!(self.output, "\n],\"outcome\":{}", serde_json::to_string(outcome)?)?;
        for (key, value) in extra {
            write!(self.output, ",\"{key}\":{value}")?;
        }
        writeln!(self.output, "}}")
    }
}
