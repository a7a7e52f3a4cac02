//! CommonRoad's shapes, as outlines.

use std::f64::consts::{PI, TAU};

use laneplan_sim::laneplan::{Point, Pose, Vector};

use crate::Error;
use crate::xml::Element;

/// The corners of the polygon round a circle.
const CORNERS: u32 = 32;
/// The most lanelets that one position names.
const MOST_LANELETS: usize = 64;
const SHAPES: [&str; 4] = ["point", "polygon", "rectangle", "circle"];

/// The outline of each shape in `parent`.
pub(crate) fn outlines(parent: Element<'_>) -> Result<Vec<Vec<Point>>, Error> {
    let outline = |shape: Element<'_>| {
        let centre = shape.find("center").map_or(Ok(Point::origin()), Element::point)?;
        Ok(match shape.name() {
            "point" => vec![shape.point()?],
            "polygon" => shape.points()?,
            "rectangle" => {
                let along = Pose::new(0.0, 0.0, shape.number_or("orientation", 0.0)?).direction();
                let ahead = along * shape.number("length")? / 2.0;
                let aside = Vector::new(-along.y, along.x) * shape.number("width")? / 2.0;
                [ahead + aside, aside - ahead, -ahead - aside, ahead - aside]
                    .map(|corner| centre + corner)
                    .into()
            }
            "circle" => {
                let radius = shape.number("radius")? / (PI / f64::from(CORNERS)).cos();
                (0..CORNERS)
                    .map(|i| {
                        centre
                            + Pose::new(0.0, 0.0, TAU * f64::from(i) / f64::from(CORNERS))
                                .direction()
                                * radius
                    })
                    .collect()
            }
            _ => Vec::new(),
        })
    };
    let shapes = parent.children().filter(|child| SHAPES.contains(&child.name()));
    let outlines: Result<Vec<Vec<Point>>, Error> =
        shapes.map(|shape| outline(shape.read())).collect();
    Ok(outlines?.into_iter().filter(|outline| !outline.is_empty()).collect())
}

/// The outline of each shape in `position`, and of each lanelet of `root` that it names.
pub(crate) fn regions(position: Element<'_>, root: Element<'_>) -> Result<Vec<Vec<Point>>, Error> {
    let mut regions = outlines(position)?;
    for named in position.all("lanelet").take(MOST_LANELETS) {
        let lanelet = root.all("lanelet").find(|lanelet| lanelet.id().ok() == named.id().ok());
        let lanelet = lanelet.ok_or_else(|| named.fault("names no lanelet of the file"))?;
        let [left, right] = ["leftBound", "rightBound"].map(|side| lanelet.need(side)?.points());
        regions.push(left?.into_iter().chain(right?.into_iter().rev()).collect());
    }
    Ok(regions)
}

/// The middle of the box round `points`, and its size.
pub(crate) fn extent(points: impl Iterator<Item = Point>) -> Option<(Point, Vector)> {
    let (min, max) = points.map(|p| (p, p)).reduce(|a, b| (a.0.inf(&b.0), a.1.sup(&b.1)))?;
    Some((min.lerp(&max, 0.5), max - min))
}

pub(crate) fn contains(outline: &[Point], point: Point) -> bool {
    use geo::Intersects;
    geo::Polygon::new(outline.iter().map(|p| (p.x, p.y)).collect(), Vec::new())
        .intersects(&geo::Point::new(point.x, point.y))
}
