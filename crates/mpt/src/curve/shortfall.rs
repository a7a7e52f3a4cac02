//! The time that a moving vehicle gets to regain its clearance from the road's bounds.

use path_core::{Side, Sides};

/// Seconds over which the clearance is regained. Half a metre then takes 0.75 m/s² sideways.
const EASING_TIME: f64 = 2.0;

/// The clearance that a vehicle lacked when a trajectory started from its pose. Asking for it at once
/// would take a swerve.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Shortfall {
    pub from: f64,
    pub length: f64,
    shortfall: Sides<f64>,
}

impl Shortfall {
    /// For a vehicle at `station` and `speed`. A negative `shortfall` is none.
    pub(crate) fn new(station: f64, speed: f64, shortfall: Sides<f64>) -> Self {
        Self {
            from: station,
            length: EASING_TIME * speed.max(0.0),
            shortfall: Sides::from_fn(|side| shortfall[side].max(0.0)),
        }
    }

    /// The metres of clearance on `side` that are not asked for at `station`.
    #[inline]
    pub(crate) fn at(&self, side: Side, station: f64) -> f64 {
        let distance = (station - self.from).max(0.0);
        if distance >= self.length {
            return 0.0;
        }
        let share = distance / self.length;
        self.shortfall[side] * (1.0 - share * share * (3.0 - 2.0 * share))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_fades_over_two_seconds_and_a_standing_vehicle_has_none() {
        let lacking = Sides { left: 0.4, right: -1.0 };
        let shortfall = Shortfall::new(10.0, 20.0, lacking);
        assert_eq!([10.0, 30.0, 50.0].map(|s| shortfall.at(Side::Left, s)), [0.4, 0.2, 0.0]);
        assert_eq!(shortfall.at(Side::Right, 10.0), 0.0);
        assert_eq!(Shortfall::new(10.0, 0.0, lacking).at(Side::Left, 10.0), 0.0);
    }
}
