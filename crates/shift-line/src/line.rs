//! One shift, and its shape.

use std::ops::Range;

use path_core::MAX_COORDINATE;
use path_core::check::check_range;

use crate::Error;
use crate::relations::{MAX_OFFSET, positive, speed_of};

/// The shortest line, in metres.
pub(crate) const MIN_LENGTH: f64 = 1e-6;
/// With phases of jerk a quarter of the line long, the acceleration is never held.
const PLAIN: f64 = 0.25;

/// An offset, and how it changes along the path.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Lateral {
    /// In metres, positive to the left.
    pub offset: f64,
    /// Its first derivative by station.
    pub slope: f64,
    /// Its second derivative by station, in 1/m.
    pub bend: f64,
}

/// A change from one offset to another. Its jerk is +j, −j, −j, +j over four equal quarters,
/// unless [`ShiftLine::with_acceleration_limit`] makes it hold the acceleration in between.
///
/// ```
/// let line = shift_line::ShiftLine::new(10.0..50.0, 0.0, 3.0)?;
/// assert_eq!([0.0, 30.0, 80.0].map(|station| line.at(station).offset), [0.0, 1.5, 3.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ShiftLine {
    pub(crate) start: f64,
    pub(crate) end: f64,
    pub(crate) from: f64,
    pub(crate) to: f64,
    /// The fraction of the line that each phase of jerk takes.
    ramp: f64,
}

impl ShiftLine {
    /// A line over `stations`, from the offset `from` to the offset `to`.
    ///
    /// # Errors
    /// If the stretch is empty, or a number is out of range.
    pub fn new(stations: Range<f64>, from: f64, to: f64) -> Result<Self, Error> {
        check_range("start", stations.start, -MAX_COORDINATE..=MAX_COORDINATE)?;
        check_range("end", stations.end, stations.start + MIN_LENGTH..=MAX_COORDINATE)?;
        check_range("from", from, -MAX_OFFSET..=MAX_OFFSET)?;
        check_range("to", to, -MAX_OFFSET..=MAX_OFFSET)?;
        Ok(Self::plain(stations.start, stations.end, from, to))
    }

    /// The two lines that hold `offset` along `stations`, each `length` metres long.
    ///
    /// # Errors
    /// If the stretch ends before it starts, the length is not positive, or a number is out of range.
    pub fn out_and_back(
        stations: Range<f64>,
        offset: f64,
        length: f64,
    ) -> Result<[Self; 2], Error> {
        let Range { start, end } = stations;
        let lines = [
            Self::new(start - length..start, 0.0, offset)?,
            Self::new(end..end + length, offset, 0.0)?,
        ];
        check_chain(&lines)?;
        Ok(lines)
    }

    pub(crate) fn plain(start: f64, end: f64, from: f64, to: f64) -> Self {
        Self { start, end, from, to, ramp: PLAIN }
    }

    /// The same line, shaped to keep within a lateral `acceleration` at `speed` with the least jerk.
    ///
    /// # Errors
    /// [`Error::TooFast`] if no shape does, or if a number is out of range.
    pub fn with_acceleration_limit(self, speed: f64, acceleration: f64) -> Result<Self, Error> {
        let rate = speed_of(speed)? / self.length();
        let ramp =
            0.5 - 2.0 * self.shift().abs() * rate * rate / positive("acceleration", acceleration)?;
        if ramp < 1e-6 {
            Err(Error::TooFast(speed))
        } else {
            Ok(Self { ramp: ramp.min(PLAIN), ..self })
        }
    }

    /// The same line, `by` metres further on.
    ///
    /// # Errors
    /// If that takes it out of range.
    pub fn moved(self, by: f64) -> Result<Self, Error> {
        Ok(Self {
            ramp: self.ramp,
            ..Self::new(self.start + by..self.end + by, self.from, self.to)?
        })
    }

    /// The station where it starts.
    pub fn start(&self) -> f64 {
        self.start
    }

    /// The station where it ends.
    pub fn end(&self) -> f64 {
        self.end
    }

    /// The offset before it.
    pub fn from(&self) -> f64 {
        self.from
    }

    /// The offset after it.
    pub fn to(&self) -> f64 {
        self.to
    }

    /// The change of offset, positive to the left.
    pub fn shift(&self) -> f64 {
        self.to - self.from
    }

    /// The distance that it takes.
    pub fn length(&self) -> f64 {
        self.end - self.start
    }

    /// The highest speed at which it keeps within both limits: infinite for no shift.
    ///
    /// # Errors
    /// If a limit is not positive.
    pub fn max_speed(&self, jerk: f64, acceleration: f64) -> Result<f64, Error> {
        let peak = self.peak() * self.shift().abs();
        let for_acceleration = (peak / positive("acceleration", acceleration)?).sqrt();
        let for_jerk = (peak / self.ramp / positive("jerk", jerk)?).cbrt();
        Ok(self.length() / for_acceleration.max(for_jerk))
    }

    /// The offset at `station`. It is constant before and after the line.
    #[inline]
    pub fn at(&self, station: f64) -> Lateral {
        let length = self.length();
        let shift = self.shift();
        let u = (station - self.start) / length;
        if u >= 1.0 {
            return Lateral { offset: self.to, ..Lateral::default() };
        }
        let [fraction, slope, bend] = self.first_half(if u > 0.0 { u.min(1.0 - u) } else { 0.0 });
        let (fraction, bend) = if u > 0.5 { (1.0 - fraction, -bend) } else { (fraction, bend) };
        Lateral {
            offset: self.from + shift * fraction,
            slope: shift * slope / length,
            bend: shift * bend / (length * length),
        }
    }

    /// The largest second derivative of a unit shift over a unit length.
    #[inline]
    fn peak(&self) -> f64 {
        2.0 / (0.5 - self.ramp)
    }

    /// The fraction reached and its two derivatives, at `u` up to a half.
    #[inline]
    fn first_half(&self, u: f64) -> [f64; 3] {
        let peak = self.peak();
        let ramp = self.ramp;
        let jerk = peak / ramp;
        let held = u - ramp;
        let left = 0.5 - u;
        if u <= ramp {
            [jerk * u * u * u / 6.0, jerk * u * u / 2.0, jerk * u]
        } else if left >= ramp {
            [
                peak * (ramp * ramp / 3.0 + ramp * held + held * held) / 2.0,
                peak * (ramp / 2.0 + held),
                peak,
            ]
        } else {
            [
                0.5 - 2.0 * left + jerk * left * left * left / 6.0,
                2.0 - jerk * left * left / 2.0,
                jerk * left,
            ]
        }
    }
}

/// The offset along lines that continue one another: that of the nearest line outside them.
#[inline]
pub(crate) fn along(lines: &[ShiftLine], station: f64) -> Option<Lateral> {
    lines.iter().find(|line| station < line.end).or(lines.last()).map(|line| line.at(station))
}

/// Fails unless each line starts after the one before, at its offset.
pub(crate) fn check_chain(lines: &[ShiftLine]) -> Result<(), Error> {
    let is_broken = |pair: &&[ShiftLine]| {
        pair[1].start < pair[0].end || (pair[1].from - pair[0].to).abs() > 1e-9
    };
    lines.windows(2).find(is_broken).map_or(Ok(()), |pair| Err(Error::Discontinuous(pair[1].start)))
}
