//! The imperfections of the simulated vehicle.

use laneplan::path_core::check::check_range;
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::scenario::script::is_default;

/// In m/s².
pub(crate) const GRAVITY: f64 = 9.81;

/// What is wrong with the vehicle's senses and actuators. The default has only 0.1 s of steering lag.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Flaws {
    /// Objects are detected within this many metres of the rear axle. The planner is told so.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub range: Option<f64>,
    /// Whether an object is hidden when others cut the line of sight to all of its corners.
    pub occlusion: bool,
    /// Seconds from a plan's input until the controller has it.
    pub latency: f64,
    /// Detections of nothing, each for one cycle, in a second.
    pub ghost_rate: f64,
    /// Each part of a detected velocity is off by up to this, in m/s.
    pub velocity_noise: f64,
    /// The share of detections whose class is unknown.
    pub class_noise: f64,
    /// New ids for each object, in a second.
    pub id_switch_rate: f64,
    /// The time constant of the steering, in seconds.
    pub steering_lag: f64,
    /// The time constant of the engine and the brakes, in seconds.
    pub acceleration_lag: f64,
    /// The fastest that the front wheels turn, in rad/s.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_steering_rate: Option<f64>,
    /// What the engine can do, in m/s².
    pub max_acceleration: f64,
    /// What the brakes can do, in m/s².
    pub max_braking: f64,
    /// The road's rise in a metre, all along. Neither the planner nor the controller knows of it.
    #[serde(skip_serializing_if = "is_default")]
    pub slope: f64,
    /// Whether the planner is given the vehicle's measured acceleration.
    #[serde(skip_serializing_if = "is_default")]
    pub measured_acceleration: bool,
    /// Whether detections come with no velocity and no prediction.
    #[serde(skip_serializing_if = "is_default")]
    pub no_velocities: bool,
    /// Seeds all the noise of the drive.
    pub seed: u64,
}

impl Default for Flaws {
    fn default() -> Self {
        Self {
            range: None,
            occlusion: false,
            latency: 0.0,
            ghost_rate: 0.0,
            velocity_noise: 0.0,
            class_noise: 0.0,
            id_switch_rate: 0.0,
            steering_lag: 0.1,
            acceleration_lag: 0.0,
            max_steering_rate: None,
            max_acceleration: 1.5,
            max_braking: 5.0,
            slope: 0.0,
            measured_acceleration: false,
            no_velocities: false,
            seed: 0,
        }
    }
}

impl Flaws {
    /// The acceleration that the slope gives the vehicle, in m/s².
    pub(crate) fn push(&self) -> f64 {
        -GRAVITY * self.slope
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        let ranges = [
            ("range", self.range.unwrap_or(1.0), 1.0..=1e6),
            ("latency", self.latency, 0.0..=2.0),
            ("ghost_rate", self.ghost_rate, 0.0..=10.0),
            ("velocity_noise", self.velocity_noise, 0.0..=10.0),
            ("class_noise", self.class_noise, 0.0..=1.0),
            ("id_switch_rate", self.id_switch_rate, 0.0..=10.0),
            ("steering_lag", self.steering_lag, 0.0..=2.0),
            ("acceleration_lag", self.acceleration_lag, 0.0..=2.0),
            ("max_steering_rate", self.max_steering_rate.unwrap_or(1.0), 0.01..=100.0),
            ("max_acceleration", self.max_acceleration, 0.05..=20.0),
            ("max_braking", self.max_braking, 0.05..=20.0),
            ("slope", self.slope, -0.3..=0.3),
        ];
        for (name, value, range) in ranges {
            check_range(name, value, range).map_err(|cause| Error::at("flaws", cause))?;
        }
        Ok(())
    }
}
