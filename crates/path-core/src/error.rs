//! What malformed input is reported as, and the limits that define it.

use std::ops::RangeInclusive;

use crate::{Misuse, ObjectId, Point};

/// The largest coordinate, in metres. It covers every projection of the Earth, and an `f64` still
/// resolves 15 nm there.
pub const MAX_COORDINATE: f64 = 1e8;
/// The longest path or route, in metres.
pub const MAX_PATH_LENGTH: f64 = 1e6;
/// The highest speed of a vehicle or an object, in m/s.
pub const MAX_SPEED: f64 = 150.0;
/// The most objects in one cycle.
pub const MAX_OBJECTS: usize = 10_000;
/// The largest time, in seconds: Unix time fits, Unix time in milliseconds does not.
const MAX_TIME: f64 = 1e11;

/// Times are sums of cycle times on a clock such as Unix time, so comparing them allows for this
/// many seconds of rounding.
pub const TIME_ROUNDING: f64 = 1e-4;

/// Malformed input.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number is NaN or outside its range.
    #[error("`{field}` is {}, but must be {}", brief(*value), allowed(*min, *max))]
    #[non_exhaustive]
    OutOfRange {
        /// The parameter or input, with dots between nested names.
        field: String,
        /// Its value.
        value: f64,
        /// The least allowed.
        min: f64,
        /// The most allowed.
        max: f64,
    },
    /// A line has fewer than two distinct points.
    #[error("a line needs two distinct points, but has {0}")]
    TooFewPoints(usize),
    /// The point at this index is not finite, or beyond [`MAX_COORDINATE`].
    #[error("point {0} is not finite, or is too far from the origin")]
    BadPoint(usize),
    /// The station at this index comes before the previous one.
    #[error("the station of point {0} is out of order")]
    Unordered(usize),
    /// An object is malformed.
    #[error("object {id}: {cause}")]
    #[non_exhaustive]
    Object {
        /// Which object.
        id: ObjectId,
        /// What is wrong with it.
        cause: Box<Error>,
    },
    /// Two objects share this id.
    #[error("two objects have the id {0}")]
    DuplicateObject(ObjectId),
    /// The request at this index names a place that is not beside the route.
    #[error("request {0} names a place that is not beside the route")]
    RequestOffRoute(usize),
    /// The parts of a call do not belong together.
    #[error(transparent)]
    Misuse(#[from] Misuse),
    /// This cycle's time is before the last one's.
    #[error("time runs backwards, from {previous} s to {now} s")]
    #[non_exhaustive]
    TimeReversed {
        /// The last cycle's time.
        previous: f64,
        /// This cycle's time.
        now: f64,
    },
    /// The vehicle drives on while the time stands still.
    #[error("the clock is stuck at {time} s, while the vehicle drives on")]
    #[non_exhaustive]
    ClockStuck {
        /// The time that every call has had.
        time: f64,
    },
}

/// A number beyond this size is written with an exponent, and as a bound is none.
const HUGE: f64 = 1e15;

fn brief(value: f64) -> String {
    let is_long = value != 0.0 && !(HUGE.recip()..HUGE).contains(&value.abs());
    if is_long { format!("{value:e}") } else { value.to_string() }
}

fn allowed(min: f64, max: f64) -> String {
    let finite = if max.is_infinite() { "" } else { "finite and " };
    match (min <= -HUGE, max >= HUGE) {
        (true, true) if max.is_infinite() => "a number".into(),
        (true, true) => "finite".into(),
        (false, true) => format!("{finite}at least {}", brief(min)),
        _ => format!("between {} and {}", brief(min), brief(max)),
    }
}

/// Checks a number.
///
/// ```
/// let error = path_core::check::check_range("speed", -0.5, 0.0..=f64::MAX).unwrap_err();
/// assert_eq!(error.to_string(), "`speed` is -0.5, but must be finite and at least 0");
/// ```
///
/// # Errors
/// Unless `value` is in `range`.
#[inline]
pub fn check_range(field: &str, value: f64, range: RangeInclusive<f64>) -> Result<(), Error> {
    if range.contains(&value) {
        return Ok(());
    }
    Err(Error::OutOfRange { field: field.into(), value, min: *range.start(), max: *range.end() })
}

/// Checks a point.
///
/// # Errors
/// Unless the point at `index` is finite and within [`MAX_COORDINATE`].
#[inline]
pub fn check_point(index: usize, point: Point) -> Result<(), Error> {
    let sound = point.x.abs() <= MAX_COORDINATE && point.y.abs() <= MAX_COORDINATE;
    if sound { Ok(()) } else { Err(Error::BadPoint(index)) }
}

impl Error {
    /// The error for a clock that is stuck at `time`.
    pub const fn clock_stuck(time: f64) -> Self {
        Self::ClockStuck { time }
    }
}

/// Checks a time.
///
/// # Errors
/// Unless `now` is a plausible time, no earlier than `previous`.
pub fn check_time(now: f64, previous: Option<f64>) -> Result<(), Error> {
    check_range("time", now, -MAX_TIME..=MAX_TIME)?;
    match previous {
        Some(previous) if now < previous => Err(Error::TimeReversed { previous, now }),
        _ => Ok(()),
    }
}
