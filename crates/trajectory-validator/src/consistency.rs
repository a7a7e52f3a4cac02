//! Whether a trajectory agrees with itself, and with the vehicle.

use path_core::{STATIONARY_SPEED, TrajectoryPoint, VehicleState};

use crate::body::between;
use crate::violation::{Check, Violation, first_between};

/// Lengths that differ by less than this, in metres, are the same. A shorter chord has no direction.
const SAME_LENGTH: f64 = 0.05;
/// The share by which a segment's length may differ from its mean speed times its duration, since
/// its acceleration need not be steady.
const UNSTEADY: f64 = 0.1;
/// The angle between a chord and the mean of the headings at its ends, in radians.
const ASKEW: f64 = 0.06;
/// How far the start may be from the vehicle: in metres, in radians and in m/s.
const START_DISTANCE: f64 = 0.5;
const START_ANGLE: f64 = 0.35;
const START_SPEED: f64 = 0.5;

pub(crate) fn finite(points: &[TrajectoryPoint]) -> Option<Violation> {
    let is_finite = |point: &TrajectoryPoint| {
        let place = point.position.x + point.position.y + point.station + point.distance;
        let shape = point.direction.x + point.direction.y + point.curvature;
        (place + shape + point.speed + point.acceleration + point.time).is_finite()
    };
    let is_sound = points.len() >= 2 && points.iter().all(is_finite);
    (!is_sound).then(|| Violation::at(Check::Finite, 0.0))
}

pub(crate) fn times(points: &[TrajectoryPoint]) -> Option<Violation> {
    first_between(points, |from, to| Check::Times.at_most(to, from.time - to.time, 0.0))
}

pub(crate) fn distances(points: &[TrajectoryPoint]) -> Option<Violation> {
    first_between(points, |from, to| {
        let chord = (to.position - from.position).norm();
        Check::Distances.at_most(to, (to.distance - from.distance - chord).abs(), SAME_LENGTH)
    })
}

pub(crate) fn speeds(points: &[TrajectoryPoint]) -> Option<Violation> {
    first_between(points, |from, to| {
        if to.speed < 0.0 {
            return Check::Speeds.at_most(to, -to.speed, 0.0);
        }
        // What lies behind the vehicle is not driven, and one that stands goes nowhere.
        if from.distance < 0.0 {
            return None;
        }
        let length = to.distance - from.distance;
        let covered = from.speed.midpoint(to.speed) * (to.time - from.time);
        // One that sets off is given the speed from which it counts as moving, and does not have it yet.
        let is_setting_off = from.distance == 0.0 && from.speed <= STATIONARY_SPEED;
        let given = if is_setting_off { from.speed * (to.time - from.time) / 2.0 } else { 0.0 };
        Check::Speeds.at_most(
            to,
            (covered - given - length).abs().min((covered - length).abs()),
            SAME_LENGTH + UNSTEADY * length.abs(),
        )
    })
}

pub(crate) fn headings(points: &[TrajectoryPoint]) -> Option<Violation> {
    first_between(points, |from, to| {
        let chord = to.position - from.position;
        let heading = from.direction + to.direction;
        let is_aligned = chord.perp(&heading).abs() < ASKEW * chord.dot(&heading);
        if is_aligned || chord.norm() < SAME_LENGTH {
            return None;
        }
        Check::Headings.at_most(to, chord.angle(&heading), ASKEW)
    })
}

/// The place between the first two of the driven `points` that has no distance from the vehicle.
pub(crate) fn beside_vehicle(points: &[TrajectoryPoint]) -> Option<TrajectoryPoint> {
    let from = points.first()?;
    let to = points.get(1).unwrap_or(from);
    Some(between(from, to, -from.distance / (to.distance - from.distance)))
}

pub(crate) fn start(points: &[TrajectoryPoint], state: &VehicleState) -> Option<Violation> {
    let from = points.first()?;
    let here = beside_vehicle(points)?;
    let distance = (here.position - state.pose.position()).norm();
    let angle = here.direction.angle(&state.pose.direction());
    let speed = (here.speed - state.speed.max(0.0)).abs();
    [(distance, START_DISTANCE), (angle, START_ANGLE), (speed, START_SPEED)]
        .into_iter()
        .find_map(|(value, limit)| Check::Start.at_most(from, value, limit))
}
