//! Still pictures: of a map, and of a drive.

mod canvas;
mod drive;
mod labels;

use laneplan::freespace::{Leg, Problem};
use laneplan::lanelet_core::Rule;
use laneplan::{Gear, Map, Point, Pose, Vector};

use self::canvas::Canvas;
pub(crate) use self::drive::Picture;
pub(crate) use self::labels::places;
use crate::scenery;

/// An SVG picture of every lanelet, with the id and direction of those that vehicles may use, and the ids of lights.
pub fn map_picture(map: &Map) -> String {
    let shapes = scenery::everything(map);
    let mut canvas =
        Canvas::around(shapes.iter().flat_map(|shape| shape.outline.iter().copied()), 5.0, 8.0);
    for shape in &shapes {
        canvas.polygon(shape.style, &shape.outline, "");
    }
    labels::draw(&mut canvas, map);
    for (element, line) in scenery::stop_lines(map) {
        canvas.line("stop", line);
        if let (Rule::TrafficLight, [first, .., last]) = (&element.rule, line) {
            let along = (last - first).try_normalize(0.0).unwrap_or(Vector::x());
            canvas.text(
                first.lerp(last, 0.5) + Vector::new(-along.y, along.x) * 0.6,
                along,
                0.8,
                &format!("light {}", element.id),
            );
        }
    }
    canvas.finish("")
}

/// An SVG picture of the obstacles, the way, and the body at each cusp.
pub fn parking_picture(problem: &Problem, legs: &[Leg], caption: &str) -> String {
    let body = |pose: Pose| problem.vehicle.footprint(pose.position(), pose.direction()).corners();
    let poses = |leg: &Leg| leg.points(0.2).into_iter().map(|point| point.pose);
    let shown = legs.iter().flat_map(poses).chain([problem.start, problem.goal]).flat_map(body);
    let mut canvas = Canvas::around(shown, problem.vehicle.front(), 0.0);
    if let Some(area) = &problem.area {
        canvas.polygon("road", area, "");
    }
    for obstacle in &problem.obstacles {
        canvas.polygon("object", obstacle, "");
    }
    for pose in legs.iter().filter_map(|leg| poses(leg).next_back()) {
        canvas.polygon("footprint", &body(pose), "");
    }
    canvas.polygon("vehicle", &body(problem.start), "the start");
    canvas.polygon("region", &body(problem.goal), "the goal");
    for leg in legs {
        let line: Vec<Point> = poses(leg).map(|pose| pose.position()).collect();
        canvas.line(if leg.gear() == Gear::Reverse { "stop" } else { "driven" }, &line);
    }
    canvas.finish(caption)
}
