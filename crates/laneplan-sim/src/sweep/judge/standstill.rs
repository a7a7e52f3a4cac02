//! Whether a vehicle that stands for good has a reason to.

use std::collections::BTreeSet;

use geo::{Distance, Euclidean, Intersects};
use laneplan::lanelet_core::Id;
use laneplan::{Colour, Map, Pose, Route, StopReason, Vehicle, VehicleState};

use super::region::{Region, body, line, outline};
use super::rules::{Post, lights};
use crate::{CYCLE_TIME, Cycle, Scenario};

/// An object this close to the lane, in metres, can block it: a pedestrian's margins reach that far.
const BLOCKING: f64 = 1.5;
/// The vehicle waits up to this many of its lengths, and as many metres again, before an object.
const WAITING_LENGTHS: f64 = 3.0;
const WAITING_DISTANCE: f64 = 20.0;
/// The most metres of junctions that it waits before.
const LONGEST_JUNCTION: u32 = 100;
/// A way through counts if it keeps this far from the bounds, in metres, on this share of the steering.
const CLEARANCE: f64 = 0.15;
const STEERING_SHARE: f64 = 0.85;
/// The search's step, in metres, and the most poses that it keeps at each.
const STEP: f64 = 0.5;
const BEAM: usize = 250;
/// It keeps one pose in each cell of these metres and radians.
const CELL_SIZE: f64 = 0.15;
const CELL_ANGLE: f64 = 0.02;

/// What is wrong with standing as in `last`: `None` if the scene gives a reason for it.
pub(super) fn objection(
    map: &Map,
    route: &Route,
    scenario: &Scenario,
    states: &[VehicleState],
    last: &Cycle,
) -> Option<&'static str> {
    let vehicle = &scenario.vehicle;
    let here = body(vehicle, last.state.pose, 0.0);
    let length = vehicle.front() + vehicle.rear();
    let ahead = |distance: f64| reach(map, route, last.plan.station, distance);
    let reach = ahead(WAITING_LENGTHS * length + WAITING_DISTANCE);
    let closed =
        Region::of(map, map.lanelets().iter().filter(|l| l.no_drivable_lane).map(|l| l.id));
    // Between a junction and a closed lanelet, it needs room for its body and its margins to both.
    let near = scenario.params.no_drivable_lane.stop_margin + length;
    let room = 2.0 * length;
    let is_past_junction = ahead(near + room) > near + room;
    if closed.distance_to(&here) <= if is_past_junction { ahead(near + room) } else { near }
        && last.plan.takeover_request
    {
        return None;
    }
    let is_red = |Post { light, stop_line, .. }: &Post<'_>| {
        light.at(last.time).is_some_and(|light| light.colour != Colour::Green)
            && Euclidean.distance(&here, stop_line) <= reach
    };
    let is_asked = scenario.requests.iter().any(|request| {
        request.at(last.time).is_some()
            && (request.stop_at.is_some() || request.max_speed == Some(0.0))
    });
    if is_asked
        || (last.plan.station - route.goal()).abs() <= 0.5
        || lights(map, route, scenario).iter().any(is_red)
    {
        return None;
    }
    let mut lane = Region::own_lane(map, route);
    let blocking = if lane.holds(&here) { BLOCKING } else { f64::INFINITY };
    let is_in_way = |time: f64| {
        let mut outlines =
            scenario.objects.iter().filter_map(|actor| Some(outline(&actor.truth(0, time)?)));
        outlines.any(|other| {
            Euclidean.distance(&here, &other) <= reach && lane.distance_to(&other) <= blocking
        })
    };
    // An object that has gone may have taken room that a bend needed, on the way here.
    let mut start = states.len() - 1;
    let mut run_up = 0.0;
    while start > 0 && run_up < 2.0 * length {
        run_up += (states[start].pose.position() - states[start - 1].pose.position()).norm();
        start -= 1;
    }
    let is_for_road =
        last.plan.trajectory.stop.is_some_and(|stop| stop.reason == StopReason::DrivableArea);
    if is_in_way(last.time) || (is_for_road && is_in_way(start as f64 * CYCLE_TIME)) {
        return None;
    }
    let distance = run_up + (3.0 * length + 10.0).min(route.goal() - last.plan.station);
    let mut fits = || {
        lane.holds(&body(vehicle, states[start].pose, 0.0))
            && gets_through(map, route, vehicle, states[start].pose, distance)
    };
    (!is_for_road || fits()).then_some("nothing is in the way, and the vehicle fits through")
}

/// How far ahead of `station` the route has had `distance` metres to wait on. A junction, the route's own crossing or a
/// crosswalk has none: a vehicle that cannot get out of it waits before it.
fn reach(map: &Map, route: &Route, station: f64, distance: f64) -> f64 {
    let own: BTreeSet<Id> =
        route.legs().iter().flat_map(Route::steps).map(|step| step.lane.id).collect();
    let others = map.lanelets().iter().map(|lanelet| lanelet.id).filter(|id| !own.contains(id));
    let mut others = Region::of(map, others);
    let mut free = (0..LONGEST_JUNCTION + distance as u32).map(f64::from).filter(|ahead| {
        let place = route.reference_line().at(station + ahead).position;
        let mut elsewhere = route
            .reference_line()
            .points()
            .iter()
            .filter(|p| (p.station - station - ahead).abs() > WAITING_DISTANCE);
        !others.holds_point(geo::Point::new(place.x, place.y))
            && !elsewhere.any(|p| (p.position - place).norm() < BLOCKING)
    });
    free.nth(distance as usize).unwrap_or(f64::from(LONGEST_JUNCTION) + distance).max(distance)
}

/// Searches the vehicle's own motions for a way `distance` on from `start` that touches no bound of the route.
pub(super) fn gets_through(
    map: &Map,
    route: &Route,
    vehicle: &Vehicle,
    start: Pose,
    distance: f64,
) -> bool {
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
        let centre = geo::Point::new(beam[0].x, beam[0].y);
        let reach = spread + vehicle.front() + vehicle.rear() + vehicle.width();
        let near: Vec<&geo::Line> =
            bounds.iter().filter(|bound| Euclidean.distance(&centre, *bound) <= reach).collect();
        let mut cells = BTreeSet::new();
        let mut free = Vec::new();
        for pose in beam.iter().flat_map(|&pose| steps_from(pose, lock)) {
            if cells.insert(cell_of(pose)) && touches_none(&body(vehicle, pose, CLEARANCE), &near) {
                free.push(pose);
            }
        }
        if free.is_empty() {
            return false;
        }
        beam = free.iter().copied().step_by(free.len().div_ceil(BEAM)).collect();
    }
    true
}

/// The poses one step on, steering at shares of the curvature `lock`.
fn steps_from(pose: Pose, lock: f64) -> [Pose; 5] {
    [0.0, -0.4, 0.4, -1.0, 1.0].map(|share| {
        let turn = share * lock * STEP;
        let (sin, cos) = (pose.yaw + turn / 2.0).sin_cos();
        Pose::new(pose.x + STEP * cos, pose.y + STEP * sin, pose.yaw + turn)
    })
}

fn cell_of(pose: Pose) -> [i64; 3] {
    [pose.x / CELL_SIZE, pose.y / CELL_SIZE, pose.yaw / CELL_ANGLE].map(|cell| cell.round() as i64)
}

fn touches_none(body: &geo::Polygon, bounds: &[&geo::Line]) -> bool {
    !bounds.iter().any(|bound| body.exterior().intersects(*bound))
}
