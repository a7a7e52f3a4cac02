//! Arcs, and the poses between them.

use std::f64::consts::TAU;

use path_core::{Gear, Point, Vector};

/// An arc that is shorter than this many metres is rounding.
pub(crate) const NO_LENGTH: f64 = 1e-7;

/// A motion with the wheels held still. A negative length is driven in reverse.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Arc {
    pub curvature: f64,
    pub length: f64,
}

impl Arc {
    pub(crate) fn gear(self) -> Gear {
        Gear::of(self.length)
    }

    pub(crate) fn part(self, share: f64) -> Self {
        Self { length: self.length * share, ..self }
    }

    /// From its end to its start.
    pub(crate) fn undone(self) -> Self {
        self.part(-1.0)
    }
}

/// The same motion in as few arcs as can be.
pub(crate) fn merged(arcs: impl IntoIterator<Item = Arc>) -> Vec<Arc> {
    let mut all: Vec<Arc> = Vec::new();
    for arc in arcs.into_iter().filter(|arc| arc.length.abs() >= NO_LENGTH) {
        match all.last_mut() {
            Some(last) if last.curvature == arc.curvature && last.gear() == arc.gear() => {
                last.length += arc.length
            }
            _ => all.push(arc),
        }
    }
    all
}

/// A pose of the rear axle, with the unit vector of its yaw.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Frame {
    pub position: Point,
    pub yaw: f64,
    pub direction: Vector,
}

impl Frame {
    pub(crate) fn new(position: Point, yaw: f64) -> Self {
        let (sin, cos) = yaw.sin_cos();
        Self { position, yaw, direction: Vector::new(cos, sin) }
    }

    pub(crate) fn after(self, arc: Arc) -> Self {
        if arc.curvature == 0.0 {
            return Self { position: self.position + self.direction * arc.length, ..self };
        }
        let end = Self::new(self.position, wrapped(self.yaw + arc.curvature * arc.length));
        let turned = end.direction - self.direction;
        Self { position: self.position + Vector::new(turned.y, -turned.x) / arc.curvature, ..end }
    }

    /// How far `point` is ahead and to the left.
    #[inline]
    pub(crate) fn local(&self, point: Point) -> Point {
        let away = point - self.position;
        Point::new(self.direction.dot(&away), self.direction.perp(&away))
    }

    /// The inverse of [`Frame::local`].
    #[inline]
    pub(crate) fn global(&self, point: Point) -> Point {
        self.position
            + self.direction * point.x
            + Vector::new(-self.direction.y, self.direction.x) * point.y
    }
}

/// From −π to π.
#[inline]
pub(crate) fn wrapped(angle: f64) -> f64 {
    // A cast is much quicker than `round` on processors that have no instruction for that.
    let turns = (angle / TAU + 0.5_f64.copysign(angle)) as i64;
    angle - TAU * turns as f64
}
