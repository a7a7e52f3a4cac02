//! Where the swept body first comes too close to something that stands.

use path_core::{Object, Path, PathIndex, PathPoint, Rectangle, Side, StopReason, Vehicle};

/// The shortest step along the path, in metres. It is also the precision of the result.
const LEAST_STEP: f64 = 0.02;
/// Steps beside one object. The longest object, at the shortest step, takes fewer.
const MOST_STEPS: usize = 100_000;

pub(crate) struct Sweep<'a> {
    pub path: &'a Path,
    pub vehicle: &'a Vehicle,
    pub index: PathIndex<'a>,
    /// From the vehicle to the last station that may be driven.
    pub from: f64,
    pub end: f64,
    /// The time of the cycle, in seconds.
    pub clock: f64,
    /// The furthest that the swept body gets from the path.
    pub widest: f64,
    /// The most metres that the path covers in one unit of station. It is above 1 where the path
    /// has been moved to the outside of a bend.
    stretch: f64,
}

impl<'a> Sweep<'a> {
    pub(crate) fn new(path: &'a Path, vehicle: &'a Vehicle, station: f64, clock: f64) -> Self {
        let from = station.max(path.start());
        // Whatever path there is beyond the goal, or where it leaves the road, is never driven.
        let last = path
            .stops()
            .iter()
            .find(|stop| matches!(stop.reason, StopReason::Goal | StopReason::DrivableArea));
        let end = last.map_or(f64::MAX, |stop| stop.station.max(from)).min(path.end());
        let squares = path.stretch(from..end).windows(2).map(|pair| {
            (pair[1].position - pair[0].position).norm_squared()
                / (pair[1].station - pair[0].station).powi(2)
        });
        let stretch = squares.fold(1.0, f64::max).sqrt();
        let sharpest =
            path.stretch(from..end).iter().fold(0.0, |most, p| p.curvature.abs().max(most));
        let length = vehicle.front().max(vehicle.rear());
        let widest = vehicle.extent(Side::Left).max(vehicle.extent(Side::Right))
            + (sharpest * length * length / 2.0).min(length);
        let index = PathIndex::new(path, from..end);
        Self { path, vehicle, index, from, end, clock, widest, stretch }
    }

    /// The furthest that the body gets from the rear axle.
    pub(crate) fn swing(&self) -> f64 {
        self.vehicle.front().max(self.vehicle.rear()) + self.vehicle.width()
    }

    /// The first station at which the body comes within `margin` of `object`.
    pub(crate) fn contact(&self, object: &Object, margin: f64) -> Option<f64> {
        let mut first: Option<f64> = None;
        self.index.stretches_near(
            object.pose.position(),
            self.swing() + margin + object.radius(),
            |near| {
                let from = near.start.max(self.from);
                let until = near.end.min(self.end);
                let contacts =
                    || object.parts().filter_map(|part| self.approach(&part, from, until, margin));
                first = first.or_else(|| contacts().reduce(f64::min));
            },
        );
        first
    }

    /// The first station from `station` to `until` with the body within the margin of `outline`.
    /// Each step is as long as no corner of the body can close the gap in it.
    fn approach(
        &self,
        outline: &Rectangle,
        mut station: f64,
        until: f64,
        margin: f64,
    ) -> Option<f64> {
        let swing = self.swing();
        let stretch = self.stretch;
        let sharpest = self
            .path
            .stretch(station..until)
            .iter()
            .fold(0.0, |most, p| p.curvature.abs().max(most));
        let first = self.path.at(station);
        if self.gap_aside(outline, &first, sharpest, stretch * (until - station)) > margin
            || self.is_tailgating(outline, &first, margin)
        {
            return None;
        }
        for _ in 0..MOST_STEPS {
            let point = self.path.at(station);
            if station > until {
                break;
            }
            let gap = self.body(&point).distance(outline) - margin;
            if gap <= 0.0 {
                return Some(station);
            }
            station += (gap / (stretch * (1.0 + sharpest * swing))).max(LEAST_STEP);
        }
        None
    }

    /// How far the object stays to one side, whatever turn of this curvature the path takes.
    fn gap_aside(
        &self,
        outline: &Rectangle,
        point: &PathPoint,
        curvature: f64,
        distance: f64,
    ) -> f64 {
        let body = self.body(point);
        let aside = (outline.centre - body.centre).dot(&point.normal()).abs()
            - outline.extent_along(point.normal());
        let drift = curvature * (distance + 2.0 * body.half_length).powi(2) / 2.0;
        aside - body.half_width - drift
    }

    /// Whether the object is already at the vehicle's tail, where stopping does not help.
    fn is_tailgating(&self, outline: &Rectangle, point: &PathPoint, margin: f64) -> bool {
        let ahead = (outline.centre - point.position).dot(&point.direction)
            + outline.extent_along(point.direction);
        ahead < -self.vehicle.rear() / 2.0
            && point.station <= self.from
            && self.body(point).is_within(outline, margin)
    }

    fn body(&self, point: &PathPoint) -> Rectangle {
        self.vehicle.footprint(point.position, point.direction)
    }
}
