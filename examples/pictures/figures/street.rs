//! A straight two-way street along the x axis, so that x is the station and y the offset.

use std::ops::Range;

use laneplan::avoidance::{Avoidance, Input, Output};
use laneplan::drivable_area::DrivableArea;
use laneplan::path_core::{Path, Rectangle, Side};
use laneplan::{Map, Object, ObjectClass, Point, Pose, Route, Vehicle, VehicleState};
use laneplan_sim::{Road, Strip};

use crate::Result;
use crate::canvas::{Axis, Canvas, GREY, ROAD};

const LANE_WIDTH: f64 = 3.5;
const LENGTH: f64 = 400.0;
/// The ego's station in the first cycle, and its speed in m/s.
const START: f64 = 5.0;
pub(super) const SPEED: f64 = 8.0;

pub(super) struct Street {
    map: Map,
    route: Route,
}

impl Street {
    pub(super) fn new() -> Result<Self> {
        let road = Road::new(LANE_WIDTH).beside(Side::Left, &[Strip::Oncoming(LANE_WIDTH)]);
        let road = road.straight(LENGTH);
        let map = road.map()?;
        let goal = road.pose(LENGTH - START, 0.0);
        let route = Route::shortest(&map, road.pose(START, 0.0), goal, &Default::default())?;
        Ok(Self { map, route })
    }

    pub(super) fn area(&self) -> Result<DrivableArea> {
        Ok(DrivableArea::checked(&self.map, &self.route, &Default::default(), &Default::default())?)
    }

    pub(super) fn avoidance(&self) -> Result<Avoidance> {
        Ok(Avoidance::checked(&self.map, &self.route, Vehicle::default(), Default::default())?)
    }
}

/// The cycle at time zero, with the ego in the middle of its lane.
pub(super) fn first_cycle(avoidance: &mut Avoidance, objects: &[Object]) -> Result<Output> {
    let state = VehicleState::new(Pose::new(START, 0.0, 0.0), SPEED);
    let mut input = Input::new(0.0, state, START).with_objects(objects);
    input.path_length = LENGTH;
    Ok(avoidance.plan(&input)?)
}

pub(super) fn car(id: u64, station: f64, offset: f64, yaw: f64) -> Object {
    Object::new(id, ObjectClass::Car, Pose::new(station, offset, yaw), 4.5, 1.8)
}

pub(super) fn ego_at(path: &Path, station: f64) -> Rectangle {
    let point = path.at(station);
    Vehicle::default().footprint(point.position, point.direction)
}

pub(super) fn station_axis(range: Range<f64>, step: f64) -> Axis {
    Axis { title: "station (m)", range, step }
}

pub(super) fn offset_axis(range: Range<f64>) -> Axis {
    Axis { title: "offset (m)", range, step: 2.0 }
}

pub(super) fn corners(stations: &Range<f64>, offsets: Range<f64>) -> [Point; 4] {
    [
        Point::new(stations.start, offsets.start),
        Point::new(stations.end, offsets.start),
        Point::new(stations.end, offsets.end),
        Point::new(stations.start, offsets.end),
    ]
}

pub(super) fn draw_lanes(canvas: &mut Canvas, stations: &Range<f64>) {
    let half = LANE_WIDTH / 2.0;
    canvas.area(corners(stations, -half..half + LANE_WIDTH), ROAD, 1.0);
    let along = |offset| [Point::new(stations.start, offset), Point::new(stations.end, offset)];
    canvas.line(along(-half), GREY, 1.0);
    canvas.dashed(along(half), GREY);
    canvas.line(along(half + LANE_WIDTH), GREY, 1.0);
}

/// The points of `path` within `stations`.
pub(super) fn within(path: &Path, stations: Range<f64>) -> impl Iterator<Item = Point> {
    let points = path.points().iter().map(|point| point.position);
    points.filter(move |point| (stations.start..=stations.end).contains(&point.x.round()))
}
