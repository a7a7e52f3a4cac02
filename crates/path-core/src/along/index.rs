//! Finding every pass of a path by a point, for many points.

use std::ops::Range;

use crate::geometry::pose::left_of;
use crate::{Path, PathPoint, Point, Projection, Rectangle};

/// A run ends once the cosine of its turn is below this, at 20°. It then passes a point only once.
const STRAIGHT_ENOUGH: f64 = 0.94;
/// It also ends once its length times the sine of its turn is over this, which keeps its box about a metre wide.
const MAX_DEVIATION: f64 = 8.0;
/// A point this many metres beyond an end of the stretch is still beside it.
const OVERHANG: f64 = 4.0;

/// A nearly straight part of the path.
#[derive(Debug, Clone)]
struct Run<'a> {
    /// At least two. The last is the first of the next run.
    points: &'a [PathPoint],
    /// The box round them, along their chord.
    hull: Rectangle,
    /// Stations for each metre of the chord.
    stations_per_metre: f64,
}

impl<'a> Run<'a> {
    /// The run that `points`, two or more, start with.
    fn first_of(points: &'a [PathPoint]) -> Self {
        let first = &points[0];
        let has_turned = |point: &PathPoint| {
            let sway = first.direction.perp(&point.direction) * (point.station - first.station);
            first.direction.dot(&point.direction) < STRAIGHT_ENOUGH || sway.abs() > MAX_DEVIATION
        };
        let count = points[2..].iter().position(has_turned).map_or(points.len(), |more| more + 2);
        let points = &points[..count];
        let last = &points[count - 1];
        let chord = last.position - first.position;
        let direction = chord.try_normalize(f64::EPSILON).unwrap_or(first.direction);
        let mut right = 0.0;
        let mut left = 0.0;
        for point in points {
            let offset = direction.perp(&(point.position - first.position));
            right = if offset < right { offset } else { right };
            left = if offset > left { offset } else { left };
        }
        let hull = Rectangle {
            centre: first.position + chord / 2.0 + left_of(direction) * (left + right) / 2.0,
            direction,
            half_length: chord.norm() / 2.0,
            half_width: (left - right) / 2.0,
        };
        let stations_per_metre = (last.station - first.station) / chord.norm().max(f64::EPSILON);
        Self { points, hull, stations_per_metre }
    }

    /// Makes its box longer by [`OVERHANG`]: at its end for a `sign` of 1, and at its start for -1.
    fn extend(&mut self, sign: f64) {
        self.hull.centre += self.hull.direction * (sign * OVERHANG / 2.0);
        self.hull.half_length += OVERHANG / 2.0;
    }

    #[inline]
    fn first(&self) -> &PathPoint {
        &self.points[0]
    }

    #[inline]
    fn last(&self) -> &PathPoint {
        &self.points[self.points.len() - 1]
    }

    /// Roughly the station that is level with `point`.
    #[inline]
    fn station_beside(&self, point: Point) -> f64 {
        let along = self.hull.direction.dot(&(point - self.first().position));
        let station = self.first().station + along * self.stations_per_metre;
        station.clamp(self.first().station, self.last().station)
    }

    /// The stations that hold all of it that is within `reach` of `point`, along its chord.
    fn stations_near(&self, point: Point, reach: f64) -> Range<f64> {
        let along = |other: &PathPoint| self.hull.direction.dot(&(other.position - point));
        let before = self.points[1..].partition_point(|other| along(other) < -reach);
        let beyond = self.points.partition_point(|other| along(other) <= reach);
        self.points[before].station..self.points[beyond.min(self.points.len() - 1)].station
    }
}

/// A coarse index over a stretch of a path. A road may pass one place more than once.
#[derive(Debug, Clone)]
pub struct PathIndex<'a> {
    path: &'a Path,
    /// At least one, in order.
    runs: Vec<Run<'a>>,
}

impl<'a> PathIndex<'a> {
    /// Indexes the part of `path` within `stations`.
    pub fn new(path: &'a Path, stations: Range<f64>) -> Self {
        let mut rest = path.stretch(stations);
        let mut runs = Vec::new();
        while rest.len() > 1 {
            let run = Run::first_of(rest);
            rest = &rest[run.points.len() - 1..];
            runs.push(run);
        }
        let last = runs.len() - 1;
        runs[0].extend(-1.0);
        runs[last].extend(1.0);
        Self { path, runs }
    }

