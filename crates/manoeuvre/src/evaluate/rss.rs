//! The gap along the road that Responsibility-Sensitive Safety asks for.

use crate::params::SafetyCheck;

impl SafetyCheck {
    /// Speeds are along the road, so that of an oncoming object is negative.
    pub(crate) fn longitudinal_margin(
        &self,
        own_speed: f64,
        its_speed: f64,
        is_ahead: bool,
    ) -> f64 {
        let braking = |speed: f64| speed * speed / (2.0 * self.safety_check_accel_for_rss);
        let margin = match (is_ahead, its_speed < 0.0) {
            (true, true) => self.worst_stop(own_speed) + self.worst_stop(-its_speed),
            (true, false) => self.worst_stop(own_speed) - braking(its_speed),
            (false, false) => self.worst_stop(its_speed) - braking(own_speed),
            (false, true) => 0.0,
        };
        margin.max(0.0)
    }

    /// The metres that it asks for before a vehicle at `speed`: those covered by accelerating through
    /// the reaction time, and then braking.
    pub fn worst_stop(&self, speed: f64) -> f64 {
        let time = self.idling_time;
        let rate = self.safety_check_accel_for_rss;
        speed * time + rate * time * time / 2.0 + (speed + rate * time).powi(2) / (2.0 * rate)
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn worked_values() {
        let check = SafetyCheck::default();
        assert_abs_diff_eq!(check.longitudinal_margin(10.0, 5.0, true), 50.625);
        assert_abs_diff_eq!(check.longitudinal_margin(5.0, 10.0, false), 50.625);
        assert_abs_diff_eq!(check.longitudinal_margin(10.0, -5.0, true), 81.25);
        assert_eq!(check.longitudinal_margin(10.0, -5.0, false), 0.0);
        let margins =
            [0.0, 2.78, 4.17, 5.56, 16.7, 30.0].map(|speed| check.target_velocity_matrix.at(speed));
        assert_abs_diff_eq!(margins[..], [0.5, 0.5, 0.625, 0.75, 1.5, 1.5], epsilon = 1e-9);
    }
}
