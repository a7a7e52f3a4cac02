//! Staying put for an object that noise or a dropout takes out of the way for a moment.

use path_core::{ObjectId, Stop, StopReason, VehicleState};

/// A vehicle that stands for an object sets off once the way has been clear for this many seconds.
const CLEAR_TIME: f64 = 1.0;

/// The last cycle in which the vehicle stood for an object.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Standstill {
    time: f64,
    pub obstacle: Option<ObjectId>,
}

impl Standstill {
    /// `Some` if `output` keeps a standing vehicle where it is, for an object.
    pub(crate) fn of(
        output: &speed_profile::Output,
        time: f64,
        state: &VehicleState,
    ) -> Option<Self> {
        let trajectory = &output.trajectory;
        (state.is_standing()
            && trajectory.stop.is_some_and(|stop| stop.reason == StopReason::Obstacle)
            && trajectory.points.iter().all(|point| point.speed == 0.0))
        .then_some(Self { time, obstacle: output.obstacle })
    }

    /// The stop that still holds the vehicle, at its own `station`.
    pub(crate) fn stop(&self, time: f64, state: &VehicleState, station: f64) -> Option<Stop> {
        (state.is_standing() && time - self.time < CLEAR_TIME)
            .then_some(Stop::new(station, StopReason::Obstacle))
    }
}
