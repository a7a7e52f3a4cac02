//! The pictures of the crates that need a map.

use std::ops::Range;

use laneplan::avoidance::{self, Avoidance};
use laneplan::drivable_area::{Clip, DrivableArea, Opening};
use laneplan::no_drivable_lane::NoDrivableLane;
use laneplan::path_core::{Side, Sides};
use laneplan::{Map, Object, ObjectClass, Route, Vehicle, VehicleState};
use laneplan_sim::{Road, Strip};

use crate::Result;
use crate::canvas::{BLUE, Canvas, GREEN, INK, ORANGE};

fn two_lanes() -> Road {
    Road::new(3.5).beside(Side::Left, &[Strip::Lane(3.5)])
}

/// The map of `road`, and a route along it that ends at `offset`.
fn routed(road: &Road, offset: f64) -> Result<(Map, Route)> {
    let map = road.map()?;
    let goal = road.pose(road.length() - 5.0, offset);
    let route = Route::shortest(&map, road.pose(5.0, 0.0), goal, &Default::default())?;
    Ok((map, route))
}

pub(crate) fn lanelet_core() -> Result<Canvas> {
    let road = two_lanes().straight(30.0).bend(45.0, 0.5).bend(45.0, -0.5).straight(35.0);
    let (map, route) = routed(&road, 3.5)?;
    let mut canvas = Canvas::new(-3.0..111.0, -7.0..20.0, 1.0);
    canvas.map(&map);
    let line = route.reference_line();
    canvas.path(&line.resampled(route.start()..route.goal(), 1.0)?, BLUE, 2.5);
    for station in [route.start(), route.goal()] {
        canvas.dot(line.at(station).position, BLUE, 5.0);
    }
    canvas.label(5.0, -5.0, "start", BLUE);
    canvas.label(103.0, 18.0, "goal", BLUE);
    canvas.label(80.0, 2.0, "the reference line of a route with one lane change", BLUE);
    Ok(canvas)
}

pub(crate) fn drivable_area() -> Result<Canvas> {
    let (map, route) = routed(&two_lanes().straight(100.0), 0.0)?;
    let area = DrivableArea::checked(&map, &route, &Default::default(), &Default::default())?;
    let openings = [Opening::new(Side::Left, 30.0..70.0)];
    let bounds = area.bounds(0.0..100.0, &openings, &[Clip::new(Side::Right, 45.0..55.0, 0.3)])?;
    let mut canvas = Canvas::new(-2.0..102.0, -4.5..8.0, 1.5);
    canvas.map(&map);
    canvas.bounds(&bounds, GREEN);
    canvas.label(50.0, 6.2, "an opening takes in the next lane", GREEN);
    canvas.label(50.0, -3.6, "a clip leaves out an obstacle", GREEN);
    Ok(canvas)
}

pub(crate) fn avoidance() -> Result<Canvas> {
    let road = two_lanes().straight(190.0);
    let (map, route) = routed(&road, 0.0)?;
    let car = Vehicle::default();
    let parked =
        |id, station| Object::new(id, ObjectClass::Car, road.pose(station, -0.9), 4.5, 1.8);
    let objects = [parked(1, 85.0), parked(2, 102.0)];
    let state = VehicleState::new(road.pose(8.0, 0.0), 8.0);
    let mut input = avoidance::Input::new(0.0, state, 8.0).with_objects(&objects);
    input.path_length = 190.0;
    let output = Avoidance::checked(&map, &route, car, Default::default())?.plan(&input)?;

    let mut canvas = Canvas::new(-2.0..192.0, -5.5..8.5, 2.5);
    canvas.map(&map);
    for envelope in output.objects.iter().filter_map(|object| object.envelope.as_ref()) {
        let Range { start, end } = envelope.stations;
        let Sides { left, right } = envelope.offsets;
        let corners = [(start, left), (end, left), (end, right), (start, right)];
        canvas.area(
            corners.map(|(station, offset)| road.pose(station, offset).position()),
            ORANGE,
            0.1,
        );
    }
    for object in &objects {
        canvas.body(&object.outline(), ORANGE, 0.8);
    }
    canvas.path(&output.path, BLUE, 2.5);
    for station in output.lines.iter().flat_map(|line| [line.start(), line.end()]) {
        canvas.dot(output.path.at(station).position, BLUE, 4.0);
    }
    canvas.body(&car.footprint(state.pose.position(), state.pose.direction()), INK, 0.6);
    canvas.label(93.0, 6.4, "two shift lines pass the whole row", BLUE);
    canvas.label(93.0, -4.2, "parked cars in their envelopes", ORANGE);
    Ok(canvas)
}

pub(crate) fn no_drivable_lane() -> Result<Canvas> {
    let road = Road::new(3.5).straight(35.0).closed().straight(15.0).straight(12.0);
    let (map, route) = routed(&road, 0.0)?;
    let car = Vehicle::default();
    let state = VehicleState::new(road.pose(5.0, 0.0), 8.0);
    let output = NoDrivableLane::new(&map, &route, car, Default::default())?.plan(&state, 5.0)?;
    let stop = route.reference_line().at(output.stop.ok_or("there is no stop")?.station);

    let mut canvas = Canvas::new(-1.0..63.0, -4.0..4.5, 1.0);
    canvas.map(&map);
    for lanelet in map.lanelets().iter().filter(|lanelet| lanelet.no_drivable_lane) {
        canvas.area(lanelet.outline(), ORANGE, 0.25);
    }
    canvas.line([state.pose.position(), stop.position], BLUE, 2.5);
    canvas.body(&car.footprint(state.pose.position(), state.pose.direction()), INK, 0.6);
    canvas.body(&car.footprint(stop.position, stop.direction), BLUE, 0.2);
    canvas.label(42.5, 2.7, "no_drivable_lane", ORANGE);
    canvas.label(28.0, -3.2, "it stops here, and asks for a takeover", BLUE);
    Ok(canvas)
}
