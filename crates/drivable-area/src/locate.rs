//! Finding the vehicle on its route.

use path_core::{Pose, Projection, Side};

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
        let near = line.project_near(pose.position(), near.unwrap_or(self.route().start()));
        let anywhere =
            || Some(line.locate(pose)).filter(|place| is_within(place, ON_ROAD)).unwrap_or(near);
        let place = if is_within(&near, ON_ROAD) { near } else { anywhere() };
        if !is_within(&place, OFF_ROAD) {
            return Err(Error::OffRoute(distance(&line.locate(pose))));
        }
        Ok(place.station)
    }
}
