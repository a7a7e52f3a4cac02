//! Whether a vehicle that stands for good has a reason to.

use std::collections::BTreeSet;

use geo::{Distance, Euclidean, Intersects};
use laneplan::{Map, Pose, Route, StopReason, Vehicle};

use super::region::{Region, body, line, outline};
use crate::{Cycle, Scenario};

/// An object this close to the lane, in metres, can block it: a pedestrian's margins reach that far.
const BLOCKING: f64 = 1.5;
/// The vehicle waits up to this many of its lengths, and as many metres again, before an object.
const WAITING_LENGTHS: f64 = 3.0;
const WAITING_DISTANCE: f64 = 20.0;
/// A way through counts if it keeps this far from the bounds, in metres, on this share of the steering.
const CLEARANCE: f64 = 0.15;
const STEERING_SHARE: f64 = 0.85;
/// The search's step, in metres, and the most poses that it keeps at each.
const STEP: f64 = 0.5;
const BEAM: usize = 250;

/// What is wrong with standing as in `last`: `None` if it is right. `poses` are the vehicle's since
/// an object last took room that a bend may have needed.
pub(super) fn objection(
    map: &Map,
    route: &Route,
    scenario: &Scenario,
    poses: &[Pose],
    last: &Cycle,
) -> Option<&'static str> {
    let vehicle = &scenario.vehicle;
    let (here, length) = (body(vehicle, last.state.pose, 0.0), vehicle.front() + vehicle.rear());
    match last.plan.trajectory.stop.map(|stop| stop.reason) {
        Some(StopReason::NoDrivableLane) => {
            let closed =
                Region::of(map, map.lanelets().iter().filter(|l| l.no_drivable_lane).map(|l| l.id));
            let is_right = closed.distance_to(&here)
                <= scenario.params.no_drivable_lane.stop_margin + length
                && last.plan.takeover_request;
            (!is_right).then_some("no closed lanelet is near, or no takeover is requested")
        }
        Some(StopReason::Obstacle | StopReason::AvoidanceWait) => {
            let lane = Region::own_lane(map, route);
            let is_near = |other: &geo::Polygon| {
                Euclidean.distance(&here, other) <= WAITING_LENGTHS * length + WAITING_DISTANCE
            };
            let mut outlines = scenario
                .objects
                .iter()
                .filter_map(|actor| Some(outline(&actor.truth(0, last.time)?)));
            let reach = if last.plan.avoidance.lines.is_empty() { BLOCKING } else { f64::INFINITY };
            (!outlines.any(|other| is_near(&other) && lane.distance_to(&other) <= reach))
                .then_some("no object is in the way")
        }
        Some(StopReason::DrivableArea) => {
            let (start, run_up) = poses
                .windows(2)
                .rev()
                .try_fold((last.state.pose, 0.0), |(_, run), pair| {
                    let further = (pair[0], run + (pair[1].position() - pair[0].position()).norm());
                    if further.1 < 2.0 * length { Ok(further) } else { Err(further) }
                })
                .unwrap_or_else(|reached| reached);
            // Where the road gives out on a manoeuvre, the vehicle stands before all of it.
            let from = last.plan.avoidance.lines.last().map_or(0.0, |line| line.end());
            let until = (from.max(last.plan.station) + 3.0 * length + 10.0).min(route.goal());
            let distance = run_up + until - last.plan.station;
            let is_alone = !poses.is_empty();
            let starts_in_lane = Region::own_lane(map, route).holds(&body(vehicle, start, 0.0));
            (is_alone && starts_in_lane && gets_through(map, route, vehicle, start, distance))
                .then_some("the vehicle fits through")
        }
        Some(StopReason::Goal) => ((last.plan.station - route.goal()).abs() > 0.5)
            .then_some("it is not level with the goal"),
        _ => Some("the trajectory gives no reason"),
    }
}

/// Searches the vehicle's own motions for a way `distance` on from `start` that touches no bound of the route.
fn gets_through(map: &Map, route: &Route, vehicle: &Vehicle, start: Pose, distance: f64) -> bool {
    let lanelets = route.steps().iter().filter_map(|step| map.lanelet(step.lane.id));
    let bounds: Vec<geo::Line> = lanelets
        .flat_map(|l| [line(l.left.xy()), line(l.right.xy())])
        .flat_map(|b| b.lines().collect::<Vec<geo::Line>>())
        .collect();
    let lock = STEERING_SHARE * vehicle.max_steer_angle.tan() / vehicle.wheel_base;
    let mut beam = vec![start];
    for _ in 0..(distance / STEP).ceil() as usize {
        let spread = beam
            .iter()
            .map(|pose| (pose.position() - beam[0].position()).norm())
            .fold(0.0, f64::max);
        let (centre, reach) = (
            geo::Point::new(beam[0].x, beam[0].y),
            spread + vehicle.front() + vehicle.rear() + vehicle.width(),
        );
        let near: Vec<&geo::Line> =
            bounds.iter().filter(|bound| Euclidean.distance(&centre, *bound) <= reach).collect();
        let mut cells = BTreeSet::new();
        let moved = beam.iter().flat_map(|pose| {
            [0.0, -0.4, 0.4, -1.0, 1.0].map(|share| {
                let (turn, (sin, cos)) =
                    (share * lock * STEP, (pose.yaw + share * lock * STEP / 2.0).sin_cos());
                Pose::new(pose.x + STEP * cos, pose.y + STEP * sin, pose.yaw + turn)
            })
        });
        let distinct = moved.filter(|pose| {
            cells.insert(
                [pose.x / 0.15, pose.y / 0.15, pose.yaw / 0.02].map(|cell| cell.round() as i64),
            )
        });
        let is_free = |pose: &Pose| {
            let body = body(vehicle, *pose, CLEARANCE);
            !near.iter().any(|bound| body.exterior().intersects(*bound))
        };
        let free: Vec<Pose> = distinct.filter(is_free).collect();
        if free.is_empty() {
            return false;
        }
        beam = free.iter().copied().step_by(free.len().div_ceil(BEAM)).collect();
    }
    true
}
