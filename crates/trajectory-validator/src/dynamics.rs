//! Whether the vehicle can do what a trajectory asks. Each figure is taken both as the points state
//! it and as follows from their neighbours.

use path_core::{TrajectoryPoint, Vehicle};

use crate::input::Limits;
use crate::violation::{Check, Violation, first_between};

/// A difference between samples may overstate its quantity by this factor.
const SAMPLING: f64 = 1.1;
/// A segment shorter than this, in metres, is too short to take a rate over.
const SHORTEST: f64 = 0.1;
/// Up to this speed, in m/s, the vehicle can wait for its wheels to turn.
const WALKING_PACE: f64 = 1.5;

pub(crate) fn curvature(points: &[TrajectoryPoint], vehicle: &Vehicle) -> Option<Violation> {
    let limit = SAMPLING * vehicle.max_curvature();
    first_between(points, |from, to| Check::Curvature.at_most(to, sharpest(from, to), limit))
}

pub(crate) fn steering_rate(
    points: &[TrajectoryPoint],
    vehicle: &Vehicle,
    limits: &Limits,
) -> Option<Violation> {
    first_between(points, |from, to| {
        let length = to.distance - from.distance;
        let speed = from.speed.midpoint(to.speed);
        if length < SHORTEST || speed <= WALKING_PACE {
            return None;
        }
        let before = from.curvature * vehicle.wheel_base;
        let after = to.curvature * vehicle.wheel_base;
        let turn = (after - before).abs() / (1.0 + before.midpoint(after).powi(2));
        Check::SteeringRate.at_most(to, turn * speed / length, SAMPLING * limits.steering_rate)
    })
}

pub(crate) fn acceleration(points: &[TrajectoryPoint], limits: &Limits) -> Option<Violation> {
    first_between(points, |from, to| {
        let length = to.distance - from.distance;
        let mean = (to.speed.powi(2) - from.speed.powi(2)) / (2.0 * length.max(SHORTEST));
        [to.acceleration, mean].into_iter().find_map(|rate| {
            let limit = if rate > 0.0 { limits.acceleration } else { limits.deceleration };
            Check::Acceleration.at_most(to, rate.abs(), SAMPLING * limit)
        })
    })
}

pub(crate) fn lateral_acceleration(
    points: &[TrajectoryPoint],
    limits: &Limits,
) -> Option<Violation> {
    first_between(points, |from, to| {
        let value = to.speed.powi(2) * sharpest(from, to);
        Check::LateralAcceleration.at_most(to, value, SAMPLING * limits.lateral_acceleration)
    })
}

/// The greater of the curvature that `to` states and that of the turn from one heading to the next.
#[inline]
fn sharpest(from: &TrajectoryPoint, to: &TrajectoryPoint) -> f64 {
    let turn = (to.direction - from.direction).norm();
    to.curvature.abs().max(turn / (to.distance - from.distance).max(SHORTEST))
}
