//! One cycle of the band: lay it out, solve, validate, join.

use banded_qp::{Problem, Report, Solver};
use path_core::check::Validate;
use path_core::internal::{fade, through};
use path_core::{Path, PathPoint, Point};

use crate::Params;
use crate::formulate::formulate;

/// Points held at the start, and at the goal. Two hold the heading as well as the place.
const HELD: usize = 2;
/// The solver's result may pass the clearance by this much, in metres.
const TOLERANCE: f64 = 1e-4;
/// The last result is the same path only where it is within this of a point's normal, in metres.
const SAME_PLACE: f64 = 0.02;

/// Malformed input.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter is out of range, or the path is too long for the spacing.
    #[error(transparent)]
    Input(#[from] path_core::Error),
}

/// The result of one cycle.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Output {
    /// The whole path, with a point at every multiple of `delta_arc_length`.
    pub path: Path,
    /// False if the solver's result was refused, so that `path` has the input's shape.
    pub is_smoothed: bool,
    /// What the solver did.
    pub solve: Option<Report>,
}

/// The smoothing stage. It remembers its last result, so that the band does not move when the
/// path's start does.
///
/// The [crate's page](crate) has an example.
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
            displace(&mut points, offsets);
            if let Ok(path) = sampled.reshaped(points) {
                self.last.clear();
                self.last.extend(
                    path.points()[..count].iter().map(|point| (point.station, point.position)),
                );
                return Ok(Output { path, is_smoothed: true, solve });
            }
        }
        self.solver.reset();
        Ok(Output { path: sampled, is_smoothed: false, solve })
    }

    /// Moves the solver's memory on to the new start. Returns the moves that keep the first points
    /// where the last band had them: none if the path is another one.
    fn carry_over(&mut self, points: &[PathPoint]) -> [f64; HELD] {
        let passed =
            self.last.partition_point(|(station, _)| *station < points[0].station - TOLERANCE);
        self.solver.shift(passed);
        let offset = |k: usize| {
            let away = self.last.get(passed + k)?.1 - points[k].position;
            let is_same = away.dot(&points[k].direction).abs() <= SAME_PLACE;
            Some(away.dot(&points[k].normal())).filter(|y| {
                is_same && y.abs() <= self.params.clearance_for_smooth + TOLERANCE / 2.0
            })
        };
        offset(0).zip(offset(1)).map_or([0.0; HELD], Into::into)
    }
}

/// Moves the first points by `offsets`, and fades the last offset out over those that follow.
fn displace(points: &mut [PathPoint], offsets: &[f64]) {
    let last = offsets.len() - 1;
    let end = points[last].station;
    let slope = (offsets[last] - offsets[last - 1]) / (end - points[last - 1].station);
    for (k, point) in points.iter_mut().enumerate() {
        let offset = offsets
            .get(k)
            .copied()
            .unwrap_or_else(|| fade(offsets[last], slope, point.station - end));
        point.position = point.beside(offset);
    }
    through(points);
}

#[cfg(test)]
mod tests {
    use super::*;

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
