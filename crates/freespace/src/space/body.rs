//! The body against one edge, as seen from the rear axle: standing, and exactly along an arc.

use std::f64::consts::{PI, TAU};

use path_core::{Point, Side, Vector, Vehicle};

use crate::curves::arc::Arc;

/// One side of a polygon. Its second corner is the first of the next.
pub(crate) type Edge = [Point; 2];

/// A contact is not lost between two sides to rounding of less than this.
const OVERLAP: f64 = 1e-9;

/// From its rear right corner to its front left.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Body {
    low: Point,
    high: Point,
}

impl Body {
    pub(crate) fn of(vehicle: &Vehicle) -> Self {
        Self {
            low: Point::new(-vehicle.rear(), -vehicle.extent(Side::Right)),
            high: Point::new(vehicle.front(), vehicle.extent(Side::Left)),
        }
    }

    pub(crate) fn grown(self, margin: f64) -> Self {
        Self { low: self.low - Vector::repeat(margin), high: self.high + Vector::repeat(margin) }
    }

    pub(crate) fn centre(self) -> Point {
        self.low.lerp(&self.high, 0.5)
    }

    pub(crate) fn length(self) -> f64 {
        (self.high - self.low).max()
    }

    /// Of the circle round it, and of the largest within it.
    pub(crate) fn radius(self) -> f64 {
        (self.high - self.low).norm() / 2.0
    }

    pub(crate) fn inner_radius(self) -> f64 {
        (self.high - self.low).min() / 2.0
    }

    pub(crate) fn touches(self, edge: Edge) -> bool {
        self.span_in_track(edge).is_some_and(|(from, to)| from <= self.high.x && to >= self.low.x)
    }

    pub(crate) fn sweep(self, arc: Arc) -> Sweep {
        if arc.curvature == 0.0 {
            return Sweep::Straight { body: self, length: arc.length };
        }
        let centre = Vector::new(0.0, 1.0 / arc.curvature);
        let body = Self { low: self.low - centre, high: self.high - centre };
        let turn = arc.curvature * arc.length;
        let (sin, cos) = turn.abs().sin_cos();
        Sweep::Turn(Turn {
            body,
            centre,
            sign: turn.signum(),
            limit: if turn.abs() < TAU { order(cos, sin) } else { 4.0 },
            inner: Point::origin().sup(&body.low).inf(&body.high).coords.norm_squared(),
            outer: body.low.coords.abs().sup(&body.high.coords.abs()).norm_squared(),
        })
    }

    /// From where to where ahead `edge` lies between the lines of the body's sides.
    #[inline]
    fn span_in_track(self, [a, b]: Edge) -> Option<(f64, f64)> {
        if a.y.max(b.y) < self.low.y || a.y.min(b.y) > self.high.y {
            return None;
        }
        let within = |end: Point| match end.y.clamp(self.low.y, self.high.y) {
            y if y == end.y => end.x,
            y => a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y),
        };
        Some((within(a).min(within(b)), within(a).max(within(b))))
    }
}

/// A body along an arc, from where it touches nothing.
pub(crate) enum Sweep {
    Straight { body: Body, length: f64 },
    Turn(Turn),
}

/// About the centre of the turn.
pub(crate) struct Turn {
    body: Body,
    centre: Vector,
    /// 1 counter-clockwise.
    sign: f64,
    /// The [`order`] of the whole angle.
    limit: f64,
    /// The squared radii between which the body stays.
    inner: f64,
    outer: f64,
}

impl Sweep {
    /// The metres to the first contact with `edge`, if there is one.
    #[inline]
    pub(crate) fn contact(&self, edge: Edge) -> Option<f64> {
        match *self {
            Self::Straight { body, length } => {
                let (from, to) = body.span_in_track(edge)?;
                let (free, behind) = if length > 0.0 {
                    (from - body.high.x, to < body.low.x)
                } else {
                    (body.low.x - to, from > body.high.x)
                };
                (!behind && free <= length.abs()).then_some(free.max(0.0))
            }
            Self::Turn(ref turn) => turn.contact(edge.map(|corner| corner.coords - turn.centre)),
        }
    }
}

