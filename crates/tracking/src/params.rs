//! The tracker's parameters.

use path_core::check::check_range;

path_core::parameters! {
    /// How detections become tracks, and how those are predicted.
    pub struct Params {
        /// A new id within this many metres of a lost object is that object.
        match_distance: f64 = 1.5, (0.0..=100.0);
        /// A new object is confirmed after this many seconds, by default 0.2. Those of the first cycle are at once.
        confirmation_time: f64 = path_core::Delays::DEFAULT.confirmation_time(), (0.0..=10.0);
        /// A standing object's outline is the mean of its detections over about this many seconds.
        smoothing_time: f64 = 1.5, (0.01..=60.0);
        /// Whether objects with no prediction are taken to follow the lanes that they move along,
        /// and not to go straight on.
        follow_lanes: bool = true;
        /// Whether the caller's predictions are used even where they look like the noise of a velocity.
        trust_predictions: bool = false;
    }
}

/// When an object of one class counts as moving, and as gone.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Thresholds {
    /// Above this speed, in m/s, it moves. So does a slower one that keeps going.
    pub moving_speed: f64,
    /// For how many seconds it has to move, or to stand, before it counts as doing so.
    pub moving_time: f64,
    /// Once lost, it is held for as long as it was seen, up to this many seconds.
    pub hold_time: f64,
}

impl Thresholds {
    /// Thresholds from their parts.
    pub const fn new(moving_speed: f64, moving_time: f64, hold_time: f64) -> Self {
        Self { moving_speed, moving_time, hold_time }
    }

    pub(crate) fn check(&self) -> Result<(), path_core::Error> {
        check_range("moving_speed", self.moving_speed, 0.0..=150.0)?;
        check_range("moving_time", self.moving_time, 0.0..=600.0)?;
        check_range("hold_time", self.hold_time, 0.0..=600.0)
    }
}

impl Default for Thresholds {
    /// 1 m/s, for 1 s, and held for 2 s.
    fn default() -> Self {
        Self::new(1.0, 1.0, 2.0)
    }
}
