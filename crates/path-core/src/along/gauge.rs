//! The exact sideways clearance between the vehicle's rectangle and a line.

use std::ops::Range;

use crate::{BoundPoint, Bounds, PathPoint, Point, Rectangle, Side, Vector, Vehicle};

/// The longest stretch of the body, in metres, between two body points.
const MAX_POINT_GAP: f64 = 2.0;
/// On the inside of a bend the body spans more stations than metres, by up to this factor.
const STATION_STRETCH: f64 = 1.5;

/// Measures how far each side of the body is from a bound or an object.
///
/// The body is divided along its length into one cell for each body point. A cell's clearance is
/// the least over the whole cell, so together the cells are exact for the true rectangle.
/// Clearance is measured square to the body; it is negative where the body is over the line, and
/// infinite where no line is beside it.
#[derive(Debug, Clone)]
pub struct BodyGauge {
    vehicle: Vehicle,
    points: Vec<f64>,
    /// Where the cells begin and end: one more than there are points.
    edges: Vec<f64>,
}

/// A [`BodyGauge`] on its way along one bound.
#[derive(Debug, Clone)]
pub struct Walk<'a> {
    gauge: &'a BodyGauge,
    side: Side,
    /// The bound from the first segment that is still beside the body.
    rest: &'a [BoundPoint],
    /// How many of those vertices are not beyond the body.
    count: usize,
}

impl Walk<'_> {
    /// Lowers each of `cells` to that body point's clearance from the bound.
    /// Does nothing unless there is one cell for each point.
    #[inline]
    pub fn measure(&mut self, axle: &PathPoint, cells: &mut [f64]) {
        let Range { start: from, end: to } = self.gauge.beside(axle.station);
        self.count +=
            self.rest[self.count..].iter().take_while(|point| point.station <= to).count();
        let passed =
            self.rest[1..].iter().take_while(|point| point.station < from).count().min(self.count);
        self.rest = &self.rest[passed..];
        self.count -= passed;
        let beside = &self.rest[..self.rest.len().min(self.count + 1)];
        self.gauge.measure(
            beside.iter().map(|point| point.position),
            self.side,
            axle,
            &self.gauge.edges,
            cells,
        );
    }
}

impl BodyGauge {
    /// A gauge with points at both bumpers, both axles, their middle, and more on a long vehicle.
    ///
    /// # Errors
    /// If a dimension of the vehicle is out of range.
    pub fn new(vehicle: &Vehicle) -> Result<Self, crate::Error> {
        vehicle.validate()?;
        let base = vehicle.wheel_base;
        let mut points = vec![-vehicle.rear()];
        for next in [0.0, base / 2.0, base, vehicle.front()] {
            let last = points[points.len() - 1];
            let pieces = ((next - last) / MAX_POINT_GAP).ceil();
            points.extend((1..=pieces as usize).map(|i| last + (next - last) * i as f64 / pieces));
        }
        let between = points.windows(2).map(|pair| pair[0].midpoint(pair[1]));
        let edges = [-vehicle.rear()].into_iter().chain(between).chain([vehicle.front()]).collect();
        Ok(Self { vehicle: *vehicle, points, edges })
    }

    /// How far each body point is ahead of the rear axle, from the rear bumper to the front.
    #[inline]
    pub fn points(&self) -> &[f64] {
        &self.points
    }

    /// The least clearance of one side of the body from that side's bound.
    pub fn clearance(&self, bounds: &Bounds, side: Side, axle: &PathPoint) -> f64 {
        let points = bounds.side(side);
        let Range { start, end } = self.beside(axle.station);
        let first = points[1..].partition_point(|point| point.station < start);
        let last =
            points.partition_point(|point| point.station <= end).clamp(first, points.len() - 1);
        let whole = [-self.vehicle.rear(), self.vehicle.front()];
        let mut least = [f64::INFINITY];
        self.measure(
            points[first..=last].iter().map(|point| point.position),
            side,
            axle,
            &whole,
            &mut least,
        );
        least[0]
    }

