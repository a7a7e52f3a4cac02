//! The ground that an object covers at one moment.

use crate::geometry::pose::left_of;
use crate::{Object, Point, Rectangle, Vector};

/// An object at one moment: its box, or its polygon, concave or not.
#[derive(Debug, Clone, Copy)]
pub struct Outline<'a> {
    object: &'a Object,
    centre: Point,
    direction: Vector,
    velocity: Vector,
    /// It also covers the ground from this far before its place to as far after.
    sweep: Vector,
}

impl<'a> Outline<'a> {
    #[inline]
    pub(crate) fn new(
        object: &'a Object,
        centre: Point,
        direction: Vector,
        velocity: Vector,
    ) -> Self {
        Self { object, centre, direction, velocity, sweep: Vector::zeros() }
    }

    /// The object as it is now.
    #[inline]
    pub fn of(object: &'a Object) -> Self {
        Self::new(object, object.pose.position(), object.pose.direction(), object.velocity)
    }

    /// The object's centre.
    #[inline]
    pub fn centre(&self) -> Point {
        self.centre
    }

    /// Its velocity, in m/s.
    #[inline]
    pub fn velocity(&self) -> Vector {
        self.velocity
    }

    /// The ground that it covers in the `seconds` around this moment.
    #[must_use]
    pub fn swept(self, seconds: f64) -> Self {
        Self { sweep: self.velocity * seconds / 2.0, ..self }
    }

    /// How far it reaches from its centre along the unit vector `axis`.
    #[inline]
    pub fn reach(&self, axis: Vector) -> f64 {
        self.object.reach(self.direction, axis) + self.sweep.dot(&axis).abs()
    }

    /// The least distance to `body`: zero if they touch or overlap.
    #[inline]
    pub fn distance(&self, body: &Rectangle) -> f64 {
        if self.object.polygon.is_empty() {
            return body.distance(&self.covering_box());
        }
        if self.holds(body.centre) {
            return 0.0;
        }
        self.edges().map(|edge| body.distance(&edge)).fold(f64::INFINITY, f64::min)
    }

    /// Whether `body` is `margin` away or less. Quicker than [`Outline::distance`].
    #[inline]
    pub fn is_within(&self, body: &Rectangle, margin: f64) -> bool {
        body.is_within(&self.covering_box(), margin)
            && (self.object.polygon.is_empty() || self.distance(body) <= margin)
    }

    /// Its box, or each edge of its polygon as a rectangle with no width.
    #[inline]
    pub(crate) fn parts(self) -> impl Iterator<Item = Rectangle> {
        self.object.polygon.is_empty().then(|| self.covering_box()).into_iter().chain(self.edges())
    }

    #[inline]
    fn covering_box(&self) -> Rectangle {
        self.part(self.centre, self.direction, self.object.length, self.object.width)
    }

    fn edges(self) -> impl Iterator<Item = Rectangle> {
        self.corner_pairs().map(move |(from, to)| {
            let direction = (to - from).try_normalize(1e-9).unwrap_or(self.direction);
            self.part(from.lerp(&to, 0.5), direction, (to - from).norm(), 0.0)
        })
    }

    fn corner_pairs(self) -> impl Iterator<Item = (Point, Point)> {
        let corners = self.object.polygon.iter().map(move |corner| {
            self.centre + self.direction * corner.x + left_of(self.direction) * corner.y
        });
        corners.clone().zip(corners.cycle().skip(1))
    }

    #[inline]
    fn part(&self, centre: Point, direction: Vector, length: f64, width: f64) -> Rectangle {
        let half_length = length / 2.0 + direction.dot(&self.sweep).abs();
        let half_width = width / 2.0 + direction.perp(&self.sweep).abs();
        Rectangle { centre, direction, half_length, half_width }
    }

    /// Whether the polygon holds `point`: an odd number of its edges cross the ray to the east.
    fn holds(&self, point: Point) -> bool {
        let crossings = self.corner_pairs().filter(|(from, to)| {
            let from = from - point;
            let to = to - point;
            (from.y > 0.0) != (to.y > 0.0) && from.perp(&to) / (to.y - from.y) > 0.0
        });
        crossings.count() % 2 == 1
    }
}
