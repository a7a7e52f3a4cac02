//! The first object that the swept body comes too close to.

use path_core::internal::PathIndex;
use path_core::{Object, ObjectId, Path, PathPoint, Rectangle, StopReason, Vehicle};

use crate::Params;

/// However late an object is seen, the vehicle aims to stop this many metres short of hitting it.
const LEAST_GAP: f64 = 1.0;
/// The shortest step along the path, in metres. It is also the precision of the result.
const LEAST_STEP: f64 = 0.02;
/// On the inside of a bend the body spans more stations than metres, by up to this factor.
const STATION_STRETCH: f64 = 1.5;
/// Steps beside one object. The longest object, at the shortest step, takes fewer.
const MOST_STEPS: usize = 100_000;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Contact {
    pub object: ObjectId,
    /// The station at which the body would first touch the object, if it went straight on from
    /// where it comes within the margin.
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
        let index = PathIndex::new(self.path, self.from..self.path.end());
        // Whatever path there is beyond the goal, or where it leaves the road, is never driven.
        let mut stops = self.path.stops().iter();
        let last =
            stops.find(|stop| matches!(stop.reason, StopReason::Goal | StopReason::DrivableArea));
        let end = last.map_or(f64::MAX, |stop| stop.station.max(self.from)).min(self.path.end());
        let mut first: Option<Contact> = None;
        for object in objects {
            index.passes(object.pose.position(), reach + object.radius(), |place| {
                let span = STATION_STRETCH * (reach + object.radius());
                let until =
                    first.map_or(end, |contact| contact.station.min(end)).min(place.station + span);
                let station =
                    self.approach(&object.outline(), (place.station - span).max(self.from), until);
                let contact = station
                    .map(|station| Contact { object: object.id, station: station + self.margin });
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
        let (wanted, at_margin) =
            (contact.station - params.obstacle_stop_distance, contact.station - self.margin);
        let collision = || {
            Sweep { margin: 0.0, ..*self }
                .first_contact(objects)
                .map_or(f64::MAX, |touch| touch.station)
        };
        let latest = if reachable > contact.station - LEAST_GAP {
            collision() - LEAST_GAP
        } else {
            reachable
        };
        reachable.min(latest).max(wanted).min(at_margin)
    }

    /// The first station from `station` to `until` with the body within the margin of `outline`.
    /// Each step is as long as no corner of the body can close the gap in it.
    fn approach(&self, outline: &Rectangle, mut station: f64, until: f64) -> Option<f64> {
        let swing = self.vehicle.front().max(self.vehicle.rear()) + self.vehicle.width();
        let sharpest = self
            .path
            .stretch(station..until)
            .iter()
            .fold(0.0, |most, p| p.curvature.abs().max(most));
        let first = self.path.at(station);
        if self.is_clear_aside(outline, &first, sharpest, until - station)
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
            station += (gap / (STATION_STRETCH + sharpest * swing)).max(LEAST_STEP);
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
        let drift = curvature * (STATION_STRETCH * distance + 2.0 * body.half_length).powi(2) / 2.0;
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
