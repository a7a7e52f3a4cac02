//! A place to be in, at a time and at a speed.

use std::ops::Range;

use crate::Error;
use crate::error::{MAX_COORDINATE, check_range};

/// The rear axle is to be within `stations` at some moment of `times`, at one of `speeds`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Appointment {
    /// Where.
    pub stations: Range<f64>,
    /// In seconds from now, ends included.
    pub times: Range<f64>,
    /// In m/s.
    pub speeds: Range<f64>,
}

impl Appointment {
    /// An appointment from its parts.
    pub const fn new(stations: Range<f64>, times: Range<f64>, speeds: Range<f64>) -> Self {
        Self { stations, times, speeds }
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        for (name, range) in [
            ("appointed station", &self.stations),
            ("appointed time", &self.times),
            ("appointed speed", &self.speeds),
        ] {
            check_range(name, range.start, -MAX_COORDINATE..=MAX_COORDINATE)?;
            check_range(name, range.end, range.start..=MAX_COORDINATE)?;
        }
        Ok(())
    }
}
