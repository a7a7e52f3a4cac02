//! A polygon of the map, and where a route runs through it.

use std::ops::Range;

use geo::{BoundingRect, Distance, Euclidean, Intersects};
use path_core::{Object, Path, Point};

#[derive(Debug, Clone)]
pub(crate) struct Area {
    polygon: geo::Polygon,
    extent: Option<geo::Rect>,
}

impl Area {
    pub(crate) fn new(corners: impl IntoIterator<Item = Point>) -> Self {
        let polygon =
            geo::Polygon::new(corners.into_iter().map(|p| (p.x, p.y)).collect(), Vec::new());
        Self { extent: polygon.bounding_rect(), polygon }
    }

    pub(crate) fn contains(&self, point: Point) -> bool {
        self.is_near(point, 0.0) && self.polygon.intersects(&geo::Coord { x: point.x, y: point.y })
    }

    /// Whether `point` is in it, or within `margin` of it.
    pub(crate) fn is_within(&self, point: Point, margin: f64) -> bool {
        self.is_near(point, margin)
            && Euclidean.distance(&geo::Point::new(point.x, point.y), &self.polygon) <= margin
    }

    pub(crate) fn touches(&self, object: &Object) -> bool {
        self.is_near(object.pose.position(), object.radius())
            && object
                .parts()
                .any(|part| self.polygon.intersects(&Self::new(part.corners()).polygon))
    }

    /// The stations of the first stretch of `line` within `stations` that runs through it. A
    /// polygon narrower than the line's spacing still counts.
    pub(crate) fn crossing(&self, line: &Path, stations: Range<f64>) -> Option<Range<f64>> {
        let mut inside =
            line.stretch(stations).iter().skip_while(|point| !self.is_within(point.position, 0.25));
        let first = inside.next()?;
        let last =
            inside.take_while(|point| self.is_within(point.position, 0.25)).last().unwrap_or(first);
        let edge = |from: f64, step: f64| {
            let mut fine = (0..=12).map(|i| from + step * f64::from(i - 5));
            fine.find(|&station| self.contains(line.at(station).position))
                .map_or(from, |station| station - step)
        };
        let start = edge(first.station, 0.05);
        Some(start..edge(last.station, -0.05).max(start))
    }

    fn is_near(&self, point: Point, margin: f64) -> bool {
        self.extent.is_some_and(|extent| {
            (extent.min().x - margin..=extent.max().x + margin).contains(&point.x)
                && (extent.min().y - margin..=extent.max().y + margin).contains(&point.y)
        })
    }
}
