//! How long the chain takes to believe a detection, and to bend its path.

use crate::Error;
use crate::error::check_range;

/// An emergency shortens the fixed stretch to no less than this many metres.
const LEAST_FIXED: f64 = 3.0;

/// The delays of the tracker and of the optimiser, which the stages between them plan with.
///
/// ```
/// let delays = path_core::Delays::new(0.2, 0.5)?;
/// assert_eq!(delays.fixed_length(20.0, false), 10.0);
/// assert_eq!(delays.fixed_length(20.0, true), 5.0);
/// # Ok::<(), path_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Delays {
    confirmation_time: f64,
    fixed_time: f64,
}

impl Delays {
    /// Those of the tracker's and the optimiser's default parameters.
    pub const DEFAULT: Self = Self { confirmation_time: 0.2, fixed_time: 0.5 };

    /// Delays in seconds.
    ///
    /// # Errors
    /// If one is negative, over 10 s, or NaN.
    pub fn new(confirmation_time: f64, fixed_time: f64) -> Result<Self, Error> {
        check_range("confirmation_time", confirmation_time, 0.0..=10.0)?;
        check_range("fixed_time", fixed_time, 0.0..=10.0)?;
        Ok(Self { confirmation_time, fixed_time })
    }

    /// The seconds until a new object is confirmed or gone.
    pub const fn confirmation_time(&self) -> f64 {
        self.confirmation_time
    }

    /// The seconds ahead of the vehicle for which the last trajectory stays as it is.
    pub const fn fixed_time(&self) -> f64 {
        self.fixed_time
    }

    /// The same in metres, at `speed`. An emergency keeps half as much, but 3 m if it has them.
    pub fn fixed_length(&self, speed: f64, is_emergency: bool) -> f64 {
        let length = self.fixed_time * speed;
        if is_emergency { length.min(LEAST_FIXED).max(length / 2.0) } else { length }
    }
}
