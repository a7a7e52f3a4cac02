//! Tidying merged lines into few, calm shifts.

use std::ops::{Range, RangeInclusive};

use path_core::check::check_range;

use crate::line::{along, check_chain};
use crate::relations::MAX_OFFSET;
use crate::{Error, ShiftLine};

/// Offsets closer than this, in metres, are the same.
const SAME_OFFSET: f64 = 1e-9;

/// The offsets that are acceptable along a stretch, such as beside an obstacle.
///
/// ```
/// use shift_line::{Requirement, ShiftLine};
///
/// // Beside a parked car, the path has to be 1.5 to 3 m to the left.
/// let beside = Requirement::checked(60.0..70.0, 1.5..=3.0)?;
/// assert_eq!(beside.shortfall(&[ShiftLine::new(10.0..50.0, 0.0, 1.0)?]), 0.5);
/// # Ok::<(), shift_line::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Requirement {
    /// Where.
    pub stations: Range<f64>,
    /// From the rightmost to the leftmost.
    pub offsets: RangeInclusive<f64>,
}

impl Requirement {
    /// A requirement from its parts.
    ///
    /// # Errors
    /// If either range ends before it starts, or is NaN. No lines could meet it, and it would hold back no filter.
    pub fn checked(stations: Range<f64>, offsets: RangeInclusive<f64>) -> Result<Self, Error> {
        check_range("last station", stations.end, stations.start..=f64::INFINITY)?;
        check_range("leftmost offset", *offsets.end(), *offsets.start()..=f64::INFINITY)?;
        Ok(Self::new(stations, offsets))
    }

    /// As [`Requirement::checked`], for ranges that are known to be in order.
    pub const fn new(stations: Range<f64>, offsets: RangeInclusive<f64>) -> Self {
        Self { stations, offsets }
    }

    /// How far `lines` are from meeting it at the worst place, in metres. No lines are no shift.
    pub fn shortfall(&self, lines: &[ShiftLine]) -> f64 {
        // Each line is monotonic, so the extremes are at the ends of the stretch or of a line.
        let between =
            lines.iter().filter(|line| self.stations.contains(&line.end)).map(|line| line.to);
        let ends = [self.stations.start, self.stations.end]
            .map(|s| along(lines, s).unwrap_or_default().offset);
        let misses =
            between.chain(ends).map(|y| (self.offsets.start() - y).max(y - self.offsets.end()));
        misses.fold(0.0, f64::max)
    }
}

/// Four filters over lines that continue one another.
///
/// A filter leaves out any change that would bring the lines further from meeting a
/// [`Requirement`], and never changes the offset that they start from.
///
/// ```
/// use shift_line::{Filter, ShiftLine};
///
/// let lines = [ShiftLine::new(0.0..30.0, 0.0, 1.3)?, ShiftLine::new(40.0..70.0, 1.3, 0.0)?];
/// assert_eq!(Filter::new(&lines, &[])?.quantise(0.5)?.into_lines()[0].to(), 1.5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Filter<'a> {
    lines: Vec<ShiftLine>,
    requirements: &'a [Requirement],
}

impl<'a> Filter<'a> {
    /// Starts filtering `lines`.
    ///
    /// # Errors
    /// If the lines do not continue one another.
    pub fn new(lines: &[ShiftLine], requirements: &'a [Requirement]) -> Result<Self, Error> {
        check_chain(lines)?;
        Ok(Self { lines: lines.to_vec(), requirements })
    }

    /// Rounds each offset that is held to a multiple of `step`, away from the unshifted path and
    /// so away from the obstacle.
    ///
    /// # Errors
    /// If the step is out of range.
    pub fn quantise(self, step: f64) -> Result<Self, Error> {
        check_range("step", step, 1e-6..=MAX_OFFSET)?;
        Ok(self.edit(|lines, i| {
            let level =
                (((lines[i].to.abs() - SAME_OFFSET) / step).ceil() * step).copysign(lines[i].to);
            let is_off = (level - lines[i].to).abs() > SAME_OFFSET && level.abs() <= MAX_OFFSET;
            if is_off { vec![with_level(lines, i, level)] } else { Vec::new() }
        }))
    }

