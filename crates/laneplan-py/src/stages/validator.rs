//! Checking a trajectory, whichever planner has made it.

use laneplan::trajectory_validator::{self, Input};
use laneplan::{Gear, Pose, Trajectory, Vehicle, VehicleState};
use pyo3::prelude::*;

use crate::convert::names::Name;
use crate::convert::sequences::{Numbers, Rows};
use crate::convert::tree::{self, Tree};
use crate::error::raise;
use crate::stages::bounds::BoundsLike;
use crate::values::object::Objects;
use crate::values::violation::Violation;

/// Runs every check on the trajectory of a vehicle at `pose` and `speed`, and gives the first violation of each.
///
/// Its rows are (x, y, yaw, speed, time), with acceleration and curvature after those if they are known.
/// `bounds` are as for `Mpt`, left and right of the way that the vehicle moves. `limits` may have `acceleration`,
/// `deceleration`, `lateral_acceleration` and `steering_rate`. Headings, steering and bounds are checked for
/// `optimised_length` metres from the first row, or to the end.
///
/// Bounds are placed along the trajectory, so with them it is an error if its rows are too malformed to give a line.
#[pyfunction]
#[pyo3(signature = (
    trajectory, pose, speed, objects = Objects::default(), *, bounds = None, gear = Name(Gear::Forward),
    vehicle = None, limits = None, optimised_length = None,
))]
pub(crate) fn validate(
    trajectory: Rows,
    pose: Numbers<3>,
    speed: f64,
    objects: Objects,
    bounds: Option<BoundsLike>,
    gear: Name<Gear>,
    vehicle: Tree<'_, '_>,
    limits: Tree<'_, '_>,
    optimised_length: Option<f64>,
) -> PyResult<Vec<Violation>> {
    let trajectory = from_rows(&trajectory, gear.0, pose.pose())?;
    let objects = objects.cloned();
    let vehicle: Vehicle = tree::read(vehicle)?;
    let limits = tree::read(limits)?;
    let bounds = match bounds {
        Some(bounds) => {
            let line = trajectory.line(vehicle.length()).map_err(raise)?;
            Some(bounds.beside(&line)?)
        }
        None => None,
    };

    let state = VehicleState::new(pose.pose(), speed);
    let mut input = Input::new(&trajectory, state).with_objects(&objects);
    if let Some(length) = optimised_length {
        input = input.with_optimised_until(length);
    }
    if let Some(bounds) = &bounds {
        input = input.with_bounds(bounds);
    }
    let violations = trajectory_validator::validate(&input, &vehicle, &limits).map_err(raise)?;
    Ok(violations.into_iter().map(Violation).collect())
}

fn from_rows(rows: &Rows, gear: Gear, pose: Pose) -> PyResult<Trajectory> {
    if let Some(rows) = rows.of_width() {
        let samples: Vec<_> = rows.iter().copied().map(sample).collect();
        return Ok(Trajectory::from_samples(&samples, gear, pose));
    }
    let Some(rows) = rows.of_width::<7>() else {
        return Err(rows.wrong_width("(x, y, yaw, speed, time), or those of `Plan.trajectory`"));
    };
    let samples: Vec<_> = rows.iter().map(|&[motion @ .., _, _]| sample(motion)).collect();
    let mut trajectory = Trajectory::from_samples(&samples, gear, pose);
    for (point, &[.., acceleration, curvature]) in trajectory.points.iter_mut().zip(rows) {
        point.acceleration = acceleration;
        point.curvature = curvature;
    }
    Ok(trajectory)
}

fn sample([x, y, yaw, speed, time]: [f64; 5]) -> (f64, Pose, f64) {
    (time, Pose::new(x, y, yaw), speed)
}
