//! Checks a trajectory, whichever planner has made it. It needs no map, and has geometry of its own,
//! so that one fault cannot hide in both the planner and its check.
//!
//! [`validate`] only reports. What to do about a [`Violation`] is for the vehicle's safety layer to say.
//!
//! ```
//! use trajectory_validator::path_core::{Object, ObjectClass, PathPoint, Point, Pose, Trajectory};
//! use trajectory_validator::path_core::{TrajectoryPoint, Vector, Vehicle, VehicleState};
//! use trajectory_validator::{Check, Input, Limits, validate};
//!
//! // 50 m along the x axis at 10 m/s.
//! let point = |x: f64| {
//!     let mut point = TrajectoryPoint::new(&PathPoint::new(Point::new(x, 0.0), Vector::x(), 0.0, x), 10.0);
//!     point.distance = x;
//!     point.time = x / 10.0;
//!     point
//! };
//! let trajectory = Trajectory::new((0..=50).map(f64::from).map(point).collect(), None);
//! let input = Input::new(&trajectory, VehicleState::new(Pose::new(0.0, 0.0, 0.0), 10.0));
//! assert!(validate(&input, &Vehicle::default(), &Limits::default())?.is_empty());
//!
//! let car = [Object::new(7, ObjectClass::Car, Pose::new(25.0, 0.0, 0.0), 4.5, 1.8)];
//! let violations = validate(&input.with_objects(&car), &Vehicle::default(), &Limits::default())?;
//! assert_eq!(violations[0].check, Check::Contact);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod body;
mod bounds;
mod consistency;
mod contact;
mod dynamics;
mod input;
mod violation;

use path_core::check::Validate;
use path_core::{Gear, TrajectoryPoint, Vehicle};

pub use input::{Error, Input, Limits};
pub use path_core;
pub use violation::{Check, Violation};

/// Runs every [`Check`], and returns the first violation of each, in that order. A trajectory that
/// is not finite gets no other check.
///
/// # Errors
/// If a limit, the vehicle, its state or an object is malformed. A malformed trajectory is a violation.
pub fn validate(
    input: &Input<'_>,
    vehicle: &Vehicle,
    limits: &Limits,
) -> Result<Vec<Violation>, Error> {
    limits.check()?;
    vehicle.validate()?;
    input.validate()?;
    if input.trajectory.gear == Gear::Forward {
        return Ok(forwards(input, vehicle, limits));
    }
    // In reverse, it is checked as a vehicle that faces the other way.
    let trajectory = input.trajectory.clone().turned_round();
    let mut turned = Input { trajectory: &trajectory, ..*input };
    turned.state.pose.yaw += std::f64::consts::PI;
    let mut body = *vehicle;
    body.front_overhang = vehicle.rear() - vehicle.wheel_base;
    body.rear_overhang = vehicle.front();
    body.left_overhang = vehicle.right_overhang;
    body.right_overhang = vehicle.left_overhang;
    Ok(forwards(&turned, &body, limits))
}

fn forwards(input: &Input<'_>, vehicle: &Vehicle, limits: &Limits) -> Vec<Violation> {
    let points = &input.trajectory.points;
    if let Some(violation) = consistency::finite(points) {
        return vec![violation];
    }
    let driven = driven(points);
    let optimised = &driven[..driven.partition_point(|p| p.station <= input.optimised_until)];
    let found = [
        consistency::times(driven),
        consistency::distances(driven),
        consistency::speeds(driven),
        consistency::headings(optimised),
        consistency::start(driven, &input.state),
        dynamics::curvature(optimised, vehicle),
        dynamics::steering_rate(optimised, vehicle, limits),
        dynamics::acceleration(driven, limits),
        dynamics::lateral_acceleration(driven, limits),
        input.bounds.and_then(|bounds| bounds::inside(optimised, bounds, vehicle)),
        contact::none(driven, input, vehicle, limits),
    ];
    found.into_iter().flatten().collect()
}

/// The points from the last one behind the vehicle to the one at which it comes to rest.
fn driven(points: &[TrajectoryPoint]) -> &[TrajectoryPoint] {
    let ahead = points.iter().position(|point| point.distance > 0.0).unwrap_or(points.len());
    let first = ahead.saturating_sub(1);
    let from_here = &points[first..];
    let sets_off =
        from_here.get(1).is_some_and(|next| next.speed != 0.0) && from_here[0].speed == 0.0;
    let rests = |&index: &usize| from_here[index].distance >= 0.0 && from_here[index].speed == 0.0;
    let count =
        (usize::from(sets_off)..from_here.len()).find(rests).map_or(from_here.len(), |i| i + 1);
    &points[first..first + count]
}
