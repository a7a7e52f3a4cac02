//! What a stop is for, and what would lift it.

use laneplan::manoeuvre::{Misfit, Rejection};
use laneplan::{Point, Route, StopReason, Subject};

use crate::explain::trials::{objection, rejected_moves};
use crate::moment::{Moment, goal_of};

/// A vehicle this many metres from the goal is at it, if its station is within this many of the goal's.
const AT_GOAL: f64 = 1.0;
const NEAR_GOAL: f64 = 5.0;

pub(crate) fn is_at_goal(place: Point, station: f64, route: &Route) -> bool {
    (place - goal_of(route).position()).norm() <= AT_GOAL
        && (station - route.goal()).abs() <= NEAR_GOAL
}

/// Whether the stop is the route's goal, and not the end of a lane that has to be left first.
pub(super) fn stops_for_goal(moment: &Moment<'_>) -> bool {
    let reason = moment.plan.trajectory.stop.map(|stop| stop.reason);
    let is_last_leg = moment.plan.lane_change.leg + 1 >= moment.planner.route().legs().len();
    (is_last_leg && reason == Some(StopReason::Goal))
        || (moment.has_own_goals && reason == Some(StopReason::Requested))
}

/// What the nearest stop is for.
pub(crate) fn stop_cause(moment: &Moment<'_>) -> Option<String> {
    if stops_for_goal(moment) {
        return Some(StopReason::Goal.to_string());
    }
    if moment.plan.trajectory.stop?.reason == StopReason::Goal {
        return Some("the end of its lane, which it has not been able to leave".into());
    }
    Some(moment.plan.stop_reason()?.cause(moment.name_of))
}

/// The moves that would lead past the stop and why they are refused, and then what lifts it.
pub(super) fn outlook(moment: &Moment<'_>) -> Vec<String> {
    let mut sentences = Vec::new();
    let mut conditions = Vec::new();
    for (intent, rejection) in rejected_moves(moment.plan) {
        sentences.push(format!("Tried {intent}: {}.", objection(rejection, moment)));
        conditions.extend(lifting_rejection(rejection, moment));
    }
    conditions.extend(lifting_stop(moment));
    conditions.dedup();
    if !conditions.is_empty() {
        sentences.push(format!("It waits for {}.", conditions.join(", or for ")));
    }
    sentences
}

fn lifting_rejection(rejection: Rejection, moment: &Moment<'_>) -> Option<String> {
    match rejection {
        Rejection::NotApproved { .. } => Some("an operator's approval".into()),
        Rejection::DoesNotFit(Misfit::StopAhead) => Some("the stop beyond to be lifted".into()),
        _ => rejection.object().map(|id| format!("{} to be out of the way", (moment.name_of)(id))),
    }
}

fn lifting_stop(moment: &Moment<'_>) -> Option<String> {
    let object = moment.plan.stop_reason()?.subject.and_then(Subject::object).map(moment.name_of);
    let condition = match (moment.plan.trajectory.stop?.reason, object) {
        (StopReason::TrafficLight, _) => "a green light",
        (StopReason::StopSign, _) => "its turn",
        (StopReason::Requested, _) => "the request to be withdrawn",
        (StopReason::NoDrivableLane | StopReason::DrivableArea | StopReason::Goal, _) => {
            "another route, or for a driver"
        }
        (_, Some(name)) => return Some(format!("{name} to be out of the way")),
        _ if moment.plan.needs_new_route => "another route",
        _ => return None,
    };
    Some(condition.into())
}
