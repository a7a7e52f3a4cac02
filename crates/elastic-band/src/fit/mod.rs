//! From rough waypoints to a path that can be steered.

mod curve;
mod formulate;
mod trace;

use banded_qp::{Problem, Solver, Status};
use path_core::check::{check_point, check_range};
use path_core::internal::length;
use path_core::{MAX_PATH_LENGTH, Path, Point, Vehicle};

use crate::Error;
use crate::fit::curve::Curve;
use crate::fit::formulate::formulate;
use crate::fit::trace::Trace;

/// The curve has this many knots in the vehicle's least radius.
const KNOTS_IN_RADIUS: f64 = 6.0;
/// The most knots: about a gigabyte of memory.
const MOST_KNOTS: f64 = 2e6;
/// The most QPs for one first guess.
const MOST_ROUNDS: usize = 40;
/// A curve that moves by less than this share of the allowed distance, and of its spacing, has settled.
const SETTLED: f64 = 0.05;

/// What a fit keeps to, in metres.
#[derive(Debug, Clone, Copy)]
struct Limits {
    radius: f64,
    distance: f64,
    spacing: f64,
}

/// A smooth path that `vehicle` can steer, through rough `waypoints`: a noisy trace, sparse corners,
/// repeated points, or the staircase of a search on a grid.
///
/// No point of the path is more than `max_distance` metres from the line through the waypoints, and
/// no point of that line is further from the path. Its ends are drawn to the first and the last
/// waypoint, and it has its goal at its end. Time and memory grow with its length.
///
/// ```
/// use elastic_band::path_core::{Point, Vehicle};
/// use elastic_band::{Error, fit};
///
/// let stairs: Vec<_> = (0..80).map(|k| Point::new(((k + 1) / 2).into(), (k / 2).into())).collect();
/// let path = fit(&stairs, &Vehicle::default(), 0.8)?;
/// assert!(path.points().iter().all(|point| point.curvature.abs() < 0.05));
///
/// let corner = [(0.0, 0.0), (30.0, 0.0), (30.0, 30.0)].map(|(x, y)| Point::new(x, y));
/// assert!(matches!(fit(&corner, &Vehicle::default(), 0.2), Err(Error::TooFar { .. })));
/// # Ok::<(), Error>(())
/// ```
///
/// # Errors
/// [`Error::TooFar`] or [`Error::TooSharp`], with the place, if it finds no such path. The search is
/// local, so it does not invent a loop to turn round in. [`Error::NotSolved`] if the solver fails first.
/// [`Error::Input`] if a waypoint or a dimension is
/// malformed, under two waypoints are distinct, or `max_distance` is not between 1 cm and 100 m.
pub fn fit(waypoints: &[Point], vehicle: &Vehicle, max_distance: f64) -> Result<Path, Error> {
    vehicle.validate()?;
    check_range("max_distance", max_distance, 0.01..=100.0)?;
    for (index, &point) in waypoints.iter().enumerate() {
        check_point(index, point)?;
    }
    let radius = 1.0 / vehicle.max_curvature();
    let spacing = (radius / KNOTS_IN_RADIUS).clamp(0.01, 0.8);
    let longest = MAX_PATH_LENGTH.min(MOST_KNOTS * spacing);
    check_range("path length", length(waypoints), 0.0..=longest)?;
    let limits = Limits { radius, distance: max_distance, spacing };

    // The first guess leaves out all that may be noise. Failing that, only what is smaller than a turn.
    let noise = 2.0 * max_distance;
    let coarse = fit_from(waypoints, limits, noise, formulate);
    if coarse.is_err() && noise > radius {
        return fit_from(waypoints, limits, radius, formulate);
    }
    coarse
}

/// The fit from a first guess that has no detail smaller than `grain` metres.
/// `formulate` states each round, so that a test can spoil it.
fn fit_from(
    waypoints: &[Point],
    limits: Limits,
    grain: f64,
    formulate: impl Fn(&mut Problem, &Curve, &Trace, Limits),
) -> Result<Path, Error> {
    let mut trace = Trace::new(waypoints, limits.spacing / 2.0);
    let mut curve = Curve::guess(&mut trace, grain, limits)?;
    let mut problem = Problem::default();
    let mut solver = Solver::default();
    trace.project(curve.path());
    for _ in 0..MOST_ROUNDS {
        curve = curve.evenly_over(trace.stations(limits.distance / 4.0), limits.spacing)?;
        formulate(&mut problem, &curve, &trace, limits);
        let solve = solver.solve(&problem).ok();
        if solve.is_none_or(|report| report.status != Status::Solved) {
            if check(&curve, &trace, limits).is_err() {
                return Err(Error::NotSolved { solve });
            }
            break;
        }
        let moves = solver.solution();
        curve = curve.moved(moves, &mut trace)?;
        trace.project(curve.path());
        let least = SETTLED * limits.distance.min(limits.spacing);
        if moves.iter().all(|by| by.abs() < least) && check(&curve, &trace, limits).is_ok() {
            break;
        }
    }
    check(&curve, &trace, limits)?;
    Ok(Path::from_points(&curve.positions())?)
}

fn check(curve: &Curve, trace: &Trace, limits: Limits) -> Result<(), Error> {
    let points = curve.path().points().iter();
    let sharpest = points.max_by(|a, b| a.curvature.abs().total_cmp(&b.curvature.abs()));
    if let Some(point) = sharpest
        && point.curvature.abs() * limits.radius > 1.0
    {
        let waypoint = trace.waypoint_at(point.station);
        return Err(Error::TooSharp {
            position: point.position,
            waypoint,
            radius: 1.0 / point.curvature.abs(),
        });
    }
    let furthest = trace.ties(curve).max_by(|a, b| a.away.norm().total_cmp(&b.away.norm()));
    match furthest {
        Some(tie) if tie.away.norm() > limits.distance => {
            let position = curve.path().points()[tie.knot].position;
            Err(Error::TooFar { position, waypoint: tie.waypoint, distance: tie.away.norm() })
        }
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_of_the_solver_blames_no_waypoint_and_keeps_a_curve_that_fits() {
        let limits = Limits { radius: 4.0, distance: 1.0, spacing: 0.6 };
        let contradict = |problem: &mut Problem, curve: &Curve, trace: &Trace, limits: Limits| {
            formulate(problem, curve, trace, limits);
            problem.add_hard_row(3, [1.0], 50.0, f64::INFINITY);
        };
        let fit_to = |x: f64, y: f64| {
            let waypoints = [Point::origin(), Point::new(30.0, 0.0), Point::new(x, y)];
            fit_from(&waypoints, limits, 2.0, contradict)
        };
        assert!(fit_to(60.0, 0.0).is_ok());
        let error = fit_to(20.0, 30.0).unwrap_err();
        assert!(matches!(error, Error::NotSolved { solve: Some(_) }), "{error}");
    }
}
