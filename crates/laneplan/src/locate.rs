//! Finding the vehicle on its route.

use drivable_area::{DrivableArea, Edge};
use path_core::{Projection, Side, VehicleState};

use crate::Error;

/// A vehicle this many metres beyond the outermost lane, or beyond an end of the route, is off it.
const OFF_ROAD: f64 = 10.0;
/// A vehicle that has moved this many metres more than its speed explains has jumped.
const JUMP: f64 = 10.0;

/// Where the vehicle was in a cycle.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Fix {
    pub time: f64,
    pub station: f64,
    pub speed: f64,
}

impl Fix {
    /// Looks near the last fix, or the route's start. The whole route is searched only if the
    /// vehicle is not there.
    pub(crate) fn new(
        area: &DrivableArea,
        time: f64,
        state: &VehicleState,
        last: Option<Self>,
    ) -> Result<Self, Error> {
        let (route, pose) = (area.route(), state.pose);
        let line = route.reference_line();
        let foot = |place: &Projection| line.at(place.station.clamp(0.0, line.end()));
        let distance = |place: &Projection| (foot(place).position - pose.position()).norm();
        let is_within = |place: &Projection, margin: f64| {
            let edge = |edge: Edge| {
                area.distance_to(edge, Side::of(place.offset), place.station..place.station)
            };
            let road = edge(Edge::AllLanes).max(edge(Edge::Usable));
            distance(place) <= road + margin && foot(place).direction.dot(&pose.direction()) > 0.0
        };
        let near =
            line.project_near(pose.position(), last.map_or(route.start(), |last| last.station));
        let place = if is_within(&near, 1.0) {
            near
        } else {
            Some(line.locate(pose)).filter(|p| is_within(p, 1.0)).unwrap_or(near)
        };
        if !is_within(&place, OFF_ROAD) {
            return Err(Error::OffRoute { distance: distance(&line.locate(pose)) });
        }
        Ok(Self { time, station: place.station, speed: state.speed })
    }

    pub(crate) fn has_jumped_from(&self, last: &Self) -> bool {
        (self.station - last.station).abs()
            > self.speed.max(last.speed) * (self.time - last.time) + JUMP
    }
}
