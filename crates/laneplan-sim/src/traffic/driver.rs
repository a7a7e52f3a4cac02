//! How a road user drives: the intelligent driver model of Treiber, Hennecke and Helbing.

use laneplan::path_core::check::check_range;
use laneplan::path_core::{Error, MAX_PATH_LENGTH, MAX_SPEED};
use serde::{Deserialize, Serialize};

/// The gap at a standstill, in metres.
pub(super) const JAM_GAP: f64 = 2.0;
/// What the brakes can do, in m/s².
const HARDEST: f64 = 8.0;

/// The driver of an object that has a route in place of a track.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Driver {
    /// Where its centre starts, in metres along its route.
    pub start: f64,
    /// Its speed there, in m/s.
    pub speed: f64,
    /// The share of the speed limit that it wants to drive at.
    pub speed_factor: f64,
    /// The seconds that it keeps behind a lead.
    pub time_gap: f64,
    /// In m/s².
    pub acceleration: f64,
    /// Where there is time, in m/s².
    pub deceleration: f64,
    /// The metres that it leaves to a vehicle that faces it in its lane, for that one to get back.
    pub courtesy: f64,
}

impl Default for Driver {
    fn default() -> Self {
        Self {
            start: 0.0,
            speed: 0.0,
            speed_factor: 1.0,
            time_gap: 1.5,
            acceleration: 1.5,
            deceleration: 2.0,
            courtesy: 0.0,
        }
    }
}

impl Driver {
    pub(crate) fn validate(&self) -> Result<(), Error> {
        check_range("start", self.start, 0.0..=MAX_PATH_LENGTH)?;
        check_range("speed", self.speed, 0.0..=MAX_SPEED / 2.0)?;
        check_range("speed_factor", self.speed_factor, 0.01..=2.0)?;
        check_range("time_gap", self.time_gap, 0.1..=20.0)?;
        check_range("acceleration", self.acceleration, 0.1..=10.0)?;
        check_range("courtesy", self.courtesy, 0.0..=100.0)?;
        check_range("deceleration", self.deceleration, 0.1..=HARDEST)
    }

    /// Its acceleration at `speed`, `gap` metres behind something that drives at `lead_speed`.
    pub(super) fn following(&self, speed: f64, wanted: f64, gap: f64, lead_speed: f64) -> f64 {
        let closing =
            speed * (speed - lead_speed) / (2.0 * (self.acceleration * self.deceleration).sqrt());
        let needed = JAM_GAP + (speed * self.time_gap + closing).max(0.0);
        let free = (self.acceleration * (1.0 - (speed / wanted).powi(4))).max(-self.deceleration);
        (free - self.acceleration * (needed / gap.max(0.01)).powi(2)).max(-HARDEST)
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn worked_values() {
        let driver = Driver::default();
        assert_eq!(driver.following(0.0, 10.0, f64::INFINITY, 0.0), 1.5);
        assert_eq!(driver.following(10.0, 10.0, f64::INFINITY, 0.0), 0.0);
        assert_eq!(driver.following(0.0, 10.0, 2.0, 0.0), 0.0);
        assert_abs_diff_eq!(driver.following(10.0, 10.0, 34.0, 10.0), -0.375, epsilon = 1e-12);
        assert_eq!(driver.following(10.0, 10.0, 1.0, 0.0), -8.0);
    }
}
