//! CommonRoad's shapes, as outlines.

use std::f64::consts::{PI, TAU};

use geo::{Centroid, Intersects};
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
    let mut outlines = Vec::new();
    for shape in parent.children().filter(|child| SHAPES.contains(&child.name())) {
        outlines.push(outline(shape.read())?);
    }
    outlines.retain(|outline| !outline.is_empty());
    Ok(outlines)
}

fn outline(shape: Element<'_>) -> Result<Vec<Point>, Error> {
    let centre = shape.find("center").map_or(Ok(Point::origin()), Element::point)?;
    match shape.name() {
        "point" => Ok(vec![shape.point()?]),
        "rectangle" => rectangle(shape, centre),
        "circle" => Ok(around_circle(centre, shape.number("radius")?)),
        _ => shape.points(),
    }
}

fn rectangle(shape: Element<'_>, centre: Point) -> Result<Vec<Point>, Error> {
    let along = direction(shape.number_or("orientation", 0.0)?);
    let ahead = along * shape.number("length")? / 2.0;
    let aside = Vector::new(-along.y, along.x) * shape.number("width")? / 2.0;
    Ok([ahead + aside, aside - ahead, -ahead - aside, ahead - aside]
        .map(|corner| centre + corner)
        .into())
}

fn around_circle(centre: Point, radius: f64) -> Vec<Point> {
    let reach = radius / (PI / f64::from(CORNERS)).cos();
    let angles = (0..CORNERS).map(|corner| TAU * f64::from(corner) / f64::from(CORNERS));
    angles.map(|angle| centre + direction(angle) * reach).collect()
}

fn direction(angle: f64) -> Vector {
    Pose::new(0.0, 0.0, angle).direction()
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
    polygon(outline).intersects(&geo::Point::new(point.x, point.y))
}

pub(crate) fn centroid(outline: &[Point]) -> Option<Point> {
    polygon(outline).centroid().map(|centre| Point::new(centre.x(), centre.y()))
}

fn polygon(outline: &[Point]) -> geo::Polygon {
    geo::Polygon::new(outline.iter().map(|point| (point.x, point.y)).collect(), Vec::new())
}
