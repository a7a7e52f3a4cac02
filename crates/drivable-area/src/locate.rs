//! Finding the vehicle on its route.

use path_core::{Pose, Projection, Side};

use crate::{DrivableArea, Edge, Error};

/// A vehicle this many metres beyond the outermost lane, or beyond an end of the route, is off it.
const OFF_ROAD: f64 = 10.0;
/// Within this many metres of the road, it is not looked for anywhere else.
const ON_ROAD: f64 = 1.0;
/// Within this many metres of the route's start, a vehicle with no last station is there.
const AT_START: f64 = 10.0;

impl DrivableArea {
    /// The station of `pose`, looked for around `near`, or else around the route's start. The whole
    /// route is searched only if it is not there, or with no `near` is well past the start.
    ///
    /// ```
    /// # use drivable_area::lanelet_core::{Lanelet, LineString, Map, Route};
    /// # let line = |y| LineString::from_xy(&[[0.0, y], [250.0, y]]);
    /// # let map = Map::new(vec![Lanelet::new(1, line(1.75), line(-1.75)), Lanelet::new(2, line(5.25), line(1.75))], vec![])?;
    /// # let route = Route::between_lanelets(&map, 1, 1, &Default::default())?;
    /// # let area = drivable_area::DrivableArea::checked(&map, &route, &Default::default(), &Default::default())?;
    /// use drivable_area::path_core::Pose;
    ///
    /// assert!((area.locate(Pose::new(80.0, 0.4, 0.0), Some(79.0))? - 80.0).abs() < 1e-6);
    /// assert!(area.locate(Pose::new(80.0, 40.0, 0.0), Some(79.0)).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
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
        let is_on_road = is_within(&place, ON_ROAD);
        // Away from the start, a later pass of the route may fit better than the first that is near.
        let is_in_doubt = near.is_none() && place.station > self.route().start() + AT_START;
        if !is_on_road || is_in_doubt {
            let best = line.locate(pose);
            if is_within(&best, ON_ROAD) && (!is_on_road || best.station > place.station) {
                place = best;
            }
        }
        if !is_within(&place, OFF_ROAD) {
            return Err(Error::OffRoute(distance(&line.locate(pose))));
        }
        Ok(place.station)
    }
}
