//! Parameters of the safety check.

use path_core::check::{Validate, check_range};

path_core::parameters! {
    /// When a manoeuvre is safe among moving objects.
    pub struct SafetyCheck {
        /// Whether to check at all.
        enable: bool = true;
        /// Whether to check objects in the route's own lane.
        check_current_lane: bool = false;
        /// Whether to check those in the lanes on the side of the shift.
        check_shift_side_lane: bool = true;
        /// Whether to check those in the lanes on the other side.
        check_other_side_lane: bool = false;
        /// Whether to check the targets that there is no room to pass.
        check_unavoidable_object: bool = false;
        /// Whether to check moving objects.
        check_other_object: bool = true;
        /// Whether to check every prediction of an object, or only the most likely.
        check_all_predicted_path: bool = false;
        /// The check looks this many seconds ahead, or to the manoeuvre's end if that is later.
        time_horizon: f64 = 10.0, (0.0..=120.0);
        /// Seconds between the moments that are checked.
        time_resolution: f64 = 0.5, (0.05..=10.0);
        /// The reaction time of the RSS distance, in seconds.
        idling_time: f64 = 1.5, (0.0..=60.0);
        /// The acceleration and deceleration of the RSS distance, in m/s².
        safety_check_accel_for_rss: f64 = 2.5, (0.1..=20.0);
        /// An object more than this many metres behind is not checked.
        safety_check_backward_distance: f64 = 100.0, (0.0..=1000.0);
        /// The factor on both margins while yielding.
        safety_check_hysteresis_factor: f64 = 2.0, (1.0..=10.0);
        /// No new manoeuvre starts while the vehicle drives more than this many metres off its path.
        safety_check_ego_offset: f64 = 1.0, (0.0..=100.0);
        /// The sideways margin at each speed of the vehicle.
        target_velocity_matrix: MarginTable = MarginTable::default();
    }
}

/// Rows of speed, in m/s and rising, and sideways margin, in metres. Between rows the margin is
/// interpolated, and beyond them it is constant.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct MarginTable(pub Vec<[f64; 2]>);

impl Default for MarginTable {
    fn default() -> Self {
        Self(vec![[2.78, 0.5], [5.56, 0.75], [16.7, 1.5]])
    }
}

impl Validate for MarginTable {
    fn check(&self) -> Result<(), path_core::Error> {
        check_range("rows", self.0.len() as f64, 1.0..=100.0)?;
        let mut least = 0.0;
        for &[speed, margin] in &self.0 {
            check_range("speed", speed, least..=1000.0)?;
            check_range("margin", margin, 0.0..=20.0)?;
            least = speed + 1e-6;
        }
        Ok(())
    }
}

impl MarginTable {
    pub(crate) fn at(&self, speed: f64) -> f64 {
        let next = self.0.partition_point(|row| row[0] < speed);
        let [slow, narrow] = self.0[next.saturating_sub(1)];
        let [fast, wide] = self.0[next.min(self.0.len() - 1)];
        if fast > slow { narrow + (wide - narrow) * (speed - slow) / (fast - slow) } else { narrow }
    }
}
