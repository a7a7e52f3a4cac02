//! The distance that slowing down takes.

use path_core::MAX_SPEED;

use crate::params::Constraints;

/// Seconds before braking takes hold: one cycle.
const REACTION_TIME: f64 = 0.1;

/// From `speed` down to `target`, with the deceleration built up and let go at `jerk`.
pub(crate) fn braking_distance(speed: f64, target: f64, deceleration: f64, jerk: f64) -> f64 {
    let (drop, deceleration) = ((speed - target).max(0.0), deceleration.abs());
    let time = if drop >= deceleration * deceleration / jerk {
        drop / deceleration + deceleration / jerk
    } else {
        2.0 * (drop / jerk).sqrt()
    };
    speed.midpoint(target.min(speed)) * time
}

impl Constraints {
    /// Under the nominal limits.
    pub(crate) fn gentle_braking(&self, speed: f64, target: f64) -> f64 {
        braking_distance(
            speed,
            target,
            self.longitudinal.nominal_deceleration,
            self.longitudinal.nominal_jerk,
        )
    }

    /// Under the limits that hold for reaching a shift's speed.
    pub(crate) fn firm_braking(&self, speed: f64, target: f64) -> f64 {
        if self.use_constraints_for_decel {
            return self.gentle_braking(speed, target);
        }
        braking_distance(
            speed,
            target,
            self.longitudinal.max_deceleration,
            self.longitudinal.max_jerk,
        )
    }

    /// The nearest place that a waiting stop may be put. Every metre further on is one less to
    /// pull out in, so without `use_constraints_for_decel` no time is allowed for jerk.
    pub(crate) fn stopping(&self, speed: f64) -> f64 {
        if self.use_constraints_for_decel {
            return self.gentle_braking(speed, 0.0);
        }
        speed * (REACTION_TIME + speed / (2.0 * self.longitudinal.max_deceleration.abs()))
    }

    /// The highest speed whose [`Self::stopping`] distance is within `distance`, by bisection.
    pub(crate) fn stopping_speed(&self, distance: f64) -> f64 {
        (1..=16).fold(0.0, |speed, halving| {
            let higher = speed + MAX_SPEED / f64::from(1 << halving);
            if self.stopping(higher) <= distance { higher } else { speed }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn worked_values() {
        assert_eq!(braking_distance(10.0, 0.0, -1.0, 0.5), 60.0);
        assert_eq!(braking_distance(10.0, 0.0, -2.0, 1.0), 35.0);
        assert_eq!(braking_distance(10.0, 9.0, -2.0, 1.0), 19.0);
        assert_eq!(braking_distance(5.0, 9.0, -2.0, 1.0), 0.0);
    }
}
