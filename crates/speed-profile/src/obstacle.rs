//! The first object that the swept body comes too close to.

use path_core::internal::PathIndex;
use path_core::{Object, ObjectId, Path, PathPoint, Rectangle, StopReason, Vehicle};

use crate::Params;

/// However late an object is seen, the vehicle aims to stop this many metres short of hitting it.
const LEAST_GAP: f64 = 1.0;
/// The shortest step along the path, in metres. It is also the precision of the result.
const LEAST_STEP: f64 = 0.02;
/// Steps beside one object. The longest object, at the shortest step, takes fewer.
const MOST_STEPS: usize = 100_000;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Contact {
    pub object: ObjectId,
    /// The station at which the body comes within the margin of the object.
    pub station: f64,
}

pub(crate) struct Sweep<'a> {
    pub path: &'a Path,
    pub vehicle: &'a Vehicle,
    /// Where the vehicle is.
    pub from: f64,
    pub margin: f64,
}

impl Sweep<'_> {
    pub(crate) fn first_contact(&self, objects: &[Object]) -> Option<Contact> {
        if objects.is_empty() {
            return None;
        }
        let here = self.path.at(self.from);
        let body = self.body(&here);
        let reach = body.radius() + (body.centre - here.position).norm() + self.margin;
        // Whatever path there is beyond the goal, or where it leaves the road, is never driven.
        let mut stops = self.path.stops().iter();
        let last =
            stops.find(|stop| matches!(stop.reason, StopReason::Goal | StopReason::DrivableArea));
        let end = last.map_or(f64::MAX, |stop| stop.station.max(self.from)).min(self.path.end());
        let (index, stretch) = (PathIndex::new(self.path, self.from..end), self.stretch(end));
        let mut first: Option<Contact> = None;
        for object in objects {
            index.stretches_near(object.pose.position(), reach + object.radius(), |near| {
                let until = first
                    .map_or(end, |contact| (contact.station + LEAST_STEP).min(end))
                    .min(near.end);
                let station =
                    self.approach(&object.outline(), near.start.max(self.from), until, stretch);
                let contact = station.map(|station| Contact { object: object.id, station });
                first = contact
                    .into_iter()
                    .chain(first)
                    .min_by(|a, b| a.station.total_cmp(&b.station).then(a.object.cmp(&b.object)));
            });
        }
        first
    }

    /// Where to stop for `contact`, if gentle braking stops the vehicle at `reachable`. The distance
    /// to the object gives way before the braking gets harder, down to the least gap; where the
    /// body would only pass too close, down to the margin.
    pub(crate) fn stop_for(
        &self,
        contact: Contact,
        objects: &[Object],
        reachable: f64,
        params: &Params,
    ) -> f64 {
        let short_by = |distance: f64| self.moved(contact.station, self.margin - distance);
        let collision = || {
            Sweep { margin: 0.0, ..*self }
                .first_contact(objects)
                .map_or(f64::MAX, |touch| self.moved(touch.station, -LEAST_GAP))
        };
        let latest = if reachable > short_by(LEAST_GAP) { collision() } else { reachable };
        reachable.min(latest).max(short_by(params.obstacle_stop_distance)).min(contact.station)
    }

    /// The station that lies `distance` metres on from `station`, or back if that is negative. Where
    /// the path has been moved to the inside of a bend, stations are less than a metre apart.
    pub(crate) fn moved(&self, station: f64, distance: f64) -> f64 {
        let points = self.path.points();
        let (behind, ahead) =
            points.split_at(points.partition_point(|point| point.station <= station));
        let walk = |onwards: &mut dyn Iterator<Item = &PathPoint>| {
            let (mut from, mut left) = (self.path.at(station), distance.abs());
            for to in onwards {
                let length = (to.position - from.position).norm();
                if length > left {
                    return from.station + (to.station - from.station) * left / length;
                }
                (from, left) = (*to, left - length);
            }
            from.station + left.copysign(distance)
        };
        if distance < 0.0 { walk(&mut behind.iter().rev()) } else { walk(&mut ahead.iter()) }
    }

    /// The most metres that the path covers in one unit of station, from the vehicle to `end`. It is
    /// above 1 where the path has been moved to the outside of a bend.
    fn stretch(&self, end: f64) -> f64 {
        let squares = self.path.stretch(self.from..end).windows(2).map(|pair| {
            (pair[1].position - pair[0].position).norm_squared()
                / (pair[1].station - pair[0].station).powi(2)
        });
        squares.fold(1.0, f64::max).sqrt()
    }

    /// The first station from `station` to `until` with the body within the margin of `outline`.
    /// Each step is as long as no corner of the body can close the gap in it.
    fn approach(
        &self,
        outline: &Rectangle,
        mut station: f64,
        until: f64,
        stretch: f64,
    ) -> Option<f64> {
        let swing = self.vehicle.front().max(self.vehicle.rear()) + self.vehicle.width();
        let sharpest = self
            .path
            .stretch(station..until)
            .iter()
            .fold(0.0, |most, p| p.curvature.abs().max(most));
        let first = self.path.at(station);
        if self.is_clear_aside(outline, &first, sharpest, stretch * (until - station))
            || self.is_tailgating(outline, &first)
        {
            return None;
        }
        for _ in 0..MOST_STEPS {
            let point = self.path.at(station);
            if station > until {
                break;
            }
            let gap = self.body(&point).distance(outline) - self.margin;
            if gap <= 0.0 {
                return Some(station);
            }
            station += (gap / (stretch * (1.0 + sharpest * swing))).max(LEAST_STEP);
        }
        None
    }

    /// Whether the object is so far to one side that no turn of this curvature reaches it.
    fn is_clear_aside(
        &self,
        outline: &Rectangle,
        point: &PathPoint,
        curvature: f64,
        distance: f64,
    ) -> bool {
        let body = self.body(point);
        let aside = (outline.centre - body.centre).dot(&point.normal()).abs()
            - outline.extent_along(point.normal());
        let drift = curvature * (distance + 2.0 * body.half_length).powi(2) / 2.0;
        aside - body.half_width - drift > self.margin
    }

    /// Whether the object is already at the vehicle's tail, where stopping does not help.
    fn is_tailgating(&self, outline: &Rectangle, point: &PathPoint) -> bool {
        let ahead = (outline.centre - point.position).dot(&point.direction)
            + outline.extent_along(point.direction);
        ahead < -self.vehicle.rear() / 2.0
            && point.station <= self.from
            && self.body(point).is_within(outline, self.margin)
    }

    fn body(&self, point: &PathPoint) -> Rectangle {
        self.vehicle.footprint(point.position, point.direction)
    }
}
