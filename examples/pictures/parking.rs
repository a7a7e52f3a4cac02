//! The pictures of the crates that reverse.

use freespace::{Outcome, Params, Problem};
use laneplan::{Gear, Point, Pose, Vehicle};
use laneplan_sim::Simulation;
use laneplan_sim::files::ScenarioFile;

use crate::Result;
use crate::canvas::{BLUE, Canvas, GREEN, GREY, ORANGE};

fn colour(gear: Gear) -> &'static str {
    if gear == Gear::Reverse { ORANGE } else { BLUE }
}

pub(crate) fn freespace() -> Result<Canvas> {
    let block = |[west, south, east, north]: [f64; 4]| {
        vec![
            Point::new(west, south),
            Point::new(east, south),
            Point::new(east, north),
            Point::new(west, north),
        ]
    };
    let problem = Problem::new(Vehicle::default(), Pose::new(-9.0, 2.8, 0.0), Pose::default())
        .with_obstacles(vec![block([-6.3, -0.9, -1.8, 0.9]), block([4.5, -0.9, 9.0, 0.9])])
        .within(block([-12.0, -1.3, 14.0, 5.0]));
    let Outcome::Found(way) = freespace::plan(&problem, &Params::default())? else {
        return Err("no way".into());
    };
    let body = |pose: Pose| problem.vehicle.footprint(pose.position(), pose.direction());

    let mut canvas = Canvas::new(-12.5..14.5, -1.8..5.5, 1.0);
    canvas.area(problem.area.iter().flatten().copied(), GREY, 0.15);
    for obstacle in &problem.obstacles {
        canvas.area(obstacle.iter().copied(), GREY, 0.8);
    }
    canvas.body(&body(problem.start), BLUE, 0.3);
    canvas.body(&body(problem.goal), GREEN, 0.3);
    for leg in &way.legs {
        let points = leg.points(0.2);
        canvas.body(&body(points[0].pose), BLUE, 0.08);
        canvas.line(points.iter().map(|point| point.pose.position()), colour(leg.gear()), 2.5);
    }
    canvas.label(-4.0, 1.4, "in reverse", ORANGE);
    Ok(canvas)
}

pub(crate) fn reversing() -> Result<Canvas> {
    let map = laneplan::lanelet_osm::read(include_bytes!("../../fixtures/lot.osm"), None)?.map;
    let scenario = ScenarioFile::read(include_bytes!("../../fixtures/lot.yaml"))?.scenario;
    let mut simulation = Simulation::new(&map, &scenario)?;
    let mut driven = Vec::new();
    while let Some(cycle) = simulation.step()? {
        driven.push((cycle.plan.trajectory.gear, cycle.state.pose));
    }

    let mut canvas = Canvas::new(122.0..182.0, -17.0..6.0, 1.0);
    for lot in map.parking_lots() {
        canvas.area(lot.points.iter().copied(), GREY, 0.15);
    }
    canvas.map(&map);
    for object in simulation.truths(0.0) {
        canvas.body(&object.outline(), GREY, 0.8);
    }
    for leg in driven.chunk_by(|a, b| a.0 == b.0) {
        let (gear, end) = leg[leg.len() - 1];
        canvas.body(&scenario.vehicle.footprint(end.position(), end.direction()), BLUE, 0.2);
        canvas.line(leg.iter().step_by(4).map(|(_, pose)| pose.position()), colour(gear), 2.5);
    }
    canvas.label(156.0, -6.0, "in reverse", ORANGE);
    Ok(canvas)
}
