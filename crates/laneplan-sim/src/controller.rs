//! A tracking controller, which sees only the trajectory and the vehicle's state.

use laneplan::{Trajectory, VehicleState};

use crate::{CYCLE_TIME, Flaws};

/// A sideways error dies away over this many seconds, and at least this many metres.
const SETTLING_TIME: f64 = 0.6;
const SETTLING_DISTANCE: f64 = 1.5;
/// The gain on the error in speed, in 1/s.
const SPEED_GAIN: f64 = 1.0;
/// The braking, in m/s², that holds a vehicle whose trajectory stands, and the seconds in which it
/// stops one that still moves.
const HOLDING: f64 = 0.3;
const HALTING_TIME: f64 = 0.2;

/// The trajectory's own curvature, early by the steering's lag, and critically damped feedback.
pub(crate) fn curvature(trajectory: &Trajectory, state: &VehicleState, flaws: &Flaws) -> f64 {
    let Some((here, offset)) = trajectory.project(state.pose) else { return 0.0 };
    let ahead =
        trajectory.at_distance(here.distance + flaws.steering_lag * state.speed).unwrap_or(here);
    let settling = SETTLING_DISTANCE.max(SETTLING_TIME.max(3.0 * flaws.steering_lag) * state.speed);
    ahead.curvature
        - offset / (settling * settling)
        - 2.0 * trajectory.gear.sign() * here.direction.perp(&state.pose.direction()) / settling
}

/// The trajectory's own acceleration in the middle of the cycle, early by the pedals' lag. For a
/// trajectory that is `age` seconds old, with feedback on the speed.
pub(crate) fn acceleration(
    trajectory: &Trajectory,
    age: f64,
    state: &VehicleState,
    flaws: &Flaws,
) -> f64 {
    let [now, soon] =
        [age, age + CYCLE_TIME / 2.0 + flaws.acceleration_lag].map(|time| trajectory.at_time(time));
    match now.zip(soon).filter(|(_, soon)| soon.speed > 0.0) {
        Some((now, soon)) if age > 0.0 => {
            soon.acceleration + SPEED_GAIN * (now.speed - state.speed)
        }
        Some((_, soon)) => soon.acceleration,
        // The brakes hold against a slope, whether or not the controller knows of it.
        None => {
            -(state.speed / HALTING_TIME).max(HOLDING)
                - (trajectory.gear.sign() * flaws.push()).max(0.0)
        }
    }
}
