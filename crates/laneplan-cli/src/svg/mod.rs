//! Still pictures: of a map, and of a drive.

mod canvas;
mod drive;
mod labels;

use laneplan::lanelet_core::Rule;
use laneplan::{Map, Vector};

use self::canvas::Canvas;
pub(crate) use self::drive::Picture;
pub(crate) use self::labels::places;
use crate::scenery;

/// Every lanelet, with the id and direction of those that vehicles may use, and the ids of lights.
pub(crate) fn map(map: &Map) -> String {
    let shapes = scenery::everything(map);
    let mut canvas =
        Canvas::around(shapes.iter().flat_map(|shape| shape.outline.iter().copied()), 5.0, 8.0);
    shapes.iter().for_each(|shape| canvas.polygon(shape.style, &shape.outline, ""));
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
