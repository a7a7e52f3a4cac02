//! One cycle of the band: lay it out, solve, validate, join.

use banded_qp::{Problem, Report, Solver};
use path_core::check::Validate;
use path_core::internal::{fade, through};
use path_core::{Misuse, Path, PathPoint, Point, Stop, StopReason};

use crate::Params;
use crate::formulate::formulate;

/// Points held at the start, and at the goal. Two hold the heading as well as the place.
const HELD: usize = 2;
/// The solver's result may pass the clearance by this much, in metres.
const TOLERANCE: f64 = 1e-4;
/// The last result is the same path only where it is within this of a point's normal, in metres.
const SAME_PLACE: f64 = 0.02;
/// A result that bends more sharply than this, in 1/m, has not been made a path for any road vehicle.
const ROUGH: f64 = 1.0;

/// Malformed input, or waypoints that no path fits.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter is out of range, or the path is too long for the spacing.
    #[error(transparent)]
    Input(#[from] path_core::Error),
    /// The steerable path that was found is further from the waypoints than is allowed.
    #[error("near waypoint {waypoint} a path that can be steered is {distance:.2} m away")]
    #[non_exhaustive]
    TooFar {
        /// The worst place.
        position: Point,
        /// The index of the waypoint that is nearest to that, along the line through them.
        waypoint: usize,
        /// How far it is there, in metres.
        distance: f64,
    },
    /// No curve near the waypoints can be steered, as where they turn back on themselves.
    #[error("near waypoint {waypoint} the path bends too sharply, with a radius of {radius:.2} m")]
    #[non_exhaustive]
    TooSharp {
        /// The sharpest place.
        position: Point,
        /// The index of the waypoint that is nearest to that, along the line through them.
        waypoint: usize,
        /// The radius that is left there, in metres.
        radius: f64,
    },
    /// The solver failed before a path that fits was found. One may exist.
    #[error("the solver failed before a path was found")]
    #[non_exhaustive]
    NotSolved {
        /// What it did, unless it refused the problem.
        solve: Option<Report>,
    },
}

/// The result of one cycle.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Output {
    /// The whole path, with a point at every multiple of `delta_arc_length`.
    pub path: Path,
    /// False if a result of the solver was refused, so that beyond `smoothed_until` the path has the input's shape.
    pub is_smoothed: bool,
    /// The station up to which it is smoothed: the path's start if none of it is. Beyond that it joins the input.
    pub smoothed_until: f64,
    /// What the solver did last.
    pub solve: Option<Report>,
    /// What it did for each QP: one in a cycle, and one for each window of [`ElasticBand::plan_whole`].
    pub solves: Vec<Report>,
    /// Set where the smoothed stretch still has a radius under 1 m. See [`fit`](crate::fit).
    pub misuse: Option<Misuse>,
}

impl Output {
    pub(crate) fn new(path: Path, smoothed: usize, solve: Option<Report>) -> Self {
        let points = &path.points()[..smoothed];
        let rough = points.iter().find(|point| point.curvature.abs() > ROUGH);
        Self {
            is_smoothed: smoothed > 0,
            smoothed_until: points.last().map_or(path.start(), |point| point.station),
            solve,
            solves: Vec::from_iter(solve),
            misuse: rough.map(|point| Misuse::rough_path(point.station)),
            path,
        }
    }
}

/// The smoothing stage. It remembers its last result, so that the band does not move when the
/// path's start does.
///
/// ```
/// use elastic_band::path_core::{Path, Point};
///
/// let path = Path::from_points(&[Point::new(0.0, 0.0), Point::new(60.0, 0.0), Point::new(200.0, 40.0)])?;
/// let mut band = elastic_band::ElasticBand::new(Default::default())?;
/// let first = band.plan(&path.ahead_of(20.0, 120.0)?)?.path;
/// let later = band.plan(&path.ahead_of(58.0, 120.0)?)?.path;
/// assert!((later.at(60.0).position - first.at(60.0).position).norm() < 1e-3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct ElasticBand {
    params: Params,
    problem: Problem,
    solver: Solver,
    /// The station and position of each point of the last band.
    last: Vec<(f64, Point)>,
}

impl ElasticBand {
    /// A band with no memory.
    ///
    /// # Errors
    /// If a parameter is out of range.
    pub fn new(params: Params) -> Result<Self, Error> {
        params.check()?;
        Ok(Self {
            solver: Solver::new(params.solver),
            params,
            problem: Problem::default(),
            last: Vec::new(),
        })
    }

