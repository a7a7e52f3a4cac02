//! The trajectory's shape: a uniform cubic B-spline with one control point for each grid station.
//!
//! Position, heading and curvature at a knot depend on three control points only, which keeps the
//! problem banded. Between knots the curvature overshoots only where the control points are unevenly
//! spaced, and the limit at the knots is then lowered to match.

use std::ops::Range;

use path_core::{PathPoint, Point, Vector};

/// The most metres between output points.
const OUTPUT_SPACING: f64 = 1.0;
/// A segment that turns more than this, in radians, is output in thirds, so that its chords stay
/// within a centimetre of it.
const FINE_TURN: f64 = 0.05;
/// Newton steps of a projection. It starts within a metre or two.
const PROJECTION_STEPS: usize = 4;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Spline {
    /// Control point `k` belongs to station `(first + k) * spacing`.
    pub first: i64,
    pub spacing: f64,
    /// At least four.
    pub control: Vec<Point>,
}

/// The spline at a knot, with its derivatives by the knot index.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Knot {
    pub point: PathPoint,
    /// The length of the first derivative.
    pub rate: f64,
    pub second: Vector,
}

impl Knot {
    #[inline(always)]
    fn new(position: Point, first: Vector, second: Vector, station: f64) -> Self {
        let rate = first.norm();
        // Where the spline has no direction it has a cusp, which no vehicle can steer.
        let inverse = 1.0 / rate;
        let (direction, curvature) = if rate > 1e-3 {
            (first * inverse, first.perp(&second) * inverse.powi(3))
        } else {
            (Vector::x(), 1e6)
        };
        Self {
            point: PathPoint::new(position, direction, curvature.clamp(-1e6, 1e6), station),
            rate: rate.max(1e-3),
            second,
        }
    }
}

impl Spline {
    #[inline]
    pub(crate) fn station(&self, k: usize) -> f64 {
        (self.first + k as i64) as f64 * self.spacing
    }

    /// The fractional index of a station.
    #[inline]
    pub(crate) fn index(&self, station: f64) -> f64 {
        station / self.spacing - self.first as f64
    }

    /// Knot `k`, which is neither the first nor the last control point.
    #[inline(always)]
    pub(crate) fn knot(&self, k: usize) -> Knot {
        let back = self.control[k - 1];
        let middle = self.control[k];
        let ahead = self.control[k + 1];
        let second = (ahead - middle) + (back - middle);
        Knot::new(middle + second / 6.0, (ahead - back) / 2.0, second, self.station(k))
    }

    /// The control points that shape the curve within a spacing of knot `k`. An end stands in for those beyond it.
    #[inline]
    pub(crate) fn shape(&self, k: usize) -> [Point; 5] {
        let within = k.checked_sub(2).and_then(|first| self.control[first..].first_chunk());
        within.copied().unwrap_or_else(|| {
            std::array::from_fn(|i| {
                self.control[(k + i).saturating_sub(2).min(self.control.len() - 1)]
            })
        })
    }

    /// The point at `station`, or at the nearer end.
    #[inline]
    pub(crate) fn at(&self, station: f64) -> PathPoint {
        let (u, [a, b, c, d]) =
            self.segment(self.index(station).clamp(1.0, (self.control.len() - 2) as f64));
        let first = (c - a) / 2.0;
        let second = (c - b) + (a - b);
        let third = (d - c) + (b - c) - second;
        let position = b + second / 6.0 + (first + (second / 2.0 + third * (u / 6.0)) * u) * u;
        Knot::new(position, first + (second + third * (u / 2.0)) * u, second + third * u, station)
            .point
    }

    /// The point that `position` is square to, near the station `near`.
    pub(crate) fn project(&self, position: Point, near: f64) -> PathPoint {
        (0..PROJECTION_STEPS).fold(self.at(near), |point, _| {
            let ahead = (position - point.position).dot(&point.direction);
            self.at((point.station + ahead)
                .clamp(self.station(1), self.station(self.control.len() - 2)))
        })
    }

    /// The same curve, with each place's station greater by `shift`.
    pub(crate) fn relabelled(&self, shift: f64) -> Self {
        let whole = (shift / self.spacing).ceil();
        let control = (0..self.control.len()).map(|k| {
            let (u, [a, b, c, d]) = self.segment(k as f64 + whole - shift / self.spacing);
            let second = (c - b) + (a - b);
            let next = (d - c) + (b - c);
            b + (c - b) * u + (second * (2.0 - u) + next * (1.0 + u)) * (u * (u - 1.0) / 6.0)
        });
        Self { first: self.first + whole as i64, spacing: self.spacing, control: control.collect() }
    }

