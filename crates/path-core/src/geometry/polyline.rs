//! Operations on plain lists of points.

use crate::{PathPoint, Point, Vector};

/// Points closer than this, in metres, are one point: their chord has no usable direction.
const SAME_POINT: f64 = 1e-4;

/// The sum of the segments' lengths.
pub fn length(points: &[Point]) -> f64 {
    points.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum()
}

/// The line without points that repeat the one before.
pub fn without_repeats(points: impl IntoIterator<Item = Point>) -> Vec<Point> {
    let mut points: Vec<Point> = points.into_iter().collect();
    points.dedup_by(|next, kept| (*next - *kept).norm() < SAME_POINT);
    points
}

/// The same line, with segments split evenly until none is longer than `spacing`.
pub fn densify(points: &[Point], spacing: f64) -> Vec<Point> {
    let mut dense: Vec<Point> = points.first().copied().into_iter().collect();
    for pair in points.windows(2) {
        let chord = pair[1] - pair[0];
        // The allowance keeps rounding from splitting a segment of just that length.
        let pieces = (chord.norm() / spacing - 1e-6).ceil().max(1.0);
        dense.extend((1..pieces as usize).map(|i| pair[0] + chord * (i as f64 / pieces)));
        dense.push(pair[1]);
    }
    dense
}

/// Where `point` projects on the line through `from` (0) and `to` (1). Zero if they coincide.
#[inline]
pub fn fraction_along(from: Point, to: Point, point: Point) -> f64 {
    let chord = to - from;
    let squared = chord.norm_squared();
    if squared > 0.0 { (point - from).dot(&chord) / squared } else { 0.0 }
}

/// The distance from `point` to the line: infinite if the line is empty.
pub fn distance_to_polyline(line: &[Point], point: Point) -> f64 {
    let to_first = line.first().map_or(f64::INFINITY, |first| (point - first).norm_squared());
    let to_segments = line.windows(2).map(|pair| {
        let u = fraction_along(pair[0], pair[1], point).clamp(0.0, 1.0);
        (point - pair[0] - (pair[1] - pair[0]) * u).norm_squared()
    });
    to_segments.fold(to_first, f64::min).sqrt()
}

/// Sets each point's direction and curvature to those of the circle through it and its two
/// neighbours. The ends continue the circle beside them.
pub fn through(points: &mut [PathPoint]) {
    let chord = |from: &PathPoint, to: &PathPoint| {
        let chord = to.position - from.position;
        let length = chord.norm();
        if length > 0.0 { (chord * (1.0 / length), length) } else { (Vector::x(), SAME_POINT) }
    };
    let [first, second, ..] = &*points else { return };
    let first_chord = chord(first, second).0;
    let (mut before, mut before_length) = chord(first, second);
    let last = points.len() - 1;
    for i in 1..last {
        let (after, after_length) = chord(&points[i], &points[i + 1]);
        let tangent = before * after_length + after * before_length;
        points[i].direction = tangent.try_normalize(1e-12).unwrap_or(after);
        let turn = (after - before).norm().copysign(before.perp(&after));
        points[i].curvature = 2.0 * turn / (before_length + after_length);
        before = after;
        before_length = after_length;
    }
    for (end, inner, chord) in [(0, 1, first_chord), (last, last - 1, before)] {
        let (tangent, curvature) = if last > 1 {
            (points[inner].direction, points[inner].curvature)
        } else {
            (chord, 0.0)
        };
        points[end].direction = chord * (2.0 * chord.dot(&tangent)) - tangent;
        points[end].curvature = curvature;
    }
}
