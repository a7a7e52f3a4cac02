//! The station–time plane of a drive among two crossing cars and a lead.

use std::f64::consts::FRAC_PI_2;

use laneplan::path_core::Path;
use laneplan::{Object, Point, Pose, Vector, Vehicle, VehicleState};
use speed_profile::{Input, Occupancy, Output, SpeedProfile};

use super::street::{car, station_axis};
use crate::Result;
use crate::canvas::{Axis, BLUE, Canvas, INK, ORANGE};

/// The seconds between cycles, and how many are driven.
const CYCLE_TIME: f64 = 0.1;
const CYCLES: u32 = 120;
/// The speed limit, and the ego's speed at the start, in m/s.
const SPEED: f64 = 10.0;
/// Of every other car, in m/s.
const TRAFFIC_SPEED: f64 = 5.0;

pub(crate) fn station_time() -> Result<Canvas> {
    let (first, driven) = drive()?;
    let time = Axis { title: "time (s)", range: 0.0..12.0, step: 1.0 };
    let mut canvas = Canvas::blank(430.0);
    canvas.plot(15.0..380.0, &time, &station_axis(0.0..120.0, 20.0));
    for rows in first.decisions.iter().flat_map(|decided| &decided.regions) {
        canvas.area(boundary(rows), ORANGE, 0.3);
    }
    let planned = |point: &Point| Point::new(point.x, first.forecast.at_time(point.x).station);
    canvas.dashed(driven.iter().map(planned), INK);
    canvas.line(driven, BLUE, 2.5);

    let names =
        [("a crossing car", 7.9, 19.0), ("a crossing car", 3.8, 53.0), ("a lead", 4.4, 90.0)];
    for (decided, (name, time, station)) in first.decisions.iter().zip(names) {
        canvas.note(time, station, &format!("{name}: {}", decided.decision), ORANGE);
    }
    canvas.note(9.3, 42.0, "the first cycle's plan", INK);
    canvas.note(9.3, 63.0, "the ego, as driven", BLUE);
    canvas.note(
        0.2,
        114.0,
        "Shaded: the rear axle's stations at which the body would touch an object",
        INK,
    );
    Ok(canvas)
}

/// The first cycle's output, and the time and the station of an ego that follows every plan exactly.
fn drive() -> Result<(Output, Vec<Point>)> {
    let path = Path::from_points(&[Point::origin(), Point::new(300.0, 0.0)])?;
    let path = path.with_speeds(&[(0.0, SPEED)])?;
    let mut planner = SpeedProfile::new(Vehicle::default(), Default::default())?;
    let mut state = VehicleState::new(Pose::new(0.0, 0.0, 0.0), SPEED);
    let mut first = None;
    let mut driven = Vec::new();
    for cycle in 0..=CYCLES {
        let time = CYCLE_TIME * f64::from(cycle);
        let objects = traffic(time);
        let output = planner.plan(time, &Input::new(&path, state).with_objects(&objects))?;
        driven.push(Point::new(time, state.pose.x));
        let next = output.forecast.at_time(CYCLE_TIME);
        state = VehicleState::new(Pose::new(next.station, 0.0, 0.0), next.speed);
        first.get_or_insert(output);
    }
    Ok((first.ok_or("no cycle has run")?, driven))
}

fn traffic(time: f64) -> [Object; 3] {
    let crossing = |id, station, crosses_at: f64| {
        car(id, station, TRAFFIC_SPEED * (time - crosses_at), FRAC_PI_2)
            .with_velocity(Vector::new(0.0, TRAFFIC_SPEED))
    };
    let lead = car(3, 52.0 + TRAFFIC_SPEED * time, 0.0, 0.0)
        .with_velocity(Vector::new(TRAFFIC_SPEED, 0.0));
    [crossing(1, 22.0, 7.0), crossing(2, 56.0, 7.0), lead]
}

/// The outline of one region in the plane.
fn boundary(rows: &[Occupancy]) -> impl Iterator<Item = Point> {
    let lower = rows.iter().map(|row| Point::new(row.time, row.from));
    let upper = rows.iter().rev().map(|row| Point::new(row.time, row.to));
    lower.chain(upper)
}