    /// Points over `stations`, which starts at a knot.
    pub(crate) fn sample(&self, stations: Range<f64>) -> Vec<PathPoint> {
        let first = self.index(stations.start).round() as usize;
        let mut points = Vec::with_capacity(2 * self.control.len());
        let mut from = self.knot(first).point;
        for k in first + 1..self.control.len() - 1 {
            let is_last = self.station(k) >= stations.end - 1e-3;
            let to = if is_last { self.at(stations.end) } else { self.knot(k).point };
            let length = (to.position - from.position).norm();
            let is_turning = from.curvature.abs().max(to.curvature.abs()) * length > FINE_TURN;
            let pieces = if is_turning || length > OUTPUT_SPACING + 1e-9 {
                // Pieces are equal in station, not in length.
                let for_length = (self.top_rate(k - 1) / OUTPUT_SPACING).ceil() as usize;
                for_length.clamp(if is_turning { 3 } else { 2 }, 64)
            } else {
                1
            };
            let step = (to.station - from.station) / pieces as f64;
            points.push(from);
            points.extend((1..pieces).map(|piece| self.at(from.station + step * piece as f64)));
            from = to;
            if is_last {
                break;
            }
        }
        points.push(from);
        points
    }

    /// A bound on the metres that the curve covers per unit of index, from knot `k` to the next.
    fn top_rate(&self, k: usize) -> f64 {
        let [a, b, c, d] = self.segment(k as f64).1;
        [(c - a) / 2.0, c - b, (d - b) / 2.0].iter().fold(0.0, |most, rate| rate.norm().max(most))
    }

    /// The four control points around a fractional index, and the place between the middle two.
    #[inline]
    fn segment(&self, index: f64) -> (f64, [Point; 4]) {
        let k = (index as usize).clamp(1, self.control.len() - 3);
        (
            index - k as f64,
            [self.control[k - 1], self.control[k], self.control[k + 1], self.control[k + 2]],
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn output_points_are_a_metre_apart_at_most_however_uneven_the_control_points() {
        for jump in [0.5, 2.0, 4.0, 9.0] {
            let place =
                |k: u8| Point::new(k.into(), if k < 5 { 0.0 } else { jump * f64::from(k - 4) });
            let curve = Spline { first: 0, spacing: 1.0, control: (0..12).map(place).collect() };
            for pair in curve.sample(1.0..10.0).windows(2) {
                assert!((pair[1].position - pair[0].position).norm() <= OUTPUT_SPACING, "{jump}");
            }
        }
    }

    /// Control points on y = x² / 20 from x = 0 to 22. The curve is that parabola, 1/15 m higher.
    fn parabola() -> Spline {
        let place = |k: u8| Point::new(2.0 * f64::from(k), f64::from(k).powi(2) / 5.0);
        Spline { first: 0, spacing: 2.0, control: (0..12).map(place).collect() }
    }

    #[test]
    fn a_parabola_is_followed_exactly_whatever_its_stations() {
        for (curve, shift) in [(parabola(), 0.0), (parabola().relabelled(6.7), 6.7)] {
            for x in [5.0, 8.0, 13.3] {
                let point = curve.at(x + shift);
                let tangent = Vector::new(1.0, x / 10.0);
                assert!((point.position - Point::new(x, x * x / 20.0 + 1.0 / 15.0)).norm() < 1e-9);
                assert!((point.direction - tangent.normalize()).norm() < 1e-9);
                assert!((point.curvature - 0.1 / tangent.norm().powi(3)).abs() < 1e-9);
            }
        }
    }

    #[test]
    fn samples_end_where_they_are_asked_to_or_else_with_the_curve() {
        for (asked, end) in [(9.3, 9.3), (10.0, 10.0), (20.0, 20.0), (50.0, 20.0)] {
            let points = parabola().sample(4.0..asked);
            assert_eq!((points[0].station, points[points.len() - 1].station), (4.0, end));
            assert!(points.iter().all(|point| (point.position.x - point.station).abs() < 1e-9));
        }
    }
}
