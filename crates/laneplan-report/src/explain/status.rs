//! What the vehicle is doing at one moment, and why.

use laneplan::manoeuvre::Intent;
use laneplan::{Effect, StopReason};
use serde::Serialize;

use crate::explain::stop::{outlook, stop_cause, stops_for_goal};
use crate::explain::timeline::{Cause, Kind};
use crate::moment::Moment;

/// A stop this many metres ahead, or fewer, is what holds a standing vehicle.
const AT_STOP: f64 = 1.0;

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
enum Level {
    Good,
    Caution,
    Stopped,
    Alarm,
}

#[derive(Serialize)]
pub(crate) struct Status {
    level: Level,
    headline: String,
    details: Vec<String>,
}

impl Status {
    pub(super) fn of(moment: &Moment<'_>, causes: &[Cause]) -> Self {
        let mut status = Self::of_driving(moment, causes);
        let is_alarm =
            |cause: &&Cause| matches!(cause.kind, Kind::Contact | Kind::OffRoad | Kind::Takeover);
        if let Some(alarm) = causes.iter().filter(is_alarm).max_by_key(|cause| cause.kind) {
            status.level = Level::Alarm;
            let headline = std::mem::replace(&mut status.headline, alarm.text.clone());
            status.details.insert(0, format!("{headline}."));
        }
        status.details.extend(texts(causes, Kind::Violation));
        status
    }

    fn of_driving(moment: &Moment<'_>, causes: &[Cause]) -> Self {
        let status =
            |level, headline: &str, details| Self { level, headline: headline.into(), details };
        let plan = moment.plan;
        if !moment.is_in_control {
            return status(Level::Caution, "A person drives", Vec::new());
        }
        if moment.has_arrived || (is_held(moment) && stops_for_goal(moment)) {
            return status(Level::Good, "At the goal", Vec::new());
        }
        let mut details: Vec<String> = texts(causes, Kind::GivenUp).collect();
        let cause = stop_cause(moment).unwrap_or_default();
        if is_held(moment) {
            details.insert(0, format!("For {cause}."));
            details.extend(outlook(moment));
            return status(Level::Stopped, "Stopped", details);
        }
        let is_giving_up = !details.is_empty();
        let stop = plan
            .trajectory
            .stop
            .filter(|stop| stop.reason != StopReason::Horizon && !stops_for_goal(moment));
        if let Some(stop) = stop {
            details.push(format!(
                "Stops in {:.0} m for {cause}.",
                (stop.station - plan.station).max(0.0)
            ));
        }
        details.extend(texts(causes, Kind::Slowing).take(1).chain(texts(causes, Kind::Refused)));
        let level = if details.is_empty() { Level::Good } else { Level::Caution };
        let headline = match move_in_force(moment) {
            Some(intent) => doing(intent),
            None if is_giving_up => "Holding back",
            None if stop.is_some() => "Going to stop",
            None => "Driving",
        };
        status(level, headline, details)
    }
}

/// Whether the vehicle stands at its stop.
pub(super) fn is_held(moment: &Moment<'_>) -> bool {
    let plan = moment.plan;
    moment.state.is_standing()
        && plan.trajectory.stop.is_some_and(|stop| stop.station - plan.station <= AT_STOP)
}

fn texts(causes: &[Cause], kind: Kind) -> impl Iterator<Item = String> {
    causes.iter().filter(move |cause| cause.kind == kind).map(|cause| format!("{}.", cause.text))
}

fn move_in_force(moment: &Moment<'_>) -> Option<Intent> {
    moment.plan.reasons().iter().find_map(|reason| match reason.effect {
        Effect::Move(intent) if reason.station <= moment.plan.station => Some(intent),
        _ => None,
    })
}

fn doing(intent: Intent) -> &'static str {
    match intent {
        Intent::Pass => "Passing",
        Intent::ChangeLane => "Changing lane",
        Intent::PullOut => "Pulling out",
        Intent::PullOver => "Pulling over",
        Intent::MoveOver => "Moving aside for oncoming traffic",
        Intent::Abort => "Steering into its lane",
        Intent::Evade => "Evading",
        Intent::BackUp => "Backing up",
        Intent::Shunt => "Shunting",
        _ => "Moving sideways",
    }
}
