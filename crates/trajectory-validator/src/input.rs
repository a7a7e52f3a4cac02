//! What a trajectory is checked against.

use path_core::check::check_range;
use path_core::{Bounds, Object, Trajectory, VehicleState};

/// Malformed input.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A limit, the vehicle, its state or an object is malformed.
    #[error(transparent)]
    Input(#[from] path_core::Error),
}

path_core::parameters! {
    /// The most that a trajectory may ask of the vehicle. The limit on curvature is the vehicle's own.
    /// Each check allows a tenth more, for the error of sampling, and the steering rate counts only
    /// above 1.5 m/s, since a slower vehicle can wait for its wheels.
    #[derive(Copy)]
    pub struct Limits {
        /// In m/s².
        acceleration: f64 = 1.0, (0.01..=100.0);
        /// In m/s². It also sets the time that it takes to stop.
        deceleration: f64 = 5.0, (0.01..=100.0);
        /// In m/s².
        lateral_acceleration: f64 = 4.0, (0.01..=100.0);
        /// Of the front wheels, in rad/s.
        steering_rate: f64 = 0.7, (0.01..=1000.0);
    }
}

/// A trajectory, and what it was planned from.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Input<'a> {
    /// What is checked.
    pub trajectory: &'a Trajectory,
    /// The vehicle now.
    pub state: VehicleState,
    /// The area to stay in, with the stations of the trajectory.
    pub bounds: Option<&'a Bounds>,
    /// The station up to which the trajectory's shape is final. Its headings, its steering and the
    /// bounds are checked that far.
    pub optimised_until: f64,
    /// What is around the vehicle. One with no prediction keeps its velocity.
    pub objects: &'a [Object],
}

impl<'a> Input<'a> {
    /// An input with no bounds and no objects, for a trajectory that is final to its end.
    pub fn new(trajectory: &'a Trajectory, state: VehicleState) -> Self {
        Self { trajectory, state, bounds: None, optimised_until: f64::INFINITY, objects: &[] }
    }

    /// The same, with bounds.
    #[must_use]
    pub fn with_bounds(self, bounds: &'a Bounds) -> Self {
        Self { bounds: Some(bounds), ..self }
    }

    /// The same, for a trajectory whose shape is final only up to `station`.
    #[must_use]
    pub fn with_optimised_until(self, station: f64) -> Self {
        Self { optimised_until: station, ..self }
    }

    /// The same, with objects.
    #[must_use]
    pub fn with_objects(self, objects: &'a [Object]) -> Self {
        Self { objects, ..self }
    }

    pub(crate) fn validate(&self) -> Result<(), path_core::Error> {
        self.state.validate()?;
        check_range("optimised_until", self.optimised_until, f64::NEG_INFINITY..=f64::INFINITY)?;
        Object::validate_all(self.objects)
    }
}