    /// Stations of the rear axle at which it measures the same against `before` as against `now`.
    pub fn unchanged(&self, before: &Bounds, now: &Bounds) -> Range<f64> {
        let [left, right] = Side::BOTH.map(|side| {
            // The first point is where the bound was cut.
            let before = before.side(side);
            let now = &now.side(side)[1..];
            let before = &before[before.partition_point(|point| point.station < now[0].station)..];
            let count = before.iter().zip(now).take_while(|pair| pair.0 == pair.1).count();
            now[0].station..now[count.saturating_sub(1)].station
        });
        let reach = self.beside(0.0);
        left.start.max(right.start) - reach.start..left.end.min(right.end) - reach.end
    }

    /// The stations of a bound that can be beside the body, with the rear axle at `station`.
    #[inline]
    fn beside(&self, station: f64) -> Range<f64> {
        let reach = |length: f64| length * STATION_STRETCH + self.vehicle.width();
        station - reach(self.vehicle.rear())..station + reach(self.vehicle.front())
    }

    /// Starts measuring against one bound, at poses in order of station.
    #[inline]
    pub fn walk<'a>(&'a self, bounds: &'a Bounds, side: Side) -> Walk<'a> {
        Walk { gauge: self, side, rest: bounds.side(side), count: 0 }
    }

    /// Lowers each of `cells` to that body point's clearance from an outline that is to stay on `side`.
    /// Does nothing unless there is one cell for each point.
    pub fn measure_outline(
        &self,
        outline: &Rectangle,
        side: Side,
        axle: &PathPoint,
        cells: &mut [f64],
    ) {
        let [a, b, c, d] = outline.corners();
        let ring = if side == Side::Left { [a, b, c, d, a] } else { [a, d, c, b, a] };
        self.measure(ring.into_iter(), side, axle, &self.edges, cells);
    }

    /// In the frame used here, x runs ahead from the rear axle and y outwards from the body's side.
    #[inline]
    fn measure(
        &self,
        line: impl Iterator<Item = Point>,
        side: Side,
        axle: &PathPoint,
        edges: &[f64],
        cells: &mut [f64],
    ) {
        let outwards = axle.normal() * side.sign();
        let extent = self.vehicle.extent(side);
        let mut line = line.map(|point| {
            let relative = point - axle.position;
            Vector::new(relative.dot(&axle.direction), relative.dot(&outwards) - extent)
        });
        if cells.len() + 1 != edges.len() {
            return;
        }
        let Some(mut from) = line.next() else { return };
        let rear = edges[0];
        let front = edges[cells.len()];
        for to in line {
            if to.x > from.x {
                if to.x >= rear && from.x <= front {
                    Self::lower_along(from, to, edges, cells);
                }
            } else if from.x >= rear && to.x <= front {
                self.lower_across(from, to, edges, cells);
            }
            from = to;
        }
    }

    /// A segment that runs forwards has the free area on the body's side of it.
    #[inline]
    fn lower_along(from: Vector, to: Vector, edges: &[f64], cells: &mut [f64]) {
        let slope = (to.y - from.y) / (to.x - from.x).max(f64::EPSILON);
        let beside = cells.iter_mut().zip(edges.windows(2)).skip_while(|cell| cell.1[1] < from.x);
        for (cell, edges) in beside.take_while(|cell| cell.1[0] <= to.x) {
            let start = if from.x > edges[0] { from.x } else { edges[0] };
            let end = if to.x < edges[1] { to.x } else { edges[1] };
            let nearest = from.y + slope * (if slope > 0.0 { start } else { end } - from.x);
            *cell = if nearest < *cell { nearest } else { *cell };
        }
    }

    /// A segment that runs across or backwards, as after a hairpin, counts only where it cuts the body.
    fn lower_across(&self, from: Vector, to: Vector, edges: &[f64], cells: &mut [f64]) {
        let run = from.x - to.x;
        for (cell, edges) in cells.iter_mut().zip(edges.windows(2)) {
            let start = to.x.max(edges[0]);
            let end = from.x.min(edges[1]);
            let at = |x: f64| to.y + (from.y - to.y) * (x - to.x) / run;
            let (a, b) = if run > f64::EPSILON { (at(start), at(end)) } else { (to.y, from.y) };
            if start <= end && a.min(b) < 0.0 && a.max(b) > -self.vehicle.width() {
                *cell = cell.min(a.min(b).max(-self.vehicle.width()));
            }
        }
    }
}
