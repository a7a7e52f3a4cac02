//! A picture in map coordinates.

use std::ops::Range;

use laneplan::path_core::{Bounds, Path, Rectangle, Side};
use laneplan::{Map, Point};
use svg::node::element::{Circle, Polygon, Polyline, Rectangle as Rect, Text};
use svg::{Document, Node};

pub(crate) const INK: &str = "#24292f";
pub(crate) const GREY: &str = "#8c959f";
pub(crate) const BLUE: &str = "#0969da";
pub(crate) const ORANGE: &str = "#bc4c00";
pub(crate) const GREEN: &str = "#1a7f37";
const ROAD: &str = "#eaeef2";
/// In pixels.
const WIDTH: f64 = 800.0;

pub(crate) struct Canvas {
    document: Document,
    north_west: Point,
    /// Pixels in a metre: east, and north.
    scale: [f64; 2],
}

impl Canvas {
    /// A view of these eastings and northings, with the latter stretched by `stretch`.
    pub(crate) fn new(x: Range<f64>, y: Range<f64>, stretch: f64) -> Self {
        let scale = WIDTH / (x.end - x.start);
        let height = (scale * stretch * (y.end - y.start)).round();
        let document = Document::new()
            .set("viewBox", (0, 0, WIDTH, height))
            .set("font-family", "sans-serif")
            .set("font-size", 14)
            .add(Rect::new().set("width", WIDTH).set("height", height).set("fill", "white"));
        Self { document, north_west: Point::new(x.start, y.end), scale: [scale, scale * stretch] }
    }

    pub(crate) fn line(
        &mut self,
        points: impl IntoIterator<Item = Point>,
        colour: &str,
        width: f64,
    ) {
        let line = Polyline::new().set("points", self.list(points)).set("fill", "none");
        self.document.append(line.set("stroke", colour).set("stroke-width", width));
    }

    pub(crate) fn path(&mut self, path: &Path, colour: &str, width: f64) {
        self.line(path.points().iter().map(|point| point.position), colour, width);
    }

    pub(crate) fn bounds(&mut self, bounds: &Bounds, colour: &str) {
        for side in Side::BOTH {
            self.line(bounds.side(side).iter().map(|point| point.position), colour, 2.0);
        }
    }

    pub(crate) fn area(
        &mut self,
        corners: impl IntoIterator<Item = Point>,
        colour: &str,
        opacity: f64,
    ) {
        let area = Polygon::new().set("points", self.list(corners)).set("fill", colour);
        self.document.append(area.set("fill-opacity", opacity).set("stroke", colour));
    }

    pub(crate) fn body(&mut self, body: &Rectangle, colour: &str, opacity: f64) {
        self.area(body.corners(), colour, opacity);
    }

    pub(crate) fn map(&mut self, map: &Map) {
        for lanelet in map.lanelets() {
            self.area(lanelet.outline(), ROAD, 1.0);
        }
        for lanelet in map.lanelets() {
            self.line(lanelet.outline().chain(lanelet.outline().take(1)), GREY, 0.7);
        }
    }

    pub(crate) fn dot(&mut self, point: Point, colour: &str, radius: f64) {
        let [x, y] = self.pixel(point);
        self.document
            .append(Circle::new().set("cx", x).set("cy", y).set("r", radius).set("fill", colour));
    }

    /// `text`, centred on a place.
    pub(crate) fn label(&mut self, x: f64, y: f64, text: &str, colour: &str) {
        let [x, y] = self.pixel(Point::new(x, y));
        let text = Text::new(text).set("x", x).set("y", y).set("fill", colour);
        self.document.append(text.set("text-anchor", "middle"));
    }

    pub(crate) fn save(&self, file: &std::path::Path) -> std::io::Result<()> {
        svg::save(file, &self.document)
    }

    fn pixel(&self, point: Point) -> [String; 2] {
        let away = point - self.north_west;
        [away.x * self.scale[0], -away.y * self.scale[1]].map(|value| format!("{value:.1}"))
    }

    fn list(&self, points: impl IntoIterator<Item = Point>) -> String {
        let pixels: Vec<String> =
            points.into_iter().map(|point| self.pixel(point).join(",")).collect();
        pixels.join(" ")
    }
}
