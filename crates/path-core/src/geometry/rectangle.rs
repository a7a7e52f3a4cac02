//! Oriented rectangles: the outlines of vehicles and objects.

use crate::geometry::pose::left_of;
use crate::{Point, Vector};

/// A rectangle at any angle.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Rectangle {
    /// Its middle.
    pub centre: Point,
    /// The unit vector along its length.
    pub direction: Vector,
    /// Half its length, in metres.
    pub half_length: f64,
    /// Half its width, in metres.
    pub half_width: f64,
}

impl Rectangle {
    /// Counter-clockwise, from the rear right.
    #[inline]
    pub fn corners(&self) -> [Point; 4] {
        let along = self.direction * self.half_length;
        let across = left_of(self.direction) * self.half_width;
        [-along - across, along - across, along + across, across - along].map(|v| self.centre + v)
    }

    /// The radius of the circle through its corners.
    #[inline]
    pub fn radius(&self) -> f64 {
        Vector::new(self.half_length, self.half_width).norm()
    }

    /// How far it reaches from its centre along the unit vector `axis`.
    #[inline]
    pub fn extent_along(&self, axis: Vector) -> f64 {
        self.half_length * self.direction.dot(&axis).abs()
            + self.half_width * self.direction.perp(&axis).abs()
    }

    /// The distance to a point: zero inside.
    #[inline]
    pub fn distance_to_point(&self, point: Point) -> f64 {
        self.outside(point).norm()
    }

    /// How far a point is outside it: along its length, and across.
    #[inline]
    pub(crate) fn outside(&self, point: Point) -> Vector {
        let relative = point - self.centre;
        let along = self.direction.dot(&relative).abs() - self.half_length;
        let across = self.direction.perp(&relative).abs() - self.half_width;
        Vector::new(along.max(0.0), across.max(0.0))
    }

    /// The least distance between the two: zero if they touch or overlap.
    pub fn distance(&self, other: &Self) -> f64 {
        if self.gap_on_own_axes(other) <= 0.0 && other.gap_on_own_axes(self) <= 0.0 {
            return 0.0;
        }
        let ours = self.corners().map(|corner| other.outside(corner).norm_squared());
        let theirs = other.corners().map(|corner| self.outside(corner).norm_squared());
        ours.into_iter().chain(theirs).fold(f64::INFINITY, f64::min).sqrt()
    }

    /// Whether the two are `margin` apart or less. Quicker than [`Rectangle::distance`].
    #[inline]
    pub fn is_within(&self, other: &Self, margin: f64) -> bool {
        self.gap_on_own_axes(other) <= margin && self.distance(other) <= margin
    }

    /// A lower bound on the distance.
    #[inline]
    fn gap_on_own_axes(&self, other: &Self) -> f64 {
        let gap = |axis: Vector, own: f64| {
            (other.centre - self.centre).dot(&axis).abs() - own - other.extent_along(axis)
        };
        gap(self.direction, self.half_length).max(gap(left_of(self.direction), self.half_width))
    }
}