impl Turn {
    /// Either a corner of the body meets the edge, or the edge's first corner meets a side of the body.
    #[inline]
    fn contact(&self, [start, end]: [Vector; 2]) -> Option<f64> {
        let along = end - start;
        let squared = along.norm_squared().max(f64::MIN_POSITIVE);
        let foot = -start.dot(&along) / squared;
        if start.norm_squared().max(end.norm_squared()) < self.inner
            || (start + along * foot.clamp(0.0, 1.0)).norm_squared() > self.outer
        {
            return None;
        }
        let mut first = (self.limit, None);
        let mut meet = |moving: Vector, place: Vector| {
            let turn = Vector::new(moving.dot(&place), self.sign * moving.perp(&place));
            let order = order(turn.x, turn.y);
            if order <= first.0 {
                first = (order, Some(turn));
            }
        };
        let Body { low, high } = self.body;
        let nearest = (start + along * foot).norm_squared();
        for corner in
            [low.coords, high.coords, Vector::new(low.x, high.y), Vector::new(high.x, low.y)]
        {
            for share in roots((corner.norm_squared() - nearest) / squared).map(|half| foot + half)
            {
                if (-OVERLAP..=1.0 + OVERLAP).contains(&share) {
                    meet(corner, start + along * share);
                }
            }
        }
        for side in [low, high] {
            for y in roots(start.norm_squared() - side.x * side.x)
                .filter(|y| (low.y - OVERLAP..=high.y + OVERLAP).contains(y))
            {
                meet(Vector::new(side.x, y), start);
            }
            for x in roots(start.norm_squared() - side.y * side.y)
                .filter(|x| (low.x - OVERLAP..=high.x + OVERLAP).contains(x))
            {
                meet(Vector::new(x, side.y), start);
            }
        }
        first.1.map(|turn| (PI + (-turn.y).atan2(-turn.x)) * self.centre.y.abs())
    }
}

/// Both square roots, or none.
#[inline]
fn roots(square: f64) -> impl Iterator<Item = f64> {
    (square >= 0.0).then(|| square.sqrt()).into_iter().flat_map(|root| [-root, root])
}

/// Rises from 0 to 4 as the angle of (`x`, `y`) does from 0 to 2π, and costs no arc tangent.
#[inline]
fn order(x: f64, y: f64) -> f64 {
    let share = x / (x.abs() + y.abs());
    if y >= 0.0 { 1.0 - share } else { 3.0 + share }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::curves::arc::Frame;

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(2000))]

        #[test]
        fn the_first_contact_is_where_small_steps_find_it(
            ends in [[-8.0..8.0f64, -8.0..8.0], [-8.0..8.0, -8.0..8.0]],
            curvature in prop_oneof![Just(0.0), 0.05..2.0f64, -2.0..-0.05f64],
            length in -9.0..9.0f64,
        ) {
            let body = Body::of(&Vehicle::default());
            let [a, b] = ends.map(Point::from);
            prop_assume!(!body.touches([a, b]));
            let arc = Arc { curvature, length };
            let touches = |distance: f64, margin: f64| {
                let frame = Frame::new(Point::origin(), 0.0).after(arc.part(distance / length.abs()));
                body.grown(margin).touches([frame.local(a), frame.local(b)])
            };
            let found = [[a, b], [b, a]].into_iter().filter_map(|edge| body.sweep(arc).contact(edge)).reduce(f64::min);
            let free = found.unwrap_or(length.abs());
            prop_assert!(found.is_none() || touches(free, 1e-6));
            prop_assert!((0..500).all(|step| !touches(free * f64::from(step) / 500.0, 0.0)));
        }
    }
}