    /// Removes each line that shifts less than `threshold`, in favour of the larger of its two
    /// offsets where that is possible.
    ///
    /// # Errors
    /// If the threshold is negative or NaN.
    pub fn absorb_small(self, threshold: f64) -> Result<Self, Error> {
        check_range("threshold", threshold, 0.0..=MAX_OFFSET)?;
        Ok(self.edit(|lines, i| {
            let line = lines[i];
            if line.shift().abs() >= threshold {
                return Vec::new();
            }
            let hold_earlier = (i + 1 < lines.len()).then(|| with_level(lines, i, line.from));
            let hold_later = (i > 0).then(|| with_level(lines, i - 1, line.to));
            let options = if line.from.abs() > line.to.abs() {
                [hold_earlier, hold_later]
            } else {
                [hold_later, hold_earlier]
            };
            options.into_iter().flatten().collect()
        }))
    }

    /// Makes one line of two that touch, go the same way, and differ in gradient by `tolerance` or less.
    ///
    /// # Errors
    /// If the tolerance is negative or NaN.
    pub fn fuse_similar(self, tolerance: f64) -> Result<Self, Error> {
        check_range("tolerance", tolerance, 0.0..=f64::MAX)?;
        let gradient = |line: &ShiftLine| line.shift() / line.length();
        Ok(self.edit(|lines, i| match &lines[i..] {
            [a, b, rest @ ..]
                if b.start - a.end < 1e-3
                    && a.shift() * b.shift() > 0.0
                    && (gradient(a) - gradient(b)).abs() <= tolerance =>
            {
                vec![
                    [&lines[..i], &[ShiftLine::plain(a.start, b.end, a.from, b.to)], rest].concat(),
                ]
            }
            _ => Vec::new(),
        }))
    }

    /// Removes a return that is followed, within `distance`, by another shift to the same side.
    ///
    /// # Errors
    /// If the distance is negative or NaN.
    pub fn remove_short_returns(self, distance: f64) -> Result<Self, Error> {
        check_range("distance", distance, 0.0..=f64::MAX)?;
        Ok(self.edit(|lines, i| {
            let [back, out, ..] = lines[i..] else { return Vec::new() };
            let sign = back.from.signum();
            let level = (sign * back.from).min(sign * out.to);
            let is_dip = sign * back.to > -SAME_OFFSET && sign * back.to < level - SAME_OFFSET;
            if is_dip && out.start - back.end < distance {
                vec![with_level(lines, i, sign * level)]
            } else {
                Vec::new()
            }
        }))
    }

    /// The lines as they are now.
    pub fn into_lines(self) -> Vec<ShiftLine> {
        self.lines
    }

    /// At each line, takes the first of the proposed versions that does no harm.
    fn edit(mut self, propose: impl Fn(&[ShiftLine], usize) -> Vec<Vec<ShiftLine>>) -> Self {
        let mut index = 0;
        // Only an edit that removes a line steps back, so this many rounds see every line.
        for _ in 0..4 * self.lines.len() {
            if index >= self.lines.len() {
                break;
            }
            let count = self.lines.len();
            if let Some(edited) =
                propose(&self.lines, index).into_iter().find(|lines| self.is_harmless(lines))
            {
                self.lines = edited;
            }
            index = if self.lines.len() < count { index.saturating_sub(1) } else { index + 1 };
        }
        self
    }

    fn is_harmless(&self, edited: &[ShiftLine]) -> bool {
        let start = |lines: &[ShiftLine]| lines.first().map_or(0.0, |line| line.from);
        (start(edited) - start(&self.lines)).abs() <= SAME_OFFSET
            && self
                .requirements
                .iter()
                .all(|r| r.shortfall(edited) <= r.shortfall(&self.lines) + SAME_OFFSET)
    }
}

/// The lines with `level` as the offset after line `index`, without those that then shift nothing.
fn with_level(lines: &[ShiftLine], index: usize, level: f64) -> Vec<ShiftLine> {
    let mut lines = lines.to_vec();
    lines[index].to = level;
    if let Some(next) = lines.get_mut(index + 1) {
        next.from = level;
    }
    lines.retain(|line| line.shift().abs() > SAME_OFFSET / 2.0);
    lines
}
