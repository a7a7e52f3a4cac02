//! The curve that is fitted: knots that are about evenly spaced along it.

use std::ops::Range;

use path_core::internal::{length, through};
use path_core::{Error, Path, PathPoint, Point, Vector};

use crate::fit::Limits;
use crate::fit::trace::Trace;

/// The fewest segments of a curve.
const LEAST_SEGMENTS: f64 = 4.0;
/// The first guess is averaged over about this share of the least radius, either way.
const BLUR: f64 = 0.5;

pub(super) struct Curve(Path);

impl Curve {
    /// The line through the samples that are `grain` metres apart, blurred. Each sample gets its station on it.
    pub(super) fn guess(trace: &mut Trace, grain: f64, limits: Limits) -> Result<Self, Error> {
        let mut corners: Vec<Point> = Vec::new();
        let mut station = 0.0;
        let count = trace.samples.len();
        for (index, sample) in trace.samples.iter_mut().enumerate() {
            let distance = corners.last().map(|last| (sample.position - last).norm());
            sample.station = station + distance.unwrap_or(0.0);
            if distance.is_none_or(|distance| distance >= grain || index + 1 == count) {
                corners.push(sample.position);
                station = sample.station;
            }
        }
        // A last piece that is shorter than the grain may point anywhere.
        if corners.len() > 2 && length(&corners[corners.len() - 2..]) < grain {
            corners.remove(corners.len() - 2);
        }
        let line = Path::from_points(&corners)?;
        let segments = (line.end() / limits.spacing).ceil().max(LEAST_SEGMENTS);
        let stations = (0..=segments as usize).map(|k| line.end() * k as f64 / segments);
        let even = Self(line.reshaped(stations.map(|station| line.at(station)).collect())?);
        let mut positions = even.positions();
        let passes = 2.0 * (BLUR * (limits.radius / limits.spacing).min(20.0)).powi(2);
        for _ in 0..passes as usize {
            let before = positions.clone();
            for (position, near) in positions[1..].iter_mut().zip(before.windows(3)) {
                *position += ((near[0] - near[1]) + (near[2] - near[1])) / 4.0;
            }
        }
        even.with_positions(&positions, trace)
    }

    pub(super) fn path(&self) -> &Path {
        &self.0
    }

    pub(super) fn positions(&self) -> Vec<Point> {
        self.0.points().iter().map(|point| point.position).collect()
    }

    /// The mean distance between its knots.
    pub(super) fn spacing(&self) -> f64 {
        (self.0.end() - self.0.start()) / (self.0.points().len() - 1) as f64
    }

    pub(super) fn knot_near(&self, station: f64) -> usize {
        let points = self.0.points();
        let next =
            points.partition_point(|point| point.station < station).clamp(1, points.len() - 1);
        next - usize::from(station < points[next - 1].station.midpoint(points[next].station))
    }

    /// The same curve over `stations`, with its knots at most `spacing` apart.
    pub(super) fn evenly_over(&self, stations: Range<f64>, spacing: f64) -> Result<Self, Error> {
        let whole = self.0.start()..self.0.end();
        let Range { start, end } = if stations.is_empty() { whole } else { stations };
        let segments = ((end - start) / spacing).ceil().max(LEAST_SEGMENTS);
        let on_arc = |k: usize| {
            let mut point = self.0.at(start + (end - start) * k as f64 / segments);
            let [from, to] =
                [0, 1].map(|i| self.0.stretch(point.station..point.station)[i].station);
            // A path is straight between its points, and the curve is not.
            let sag =
                point.curvature * ((point.station - from) * (to - point.station)).max(0.0) / 2.0;
            point.position = point.beside(-sag);
            point
        };
        let mut points: Vec<PathPoint> = (0..=segments as usize).map(on_arc).collect();
        through(&mut points);
        Ok(Self(Path::from_path_points(points)?))
    }

    /// With each knot moved along its normal. The samples keep their places on it.
    pub(super) fn moved(&self, moves: &[f64], trace: &mut Trace) -> Result<Self, Error> {
        let knots = self.0.points().iter().zip(moves);
        let positions: Vec<Point> = knots.map(|(knot, &by)| knot.beside(by)).collect();
        self.with_positions(&positions, trace)
    }

