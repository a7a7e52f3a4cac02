//! Telling a drift across the lane from noise, weaving and a walker's sway.

use path_core::Object;

use crate::predict::place::{Place, is_walking};

/// A sideways speed above this, in m/s, is a drift at once: of a vehicle, and of a walker.
const PLAIN_DRIFT: f64 = 0.35;
const PLAIN_STEP_ASIDE: f64 = 0.5;
/// No weaving is faster than this, in m/s.
const SWERVE: f64 = 0.7;
/// One that is not sure to last is carried on for this many seconds.
const BRIEF: f64 = 3.0;
/// Drivers weave by up to this many metres about the lane's middle, as in UN R157.
const WEAVING: f64 = 0.375;
/// A walker sways by up to this many metres from side to side.
const SWAY: f64 = 0.5;
/// Seconds over which the sideways speed is smoothed.
const SMOOTHING_TIME: f64 = 0.4;

/// An object's sideways motion in its lane, positive to its left.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Drift {
    /// Smoothed, in m/s.
    speed: f64,
    /// The metres since that last changed sides.
    moved: f64,
    /// How wrong a single sideways speed may be, in m/s.
    uncertainty: f64,
}

impl Drift {
    /// Takes in the object's place, `elapsed` seconds after the last.
    pub(crate) fn add(&mut self, place: Option<&Place<'_>>, uncertainty: f64, elapsed: f64) {
        let Some(place) = place else {
            *self = Self::default();
            return;
        };
        self.uncertainty = uncertainty + place.uncertainty;
        self.speed += (place.drift - self.speed) * elapsed / (SMOOTHING_TIME + elapsed);
        if self.moved * self.speed < 0.0 {
            self.moved = 0.0;
        }
        self.moved += self.speed * elapsed;
    }

    /// The sideways speed that is expected of `object` at `place`, and the seconds that it lasts.
    pub(super) fn expected(self, object: &Object, place: &Place<'_>) -> (f64, f64) {
        let sign = if place.drift == 0.0 { self.speed.signum() } else { place.drift.signum() };
        let outwards = sign * place.offset;
        if is_walking(object) {
            let is_drift = place.drift.abs() > PLAIN_STEP_ASIDE.max(self.uncertainty)
                || sign * self.moved > SWAY;
            return (if is_drift { place.drift } else { 0.0 }, f64::INFINITY);
        }
        let is_signalled = object.turn_signal.side().is_some_and(|side| side.sign() == sign);
        let has_lasted = sign * self.moved > WEAVING / 2.0 && (outwards > WEAVING || is_signalled);
        let is_plain = place.drift.abs() > PLAIN_DRIFT.max(self.uncertainty);
        let mut speed = match (is_plain, has_lasted) {
            (true, _) => place.drift,
            (false, true) => self.speed,
            (false, false) => return (0.0, 0.0),
        };
        // A swerve that grows goes on growing for as long as the smoothing lags.
        if speed.abs() > SWERVE {
            let growth = sign * (speed - self.speed) - self.uncertainty;
            speed += sign * growth.clamp(0.0, self.speed.abs());
        }
        // One who comes into this lane ends in its middle, and any other in that of the next.
        let rest = if outwards < -WEAVING { -outwards } else { place.width - outwards };
        let time = rest.max(0.0) / speed.abs();
        (speed, if has_lasted { time } else { time.min(BRIEF) })
    }
}
