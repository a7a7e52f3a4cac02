//! A picture in map coordinates, or in those of a plot.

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
pub(crate) const ROAD: &str = "#eaeef2";
/// In pixels.
const WIDTH: f64 = 800.0;
/// The pixel columns that a plot takes, which leave room for its vertical axis.
const PLOT_COLUMNS: Range<f64> = 60.0..780.0;

/// One axis of a plot.
pub(crate) struct Axis {
    pub title: &'static str,
    pub range: Range<f64>,
    /// The distance between ticks.
    pub step: f64,
}

impl Axis {
    fn length(&self) -> f64 {
        self.range.end - self.range.start
    }

    fn ticks(&self) -> impl Iterator<Item = f64> {
        let first = (self.range.start / self.step).ceil() as i32;
        let last = (self.range.end / self.step).floor() as i32;
        (first..=last).map(|index| f64::from(index) * self.step)
    }
}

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
        let north_west = Point::new(x.start, y.end);
        Self { north_west, scale: [scale, scale * stretch], ..Self::blank(height) }
    }

    /// An empty page, `height` pixels high, for [`Canvas::plot`].
    pub(crate) fn blank(height: f64) -> Self {
        let document = Document::new()
            .set("viewBox", (0, 0, WIDTH, height))
            .set("font-family", "sans-serif")
            .set("font-size", 14)
            .add(Rect::new().set("width", WIDTH).set("height", height).set("fill", "white"));
        Self { document, north_west: Point::origin(), scale: [1.0, 1.0] }
    }

    /// Draws a pair of axes within these pixel rows. What is drawn next is in their coordinates.
    pub(crate) fn plot(&mut self, rows: Range<f64>, x: &Axis, y: &Axis) {
        let Range { start: left, end: right } = PLOT_COLUMNS;
        self.scale = [(right - left) / x.length(), (rows.end - rows.start) / y.length()];
        self.north_west = Point::new(
            x.range.start - left / self.scale[0],
            y.range.end + rows.start / self.scale[1],
        );

        let origin = Point::new(x.range.start, y.range.start);
        let ends = [Point::new(origin.x, y.range.end), origin, Point::new(x.range.end, origin.y)];
        self.line(ends, INK, 1.0);
        for tick in x.ticks() {
            let place = Point::new(tick, origin.y);
            self.line([place, self.nudged(place, 0.0, 5.0)], INK, 1.0);
            self.text(self.nudged(place, 0.0, 20.0), &tick.to_string(), INK, "middle");
        }
        for tick in y.ticks() {
            let place = Point::new(origin.x, tick);
            self.line([place, self.nudged(place, -5.0, 0.0)], INK, 1.0);
            self.text(self.nudged(place, -9.0, 5.0), &tick.to_string(), INK, "end");
        }

        let title = |text: &str| Text::new(text).set("fill", INK).set("text-anchor", "middle");
        self.document
            .append(title(x.title).set("x", left.midpoint(right)).set("y", rows.end + 40.0));
        let upright = format!("translate(20 {}) rotate(-90)", rows.start.midpoint(rows.end));
        self.document.append(title(y.title).set("transform", upright));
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

    pub(crate) fn dashed(&mut self, points: impl IntoIterator<Item = Point>, colour: &str) {
        let line = Polyline::new().set("points", self.list(points)).set("fill", "none");
        let line = line.set("stroke", colour).set("stroke-width", 1.5);
        self.document.append(line.set("stroke-dasharray", "6 4"));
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
        self.text(Point::new(x, y), text, colour, "middle");
    }

    /// `text`, starting at a place.
    pub(crate) fn note(&mut self, x: f64, y: f64, text: &str, colour: &str) {
        self.text(Point::new(x, y), text, colour, "start");
    }

    /// `text`, starting at a pixel.
    pub(crate) fn caption(&mut self, column: f64, row: f64, text: &str, colour: &str) {
        self.text(self.nudged(self.north_west, column, row), text, colour, "start");
    }

    pub(crate) fn save(&self, file: &std::path::Path) -> std::io::Result<()> {
        svg::save(file, &self.document)
    }

    fn text(&mut self, place: Point, text: &str, colour: &str, anchor: &str) {
        let [x, y] = self.pixel(place);
        let text = Text::new(text).set("x", x).set("y", y).set("fill", colour);
        self.document.append(text.set("text-anchor", anchor));
    }

    /// The place that is so many pixels to the right of `place`, and so many below it.
    fn nudged(&self, place: Point, right: f64, down: f64) -> Point {
        Point::new(place.x + right / self.scale[0], place.y - down / self.scale[1])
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