    /// Smooths the first `num_points` of `path`. Its start stays, and so does its end if that is a goal.
    ///
    /// # Errors
    /// If the path is too long for the spacing. A result that is refused is no error: see [`Output::is_smoothed`].
    pub fn plan(&mut self, path: &Path) -> Result<Output, Error> {
        self.plan_with(path, |solution| solution)
    }

    /// Smooths all of `path`, `num_points` at a time, so that the time grows with its length. It
    /// starts afresh, and leaves no memory.
    ///
    /// ```
    /// use elastic_band::path_core::{Path, Point};
    ///
    /// let corners = [(0.0, 0.0), (900.0, 0.0), (1200.0, 100.0)].map(|(x, y)| Point::new(x, y));
    /// let path = Path::from_points(&corners)?;
    /// let output = elastic_band::ElasticBand::new(Default::default())?.plan_whole(&path)?;
    /// assert_eq!(output.smoothed_until, path.end());
    /// assert!(output.path.at(900.0).curvature < path.at(900.0).curvature / 2.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`ElasticBand::plan`]. Where a result is refused, the rest has the input's shape, and
    /// [`Output::is_smoothed`] is false.
    pub fn plan_whole(&mut self, path: &Path) -> Result<Output, Error> {
        self.plan_whole_with(path, |solution| solution)
    }

    fn plan_whole_with(
        &mut self,
        path: &Path,
        receive: impl Fn(&[f64]) -> &[f64],
    ) -> Result<Output, Error> {
        let sampled = path.resampled(path.start()..path.end(), self.params.delta_arc_length)?;
        let mut points = sampled.points().to_vec();
        let count = self.params.num_points;
        let mut smoothed = 0;
        let mut solves = Vec::new();
        self.reset();
        for first in (0..points.len()).step_by(count / 2) {
            let end = (first + count + HELD).min(points.len());
            let mut window = Path::from_path_points(sampled.points()[first..end].to_vec())?;
            if let Some(goal) = path.goal() {
                window.add_stop(Stop::new(goal, StopReason::Goal))?;
            }
            let output = self.plan_with(&window, &receive)?;
            solves.extend(output.solve);
            if !output.is_smoothed {
                break;
            }
            for point in &mut points[first..end] {
                point.position = output.path.at(point.station).position;
            }
            smoothed = (first + count).min(end);
            if smoothed == points.len() {
                break;
            }
        }
        self.reset();
        through(&mut points);
        let is_smoothed = smoothed == points.len();
        let output = Output::new(sampled.reshaped(points)?, smoothed, solves.last().copied());
        Ok(Output { is_smoothed, solves, ..output })
    }

    /// Forgets the last result.
    pub fn reset(&mut self) {
        self.last.clear();
        self.solver.reset();
    }

    /// Smooths with `params` from the next cycle on. The band's start stays where it was.
    ///
    /// # Errors
    /// If a parameter is out of range. The stage is then as it was.
    pub fn set_params(&mut self, params: Params) -> Result<(), Error> {
        if params != self.params {
            let fresh = Self::new(params)?;
            *self = Self { last: std::mem::take(&mut self.last), ..fresh };
        }
        Ok(())
    }

    /// The quadratic program of the last cycle.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// `receive` takes the solver's result, so that a test can spoil it.
    fn plan_with(
        &mut self,
        path: &Path,
        receive: impl Fn(&[f64]) -> &[f64],
    ) -> Result<Output, Error> {
        let sampled = path.resampled(path.start()..path.end(), self.params.delta_arc_length)?;
        let mut points = sampled.points().to_vec();
        let count = points.len().min(self.params.num_points);
        // Normals and curvature at the band's own spacing, so that the input's does not matter.
        through(&mut points);
        points[0] = sampled.points()[0];
        let ends_at_goal =
            count == points.len() && path.goal().is_some_and(|goal| goal <= path.end() + TOLERANCE);
        let held = self.carry_over(&points);
        let fixed = |k: usize| {
            if ends_at_goal && k + HELD >= count { Some(0.0) } else { held.get(k).copied() }
        };
        formulate(&mut self.problem, &points, count, fixed, &self.params);
        let solve = self.solver.solve(&self.problem).ok();
        let offsets = receive(self.solver.solution());
        let in_range = |offset: &f64| offset.abs() <= self.params.clearance_for_smooth + TOLERANCE;
        if solve.is_some() && offsets.len() == count && offsets.iter().all(in_range) {
            displace(&mut points, offsets, self.params.clearance_for_smooth);
            if let Ok(path) = sampled.reshaped(points) {
                self.last.clear();
                self.last.extend(
                    path.points()[..count].iter().map(|point| (point.station, point.position)),
                );
                return Ok(Output::new(path, count, solve));
            }
        }
        self.solver.reset();
        Ok(Output::new(sampled, 0, solve))
    }

