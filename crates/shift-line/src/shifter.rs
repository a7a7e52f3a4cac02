//! Applying shift lines to a path.

use path_core::check::check_range;
use path_core::{Path, PathPoint};

use crate::line::{along, check_chain};
use crate::relations::MAX_OFFSET;
use crate::{Error, Lateral, ShiftLine};

/// A shifted path that advances less than this for each metre of the original has folded up.
const LEAST_ADVANCE: f64 = 0.01;

/// A base offset, and the lines that change it from there on. The default shifts nothing.
///
/// ```
/// use shift_line::{ShiftLine, Shifter};
///
/// let mut shifter = Shifter::default();
/// shifter.push(ShiftLine::new(10.0..50.0, 0.0, 2.0)?)?;
/// assert!(shifter.push(ShiftLine::new(60.0..90.0, 0.0, 1.0)?).is_err(), "it does not start at 2 m");
/// shifter.pass(55.0);
/// assert_eq!((shifter.base(), shifter.lines().len()), (2.0, 0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Shifter {
    base: f64,
    lines: Vec<ShiftLine>,
}

impl Shifter {
    /// A shifter that holds the offset `base`.
    ///
    /// # Errors
    /// If the offset is out of range.
    pub fn new(base: f64) -> Result<Self, Error> {
        check_range("base", base, -MAX_OFFSET..=MAX_OFFSET)?;
        Ok(Self { base, lines: Vec::new() })
    }

    /// A shifter with `lines`, such as [`merge`](crate::merge) gives, that starts at the offset of the first.
    ///
    /// ```
    /// use shift_line::{ShiftLine, Shifter, merge};
    ///
    /// let round_two = [ShiftLine::out_and_back(50.0..60.0, 1.0, 30.0)?, ShiftLine::out_and_back(70.0..80.0, 2.0, 30.0)?];
    /// let shifter = Shifter::from_lines(merge(&round_two)?)?;
    /// assert_eq!([0.0, 75.0, 120.0].map(|station| shifter.at(station).offset), [0.0, 2.0, 0.0]);
    /// # Ok::<(), shift_line::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the lines do not continue one another.
    pub fn from_lines(lines: Vec<ShiftLine>) -> Result<Self, Error> {
        check_chain(&lines)?;
        Ok(Self { base: lines.first().map_or(0.0, ShiftLine::from), lines })
    }

    /// The offset before the first line.
    pub fn base(&self) -> f64 {
        self.base
    }

    /// The lines that have not been passed.
    pub fn lines(&self) -> &[ShiftLine] {
        &self.lines
    }

    /// The offset after the last line.
    pub fn last_offset(&self) -> f64 {
        self.lines.last().map_or(self.base, ShiftLine::to)
    }

    /// Adds a line, which has to start after the last one and at [`Shifter::last_offset`].
    ///
    /// # Errors
    /// If it does not. The shifter is then as it was.
    pub fn push(&mut self, line: ShiftLine) -> Result<(), Error> {
        let holding = ShiftLine::plain(f64::MIN, f64::MIN, self.base, self.base);
        check_chain(&[self.lines.last().copied().unwrap_or(holding), line])?;
        self.lines.push(line);
        Ok(())
    }

    /// Keeps only the first `count` lines.
    pub fn truncate(&mut self, count: usize) {
        self.lines.truncate(count);
    }

    /// Folds the lines that end before `station` into the base offset.
    pub fn pass(&mut self, station: f64) {
        let passed = self.lines.partition_point(|line| line.end <= station);
        self.base = self.lines.drain(..passed).next_back().map_or(self.base, |line| line.to);
    }

    /// The offset at `station`.
    #[inline]
    pub fn at(&self, station: f64) -> Lateral {
        along(&self.lines, station).unwrap_or(Lateral { offset: self.base, ..Lateral::default() })
    }

    /// As [`Shifter::apply`], with a point every `spacing` metres, so that no shift is lost between
    /// the points of a sparse path.
    ///
    /// # Errors
    /// As [`Shifter::apply`] and [`Path::resampled`].
    pub fn apply_resampled(&self, path: &Path, spacing: f64) -> Result<Path, Error> {
        self.apply(&path.resampled(path.start()..path.end(), spacing)?)
    }

    /// `path` with each point moved along its normal. Stations, stops and limits stay; headings
    /// and curvature are those of the shifted curve, whatever the spacing of the points.
    /// It adds no point: see [`Shifter::apply_resampled`].
    ///
    /// # Errors
    /// If a shift reaches the centre of one of the path's bends.
    pub fn apply(&self, path: &Path) -> Result<Path, Error> {
        let mut points = path.points().to_vec();
        // Most of a path lies before the first line or beyond the last.
        let from = self.lines.first().map_or(f64::MAX, |line| line.start);
        let to = self.lines.last().map_or(f64::MIN, |line| line.end);
        let is_moved = |point: &&mut PathPoint| {
            (self.base != 0.0 || point.station >= from)
                && (self.last_offset() != 0.0 || point.station <= to)
        };
        for point in points.iter_mut().filter(is_moved) {
            *point = self.shifted(point)?;
        }
        Ok(path.reshaped(points)?)
    }

    #[inline]
    fn shifted(&self, point: &PathPoint) -> Result<PathPoint, Error> {
        let Lateral { offset, slope, bend } = self.at(point.station);
        if offset == 0.0 && slope == 0.0 {
            return Ok(*point);
        }
        let advance = 1.0 - point.curvature * offset;
        if advance < LEAST_ADVANCE {
            return Err(Error::PastCentre(point.station));
        }
        let tangent = point.direction * advance + point.normal() * slope;
        let rate = tangent.norm();
        let turn = point.curvature * (advance * advance + 2.0 * slope * slope) + advance * bend;
        Ok(PathPoint::new(point.beside(offset), tangent / rate, turn / rate.powi(3), point.station))
    }
}
