//! The pictures of the crates that need no map.

use std::f64::consts::FRAC_PI_2;

use mpt::path_core::{Bounds, Path, Point, Pose, Vehicle, VehicleState};
use shift_line::{Filter, ShiftLine, Shifter, merge};

use crate::Result;
use crate::canvas::{BLUE, Canvas, GREEN, GREY, ORANGE};

pub(crate) fn shift_line() -> Result<Canvas> {
    let path = Path::from_points(&[Point::origin(), Point::new(160.0, 0.0)])?;
    let passes = [
        ShiftLine::out_and_back(45.0..55.0, 1.5, 35.0)?,
        ShiftLine::out_and_back(100.0..110.0, 2.5, 35.0)?,
    ];
    let merged = Filter::new(&merge(&passes)?, &[])?.remove_short_returns(30.0)?.into_lines();

    let mut canvas = Canvas::new(-2.0..162.0, -0.9..3.4, 8.0);
    canvas.path(&path, GREY, 1.0);
    for pass in passes {
        canvas.path(&Shifter::from_lines(pass.into())?.apply(&path)?, ORANGE, 1.2);
    }
    canvas.path(&Shifter::from_lines(merged)?.apply(&path)?, BLUE, 2.5);
    canvas.label(74.0, -0.55, "what two obstacles ask for", ORANGE);
    canvas.label(62.0, 2.2, "merged and filtered", BLUE);
    Ok(canvas)
}

pub(crate) fn elastic_band() -> Result<Canvas> {
    // A staircase, two sparse corners, and a noisy trace.
    let stairs = (0..24_u32).map(|k| Point::new(k.div_ceil(2).into(), (k / 2).into()));
    let corners = [Point::new(16.0, 16.0), Point::new(36.0, 16.0), Point::new(44.0, 4.0)];
    let trace = (1..45)
        .map(f64::from)
        .map(|k| Point::new(44.0 + k + 0.4 * (k * k).cos(), 4.0 + 0.7 * (k * k * 0.7).sin()));
    let waypoints: Vec<Point> = stairs.chain(corners).chain(trace).collect();
    let path = elastic_band::fit(&waypoints, &Vehicle::default(), 1.0)?;

    let mut canvas = Canvas::new(-3.0..92.0, -2.0..19.5, 1.0);
    canvas.line(waypoints.iter().copied(), ORANGE, 0.8);
    for &waypoint in &waypoints {
        canvas.dot(waypoint, ORANGE, 1.8);
    }
    canvas.path(&path, BLUE, 2.0);
    canvas.label(66.0, 0.0, "rough waypoints", ORANGE);
    canvas.label(60.0, 13.0, "a path that a car can steer, within 1 m of them", BLUE);
    Ok(canvas)
}

pub(crate) fn mpt() -> Result<Canvas> {
    let poses = [
        (0.0, 0.0, 0.0),
        (25.0, 0.0, 0.0),
        (36.0, 11.0, FRAC_PI_2),
        (47.0, 22.0, 0.0),
        (85.0, 22.0, 0.0),
    ];
    let path = Path::from_poses(&poses.map(|(x, y, yaw)| Pose::new(x, y, yaw)))?;
    let bounds = Bounds::around(&path, 2.8, 2.8)?;
    let mut bus = Vehicle::default();
    bus.wheel_base = 5.5;
    bus.wheel_tread = 2.2;
    bus.front_overhang = 2.5;
    bus.rear_overhang = 3.0;
    let input = mpt::Input::new(0.0, VehicleState::new(path.at(4.0).pose(), 4.0), &path, &bounds);
    let whole = mpt::plan_whole(&input, &bus, &Default::default())?;

    let mut canvas = Canvas::new(-3.0..88.0, -4.5..26.5, 1.0);
    for point in (2..44).map(|step| whole.path.at(2.0 * f64::from(step))) {
        canvas.body(&bus.footprint(point.position, point.direction), "#b6d7ff", 0.15);
    }
    canvas.bounds(&bounds, GREEN);
    canvas.path(&path, GREY, 1.0);
    canvas.path(&whole.path, BLUE, 2.5);
    canvas.label(62.0, 10.0, "the rear axle of a bus leaves the middle,", BLUE);
    canvas.label(62.0, 7.6, "so that its whole body stays inside the bounds", BLUE);
    Ok(canvas)
}