    /// Calls `visit`, in order of station, for each place where the stretch comes closest to
    /// `point` and is within `reach` of it. Near the stretch's ends, the place may lie beyond them.
    #[inline]
    pub fn passes(&self, point: Point, reach: f64, mut visit: impl FnMut(Projection)) {
        let nears = |from: &PathPoint| (point - from.position).dot(&from.direction) > 0.0;
        let mut visited = f64::NEG_INFINITY;
        for (index, run) in self.runs.iter().enumerate() {
            let comes_closest = run.hull.outside(point).norm_squared() <= reach * reach
                && (index == 0 || nears(run.first()))
                && (index + 1 == self.runs.len() || !nears(run.last()));
            if comes_closest {
                let found = self.path.project_near(point, run.station_beside(point));
                if found.offset.abs() <= reach && found.station > visited {
                    visited = found.station;
                    visit(found);
                }
            }
        }
    }

    /// A lower bound on the distance from a finite `point` to the stretch.
    #[inline]
    pub fn distance_lower_bound(&self, point: Point) -> f64 {
        let squares = self.runs.iter().map(|run| run.hull.outside(point).norm_squared());
        squares
            .fold(f64::INFINITY, |least, square| if square < least { square } else { least })
            .sqrt()
    }

    /// Calls `visit`, in order, with ranges of stations that cover every place where the stretch is
    /// within `reach` of `point`, however it winds there.
    #[inline]
    pub fn stretches_near(&self, point: Point, reach: f64, mut visit: impl FnMut(Range<f64>)) {
        let mut open: Option<Range<f64>> = None;
        for run in &self.runs {
            let outside = run.hull.outside(point);
            if outside.norm_squared() <= reach * reach {
                let near = run.stations_near(point, (reach * reach - outside.y.powi(2)).sqrt());
                if let Some(apart) = open.take_if(|open| open.end < near.start) {
                    visit(apart);
                }
                open = Some(open.map_or(near.start, |open| open.start)..near.end);
            }
        }
        if let Some(last) = open {
            visit(last);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Vector;

    /// A serpentine whose hairpins have a radius of 4 m, and then a wide bend.
    fn winding() -> Path {
        let mut point = PathPoint::new(Point::origin(), Vector::x(), 0.0, 0.0);
        let mut points = vec![point];
        for (curvature, metres) in [(0.0, 40), (0.25, 12), (0.0, 30), (-0.25, 13), (0.01, 90)] {
            for _ in 0..metres {
                point = PathPoint { curvature, ..point }.advanced(1.0);
                points.push(point);
            }
        }
        Path::from_path_points(points).unwrap()
    }

    fn places() -> impl Iterator<Item = Point> {
        (0..3600).map(|i| Point::new(f64::from(i % 60) * 1.9 - 3.0, f64::from(i / 60) * 0.9 - 9.0))
    }

    #[test]
    fn every_point_of_the_path_that_is_within_reach_is_covered() {
        let path = winding();
        let index = PathIndex::new(&path, 0.0..path.end());
        for place in places() {
            let mut stretches = Vec::new();
            index.stretches_near(place, 6.0, |near| stretches.push(near.start..=near.end));
            for point in path.points() {
                let distance = (point.position - place).norm();
                assert!(index.distance_lower_bound(place) <= distance + 1e-9);
                assert!(
                    distance > 6.0 || stretches.iter().any(|near| near.contains(&point.station))
                );
            }
        }
    }

    #[test]
    fn every_closest_approach_is_found_once() {
        let path = winding();
        let index = PathIndex::new(&path, 0.0..path.end());
        let mut count = 0;
        for place in places() {
            let mut passes = Vec::new();
            index.passes(place, 3.5, |pass| passes.push(pass.station));
            let distance = |point: &PathPoint| (point.position - place).norm();
            for three in path.points().windows(3) {
                let here = distance(&three[1]);
                if here < 3.0 && here < distance(&three[0]) && here <= distance(&three[2]) {
                    let near = passes.iter().filter(|pass| (*pass - three[1].station).abs() < 1.5);
                    assert_eq!(near.count(), 1, "{place}");
                    count += 1;
                }
            }
        }
        assert!(count > 300);
    }
}
