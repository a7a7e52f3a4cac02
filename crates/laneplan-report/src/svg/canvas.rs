//! Drawing in map coordinates.

use laneplan::{Point, Vector};

use crate::text::printable;

/// The picture's longer side, in pixels, unless a least scale makes it longer; and the most.
const SIZE: f64 = 1400.0;
const MAX_SIZE: f64 = 16_000.0;

/// The height of the caption's band above the drawing, and a generous width of one of its letters.
const CAPTION_HEIGHT: f64 = 36.0;
const CAPTION_LETTER: f64 = 9.0;

const STYLE: &str = "\
polygon,polyline{stroke-linejoin:round;stroke-linecap:round}text{font-family:sans-serif;fill:#1f2937}\
.road,.route,.verge,.closed,.hatched{stroke:#8b95a5;stroke-width:.8}\
.road{fill:#dde1e7;fill-opacity:.8}.route{fill:#c9d6ea}.verge{fill:#eceee9}.closed{fill:#f3b7b1}\
.added{fill:none;stroke:#c4c9d1;stroke-dasharray:4 4}.region{fill:#16a34a;fill-opacity:.2;stroke:#16a34a}\
.hatched{fill:#f4ecc8}.crosswalk{fill:#fff;fill-opacity:.6;stroke:#8b95a5;stroke-dasharray:3 3}\
.stop{fill:none;stroke:#dc2626;stroke-width:2}.arrow{fill:#2563eb}.object{fill:#ea580c;stroke:#9a3412}.mover{fill:#c4a5f0;stroke:#6d28d9}\
.track{fill:none;stroke:#6d28d9;stroke-dasharray:2 6}.goal{fill:#16a34a;stroke:#fff;stroke-width:2}\
.wait{fill:#dc2626;stroke:#fff;stroke-width:2}.footprint{fill:#2563eb;fill-opacity:.12;stroke:#2563eb;stroke-width:.8}\
.vehicle{fill:#2563eb;fill-opacity:.75;stroke:#1e3a8a}.driven{fill:none;stroke:#1e3a8a;stroke-width:1.8}";

pub(super) struct Canvas {
    /// The map's position at the top left.
    corner: Point,
    /// Pixels for each metre.
    scale: f64,
    size: Vector,
    body: String,
}

impl Canvas {
    /// A canvas that shows `points` and `margin` metres around them, at `least_scale` or more.
    pub(super) fn around(
        points: impl Iterator<Item = Point>,
        margin: f64,
        least_scale: f64,
    ) -> Self {
        let (min, max) = points
            .map(|p| (p, p))
            .reduce(|a, b| (a.0.inf(&b.0), a.1.sup(&b.1)))
            .unwrap_or_default();
        let extent = (max - min).add_scalar(2.0 * margin);
        let scale = (SIZE / extent.max()).max(least_scale).min(MAX_SIZE / extent.max());
        let size = extent * scale + Vector::y() * CAPTION_HEIGHT;
        Self {
            corner: Point::new(min.x - margin, max.y + margin + CAPTION_HEIGHT / scale),
            scale,
            size,
            body: String::new(),
        }
    }

    /// `title` shows when the pointer rests on it.
    pub(super) fn polygon(&mut self, style: &str, points: &[Point], title: &str) {
        let title = if title.is_empty() {
            String::new()
        } else {
            format!("<title>{}</title>", escaped(title))
        };
        self.body += &format!(
            "<polygon class=\"{style}\" points=\"{}\">{title}</polygon>\n",
            self.coordinates(points)
        );
    }

    pub(super) fn line(&mut self, style: &str, points: &[Point]) {
        if points.len() > 1 {
            self.body +=
                &format!("<polyline class=\"{style}\" points=\"{}\"/>\n", self.coordinates(points));
        }
    }

    pub(super) fn dot(&mut self, style: &str, point: Point) {
        let (x, y) = self.pixel(point);
        self.body += &format!("<circle class=\"{style}\" cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"6\"/>\n");
    }

    /// Text that is `size` metres high, centred on `point` and upright along `direction`.
    pub(super) fn text(&mut self, point: Point, direction: Vector, size: f64, text: &str) {
        let (x, y) = self.pixel(point);
        let upright = if direction.x < 0.0 { -direction } else { direction };
        let angle = -upright.y.atan2(upright.x).to_degrees();
        let size = size * self.scale;
        self.body += &format!(
            "<text transform=\"translate({x:.1} {y:.1}) rotate({angle:.0})\" y=\"{:.2}\" font-size=\"{size:.2}\" text-anchor=\"middle\">{}</text>\n",
            0.35 * size,
            escaped(text)
        );
    }

    /// Small text next to `point`, in the direction `away`.
    pub(super) fn label(&mut self, point: Point, away: Vector, text: &str) {
        self.text(point + away * (8.0 / self.scale), Vector::x(), 13.0 / self.scale, text);
    }

    pub(super) fn finish(self, caption: &str) -> String {
        let caption_width = 32.0 + CAPTION_LETTER * caption.chars().count() as f64;
        let width = self.size.x.max(caption_width.clamp(SIZE / 2.0, MAX_SIZE)).ceil();
        let height = self.size.y.ceil();
        let centring = (width - self.size.x) / 2.0;
        let metres = 10_f64.powf((160.0 / self.scale).log10().floor());
        let bar = metres * self.scale;
        let base = height - 14.0;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n\
             <style>{STYLE}</style>\n<rect width=\"100%\" height=\"100%\" fill=\"#fafaf7\"/>\n\
             <g transform=\"translate({centring:.0})\">\n{}</g>\n\
             <path d=\"M16 {base}h{bar:.1}\" stroke=\"#1f2937\" stroke-width=\"2\"/>\n\
             <text x=\"{:.1}\" y=\"{}\" font-size=\"13\">{metres} m</text>\n\
             <rect width=\"100%\" height=\"{CAPTION_HEIGHT}\" fill=\"#fafaf7\"/>\n\
             <text x=\"16\" y=\"26\" font-size=\"16\">{}</text>\n</svg>\n",
            self.body,
            bar + 24.0,
            base + 4.0,
            escaped(caption)
        )
    }

    fn pixel(&self, point: Point) -> (f64, f64) {
        ((point.x - self.corner.x) * self.scale, (self.corner.y - point.y) * self.scale)
    }

    fn coordinates(&self, points: &[Point]) -> String {
        let pairs: Vec<String> = points
            .iter()
            .map(|&point| self.pixel(point))
            .map(|(x, y)| format!("{x:.2},{y:.2}"))
            .collect();
        pairs.join(" ")
    }
}

fn escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