    /// Moves the solver's memory on to the new start. Returns the moves that keep the first points
    /// where the last band had them: none if the path is another one.
    fn carry_over(&mut self, points: &[PathPoint]) -> Vec<f64> {
        let passed =
            self.last.partition_point(|(station, _)| *station < points[0].station - TOLERANCE);
        self.solver.shift(passed);
        let clearance = self.params.clearance_for_smooth;
        let offset = |k: usize| {
            let away = self.last_at(points[k].station)? - points[k].position;
            let offset = away.dot(&points[k].normal());
            // At a corner, the normal turns as the points beside it change.
            let is_same = away.dot(&points[k].direction).abs() <= SAME_PLACE + offset.abs() / 2.0
                && offset.abs() <= clearance + SAME_PLACE;
            is_same.then_some(offset.clamp(-clearance, clearance))
        };
        // A first segment that is shorter than the spacing does not hold the heading.
        let spaced = points[0].station + self.params.delta_arc_length - TOLERANCE;
        let held = (points.partition_point(|point| point.station < spaced) + 1).min(points.len());
        (0..held).map(offset).collect::<Option<_>>().unwrap_or_else(|| vec![0.0; HELD])
    }

    /// The last band's place at `station`, which need not be that of one of its points.
    fn last_at(&self, station: f64) -> Option<Point> {
        let next = self.last.partition_point(|(own, _)| *own < station).max(1);
        let (from, start) = *self.last.get(next - 1)?;
        let (to, end) = *self.last.get(next)?;
        (station >= from - TOLERANCE).then(|| start.lerp(&end, (station - from) / (to - from)))
    }
}

/// Moves the first points by `offsets`, and fades the last offset out over those that follow.
fn displace(points: &mut [PathPoint], offsets: &[f64], clearance: f64) {
    let last = offsets.len() - 1;
    let end = points[last].station;
    let slope = (offsets[last] - offsets[last - 1]) / (end - points[last - 1].station);
    let slope = limit_slope(slope, offsets[last], &points[last..], clearance);
    for (k, point) in points.iter_mut().enumerate() {
        let offset = offsets
            .get(k)
            .copied()
            .unwrap_or_else(|| fade(offsets[last], slope, point.station - end));
        point.position = point.beside(offset);
    }
    through(points);
}

/// The slope nearest to `slope` with which `offset`, at the first of `tail`, fades out within `clearance`.
fn limit_slope(mut slope: f64, offset: f64, tail: &[PathPoint], clearance: f64) -> f64 {
    let clearance = clearance.max(offset.abs());
    for point in &tail[1..] {
        // The faded offset is linear in the slope.
        let distance = point.station - tail[0].station;
        let level = fade(offset, 0.0, distance);
        let gain = fade(0.0, 1.0, distance);
        if gain <= 0.0 {
            break;
        }
        slope = slope.max((-clearance - level) / gain).min((clearance - level) / gain);
    }
    slope
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    #[test]
    fn a_whole_path_that_is_refused_part_way_is_not_smoothed_and_has_every_report() {
        let path = Path::from_points(&[Point::new(0.0, 0.0), Point::new(290.0, 0.0)]).unwrap();
        let mut band = ElasticBand::new(Params::default()).unwrap();
        for (refused, expected) in
            [(1, (false, 0.0, 1)), (3, (false, 149.0, 3)), (9, (true, 290.0, 5))]
        {
            let windows = Cell::new(0);
            let output = band.plan_whole_with(&path, |solution| {
                windows.set(windows.get() + 1);
                if windows.get() == refused { &[] } else { solution }
            });
            let Output { is_smoothed, smoothed_until, solves, .. } = output.unwrap();
            assert_eq!((is_smoothed, smoothed_until, solves.len()), expected);
        }
    }

    #[test]
    fn a_wild_result_never_leaves_and_is_not_remembered() {
        let points = [Point::new(0.0, 0.0), Point::new(20.0, 0.0), Point::new(36.0, 12.0)];
        let path = Path::from_points(&points).unwrap();
        let expected = ElasticBand::new(Params::default()).unwrap().plan(&path).unwrap().path;
        for wild in [&[f64::NAN; 41], &[7.0; 41], &[f64::INFINITY; 41]] {
            let mut band = ElasticBand::new(Params::default()).unwrap();
            let refused = band.plan_with(&path, |solution| &wild[..solution.len()]).unwrap();
            assert!(!refused.is_smoothed);
            assert_eq!(refused.path.at(20.0).position, points[1]);
            assert_eq!(band.plan(&path).unwrap().path, expected);
        }
    }
}
