//! What speeds the vehicle up beyond its plan, such as a slope that its controller does not make up for.

use super::forecast::Forecast;

/// Seconds over which the disturbance is averaged.
const AVERAGING_TIME: f64 = 2.0;
/// The most, in m/s², that a vehicle's acceleration may steadily be off the planned: a slope of 20 %.
pub(crate) const OFFSET: f64 = 2.0;

/// A disturbance observer: by how much the vehicle's acceleration has lately exceeded the planned.
///
/// Each plan starts from the measured speed, so a controller sees no error to correct. A vehicle that
/// brakes a little less than planned would then need ever harder braking as it nears its stop.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Disturbance(f64);

impl Disturbance {
    /// The estimate once the vehicle has `speed`, `elapsed` seconds after `planned`. Brakes that hold
    /// the vehicle say nothing of it.
    pub(crate) fn updated(self, planned: &Forecast, elapsed: f64, speed: f64) -> Self {
        let expected = planned.at_time(elapsed).speed;
        if elapsed <= 0.0 || speed <= 0.0 || expected <= 0.0 {
            return self;
        }
        let excess = ((speed - expected) / elapsed).clamp(-OFFSET, OFFSET);
        Self(self.0 + (excess - self.0) * elapsed / (AVERAGING_TIME + elapsed))
    }

    /// In m/s². What holds the vehicle back needs no reserve, so it is never negative.
    pub(crate) fn forwards(self) -> f64 {
        self.0.max(0.0)
    }
}
