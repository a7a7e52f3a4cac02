//! The vehicle's rectangle at one point of a trajectory, in a frame of its own.

use path_core::{Point, Side, TrajectoryPoint, Vector, Vehicle};

/// The body, with x ahead of the rear axle and y to its left.
pub(crate) struct Body {
    axle: Point,
    heading: Vector,
    /// Its rear right corner, and its front left one.
    pub low: Vector,
    pub high: Vector,
}

impl Body {
    #[inline]
    pub(crate) fn new(vehicle: &Vehicle, axle: Point, heading: Vector) -> Self {
        let low = Vector::new(-vehicle.rear(), -vehicle.extent(Side::Right));
        let high = Vector::new(vehicle.front(), vehicle.extent(Side::Left));
        Self { axle, heading, low, high }
    }

    /// A place of the map, in the body's frame.
    #[inline]
    pub(crate) fn local(&self, point: Point) -> Vector {
        let relative = point - self.axle;
        Vector::new(self.heading.dot(&relative), self.heading.perp(&relative))
    }

    /// The part of a segment whose coordinate `axis` is within the body's.
    #[inline]
    pub(crate) fn clip(&self, [from, to]: [Vector; 2], axis: usize) -> Option<[Vector; 2]> {
        let low = self.low[axis];
        let high = self.high[axis];
        if from[axis].max(to[axis]) < low || from[axis].min(to[axis]) > high {
            return None;
        }
        let within = |end: Vector| {
            let excess = end[axis].clamp(low, high) - end[axis];
            if excess == 0.0 { end } else { end + (to - from) * (excess / (to[axis] - from[axis])) }
        };
        Some([within(from), within(to)])
    }

    /// Whether it touches the polygon with these corners, which need not be convex.
    pub(crate) fn touches(&self, corners: &[Point]) -> bool {
        let mut holds_axle = false;
        for (from, to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            let from = self.local(*from);
            let to = self.local(*to);
            if self.clip([from, to], 0).and_then(|beside| self.clip(beside, 1)).is_some() {
                return true;
            }
            // The edges that cross the ray ahead of the axle are an odd number if it is inside.
            holds_axle ^= (from.y > 0.0) != (to.y > 0.0) && from.perp(&to) / (to.y - from.y) > 0.0;
        }
        holds_axle
    }
}

/// The point a fraction `share` of the way from one point to another: the first if that is NaN.
pub(crate) fn between(from: &TrajectoryPoint, to: &TrajectoryPoint, share: f64) -> TrajectoryPoint {
    let share = if share > 0.0 { share.min(1.0) } else { 0.0 };
    let mut point = *from;
    point.position = from.position.lerp(&to.position, share);
    point.direction =
        from.direction.lerp(&to.direction, share).try_normalize(1e-9).unwrap_or(from.direction);
    point.speed += (to.speed - from.speed) * share;
    point
}