    fn with_positions(&self, positions: &[Point], trace: &mut Trace) -> Result<Self, Error> {
        let least = self.spacing() / 1000.0;
        let mut points: Vec<PathPoint> = Vec::with_capacity(positions.len());
        for &position in positions {
            let after =
                |last: &PathPoint| last.station + (position - last.position).norm().max(least);
            points.push(PathPoint::new(
                position,
                Vector::x(),
                0.0,
                points.last().map_or(0.0, after),
            ));
        }
        through(&mut points);
        for sample in &mut trace.samples {
            let knot = self.knot_near(sample.station);
            sample.station += points[knot].station - self.0.points()[knot].station;
        }
        Ok(Self(Path::from_path_points(points)?))
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;
    use crate::fit::check;

    /// The place `angle` round a circle about the origin.
    fn on_circle(radius: f64, angle: f64) -> Point {
        Point::new(radius * angle.cos(), radius * angle.sin())
    }

    /// Two radians of a circle to the left, in 20 segments.
    fn arc(radius: f64) -> Curve {
        let points: Vec<Point> = (0..=20).map(|k| on_circle(radius, 0.1 * f64::from(k))).collect();
        Curve(Path::from_points(&points).unwrap())
    }

    /// A trace with one sample for each knot of `curve`, `offset` to its left.
    fn beside(curve: &Curve, offset: f64) -> Trace {
        let knots = curve.path().points();
        let mut trace =
            Trace::new(&knots.iter().map(|knot| knot.beside(offset)).collect::<Vec<_>>(), 99.0);
        for (sample, knot) in trace.samples.iter_mut().zip(knots) {
            sample.station = knot.station;
        }
        trace
    }

    #[test]
    fn the_first_guess_is_blurred_over_half_of_the_least_radius() {
        // Each pass of the 1-2-1 filter adds half a knot squared to the variance.
        for (radius, passes) in [(4.0, 8), (6.0, 18), (10.0, 50)] {
            let corner = [[0.0, 0.0], [64.0, 0.0], [64.0, 64.0]].map(Point::from);
            let limits = Limits { radius, distance: 1.0, spacing: 1.0 };
            let curve = Curve::guess(&mut Trace::new(&corner, 0.5), 0.1, limits).unwrap();
            // The mean of the positive part of a centred binomial distribution.
            let middle: f64 = (1..=passes).map(|i| 1.0 - 0.5 / f64::from(i)).product();
            let cut = f64::from(passes) * middle / 2.0;
            assert_abs_diff_eq!(curve.positions()[64], Point::new(64.0 - cut, cut), epsilon = 1e-9);
        }
    }

    #[test]
    fn the_nearest_knot_changes_half_way_and_is_an_end_beyond_the_ends() {
        let curve = arc(10.0);
        let knots =
            [-5.0, 0.49, 0.51, 7.0, 7.49, 7.51, 30.0].map(|k| curve.knot_near(k * curve.spacing()));
        assert_eq!(knots, [0, 0, 1, 7, 7, 8, 20]);
    }

    #[test]
    fn new_knots_lie_evenly_on_the_arc_and_not_on_its_chords() {
        let curve = arc(10.0);
        let chord = curve.spacing();
        let even = curve.evenly_over(5.0 * chord..15.0 * chord, 0.41).unwrap().positions();
        assert_eq!(even.len(), 26);
        for (k, position) in (0..).zip(even) {
            assert_abs_diff_eq!(
                position,
                on_circle(10.0, 0.5 + 0.04 * f64::from(k)),
                epsilon = 1e-3
            );
        }
    }

    #[test]
    fn samples_keep_their_knots_when_the_curve_moves() {
        let curve = arc(10.0);
        let mut trace = beside(&curve, 0.0);
        let inner = curve.moved(&[2.0; 21], &mut trace).unwrap();
        assert_abs_diff_eq!(inner.positions()[10], on_circle(8.0, 1.0), epsilon = 1e-9);
        let stations: Vec<f64> = trace.samples.iter().map(|sample| sample.station).collect();
        for pair in stations[1..20].windows(2) {
            assert_abs_diff_eq!(pair[1] - pair[0], 16.0 * 0.05_f64.sin(), epsilon = 1e-9);
        }
    }

    #[test]
    fn a_curve_passes_the_check_only_within_both_limits() {
        let limits = Limits { radius: 5.0, distance: 0.5, spacing: 0.5 };
        let checked =
            |radius: f64, offset: f64| check(&arc(radius), &beside(&arc(radius), offset), limits);
        assert_eq!(checked(5.05, 0.49), Ok(()));
        let sharp = checked(4.95, 0.49);
        let far = checked(5.05, -0.51);
        assert!(
            matches!(sharp, Err(crate::Error::TooSharp { radius, .. }) if (radius - 4.95).abs() < 0.01)
        );
        assert!(
            matches!(far, Err(crate::Error::TooFar { distance, .. }) if (distance - 0.51).abs() < 1e-9)
        );
    }
}
