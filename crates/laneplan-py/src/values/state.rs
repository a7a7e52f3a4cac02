//! Where the vehicle is and how fast it goes.

use laneplan::Pose;
use pyo3::prelude::*;

use crate::convert::sequences::Numbers;

/// Where the vehicle is and how fast it goes.
#[pyclass(frozen, module = "laneplan")]
pub(crate) struct VehicleState(pub laneplan::VehicleState);

#[pymethods]
impl VehicleState {
    /// The x and y of the rear axle's centre, and the yaw.
    #[getter]
    fn pose(&self) -> (f64, f64, f64) {
        (self.0.pose.x, self.0.pose.y, self.0.pose.yaw)
    }

    /// In the gear that it is in, in m/s.
    #[getter]
    fn speed(&self) -> f64 {
        self.0.speed
    }

    /// In m/s².
    #[getter]
    fn acceleration(&self) -> Option<f64> {
        self.0.acceleration
    }

    /// Of the front wheels, in radians.
    #[getter]
    fn steering_angle(&self) -> Option<f64> {
        self.0.steering_angle
    }

    fn __repr__(&self) -> String {
        let Pose { x, y, yaw, .. } = self.0.pose;
        format!("<VehicleState: at ({x:.1}, {y:.1}), yaw {yaw:.2}, {:.1} m/s>", self.0.speed)
    }
}

pub(crate) fn measured(
    pose: Numbers<3>,
    speed: f64,
    acceleration: Option<f64>,
    steering_angle: Option<f64>,
) -> laneplan::VehicleState {
    let mut state = laneplan::VehicleState::new(pose.pose(), speed);
    state.acceleration = acceleration;
    state.steering_angle = steering_angle;
    state
}
