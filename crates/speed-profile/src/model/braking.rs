//! The distance that slowing down takes under a limit on deceleration and one on jerk.

/// A jerk so high, in m/s³, that braking takes hold within one cycle.
pub(crate) const ANY_JERK: f64 = 100.0;
/// Braking may be harder than planned by this factor, to make up for the length of a step.
pub(crate) const CATCHING_UP: f64 = 1.05;

/// A way of braking: the deceleration is built up, held and let go.
///
/// ```
/// let pace = speed_profile::Pace::new(&Default::default(), &Default::default())?;
/// assert_eq!(pace.gentle().distance(10.0, 0.0, 0.0).round(), 55.0);
/// assert_eq!(pace.firm().at_most(2.0, 1.0).distance(10.0, 0.0, 0.0).round(), 35.0);
/// # Ok::<(), speed_profile::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Braking {
    pub(crate) deceleration: f64,
    pub(crate) jerk: f64,
}

impl Braking {
    /// The same under further limits. One that is not a positive number is no limit.
    #[must_use]
    pub fn at_most(self, deceleration: f64, jerk: f64) -> Self {
        let lesser = |own: f64, other: f64| if other > 1e-9 { own.min(other) } else { own };
        Self {
            deceleration: lesser(self.deceleration, deceleration),
            jerk: lesser(self.jerk, jerk),
        }
    }

    /// The deceleration that it holds, in m/s².
    pub fn deceleration(self) -> f64 {
        self.deceleration
    }

    /// The most that a motion with this braking slows down, in m/s².
    pub fn peak(self) -> f64 {
        CATCHING_UP * self.deceleration
    }

    /// The metres from `speed` and `acceleration` until the speed is down to `target` for good.
    /// Zero if it never exceeds that, or a number is NaN.
    #[inline]
    pub fn distance(self, speed: f64, acceleration: f64, target: f64) -> f64 {
        let Self { deceleration, jerk } = self;
        let excess = speed - target;
        let covered = |speed: f64, acceleration: f64, jerk: f64, time: f64| {
            time * (speed + time * (acceleration / 2.0 + time * jerk / 6.0))
        };
        let in_ramp = acceleration * acceleration / (2.0 * jerk);
        if excess + in_ramp.copysign(acceleration) <= 0.0 || (excess <= 0.0 && acceleration <= 0.0)
        {
            // Letting go at once is enough, and reaches the target on the way.
            let time = (-acceleration - (2.0 * jerk * (in_ramp - excess)).sqrt()) / jerk;
            return if excess > 0.0 {
                covered(speed, acceleration, jerk, time).max(0.0)
            } else {
                0.0
            };
        }
        let peak = deceleration.min((jerk * (excess + in_ramp)).sqrt());
        let building = (acceleration + peak).abs() / jerk;
        let letting_go = peak / jerk;
        let from = speed + (acceleration - peak) / 2.0 * building;
        let to = target + peak * letting_go / 2.0;
        (covered(speed, acceleration, jerk.copysign(-acceleration - peak), building)
            + (from * from - to * to).max(0.0) / (2.0 * peak)
            + covered(to, -peak, jerk, letting_go))
        .max(0.0)
    }

    /// The highest steady speed from which the vehicle stands within `distance` metres.
    pub fn speed_to_stop_in(self, distance: f64) -> f64 {
        let distance = distance.max(0.0);
        let ramp = self.deceleration.powi(2) / self.jerk;
        let holding = ((ramp * ramp + 8.0 * self.deceleration * distance).sqrt() - ramp) / 2.0;
        if holding >= ramp { holding } else { (distance * distance * self.jerk).cbrt() }
    }

    /// Whether it takes hold within one cycle.
    pub(crate) fn is_immediate(self) -> bool {
        // Blending two jerks goes through their inverses, which rounds.
        self.jerk >= 0.99 * ANY_JERK
    }

    /// The braking a fraction `u` of the way to `harder`.
    pub(crate) fn towards(self, harder: Self, u: f64) -> Self {
        Self {
            deceleration: self.deceleration + (harder.deceleration - self.deceleration) * u,
            jerk: 1.0 / (1.0 / self.jerk + (1.0 / harder.jerk - 1.0 / self.jerk) * u),
        }
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn worked_values() {
        let comfortable = Braking { deceleration: 1.0, jerk: 0.5 };
        let maximum = Braking { deceleration: 2.0, jerk: 1.0 };
        let distances = [(comfortable, 0.0), (maximum, 0.0), (maximum, 9.0), (maximum, 11.0)]
            .map(|(braking, target)| braking.distance(10.0, 0.0, target));
        assert_abs_diff_eq!(distances[..], [60.0, 35.0, 19.0, 0.0], epsilon = 1e-9);
        for speed in [0.0, 1.0, 4.0, 30.0] {
            assert_abs_diff_eq!(
                maximum.speed_to_stop_in(maximum.distance(speed, 0.0, 0.0)),
                speed,
                epsilon = 1e-9
            );
        }
    }
}
