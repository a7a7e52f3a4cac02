//! Finding the vehicle on its route.

use path_core::{Pose, Projection, Side, Travel};

use crate::{DrivableArea, Edge, Error};

/// A vehicle this many metres beyond the outermost lane, or beyond an end of the route, is off it.
const OFF_ROAD: f64 = 10.0;
/// Within this many metres of the road, it is not looked for anywhere else.
const ON_ROAD: f64 = 1.0;

impl DrivableArea {
    /// The station of `pose`, looked for around `near`, or else around the route's start. The whole
    /// route is searched only if it is not there.
    ///
    /// # Errors
    /// [`Error::OffRoute`] if it is over 10 m from the road, or faces the wrong way along it.
    pub fn locate(&self, pose: Pose, near: Option<f64>) -> Result<f64, Error> {
        pose.validate()?;
        let line = self.route().reference_line();
        let foot = |place: &Projection| line.at(place.station.max(line.start()).min(line.end()));
        let distance = |place: &Projection| (foot(place).position - pose.position()).norm();
        let is_within = |place: &Projection, margin: f64| {
            let road =
                self.distance_to(Edge::Paved, Side::of(place.offset), place.station..place.station);
            distance(place) <= road + margin && foot(place).direction.dot(&pose.direction()) > 0.0
        };
        let mut place = line.project_near(pose.position(), near.unwrap_or(self.route().start()));
        // With no last station, a road that the vehicle only crosses may be the nearest to the start.
        let is_askew = Travel::of(pose.direction(), foot(&place).direction) != Travel::Along;
        if !is_within(&place, ON_ROAD) || (near.is_none() && is_askew) {
            let anywhere = line.locate(pose);
            if is_within(&anywhere, ON_ROAD) {
                place = anywhere;
            }
        }
        if !is_within(&place, OFF_ROAD) {
            return Err(Error::OffRoute(distance(&line.locate(pose))));
        }
        Ok(place.station)
    }
}
