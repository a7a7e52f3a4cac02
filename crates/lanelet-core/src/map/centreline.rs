//! Pairing a lane's two bounds, and the line midway between them.

use path_core::internal::{densify, without_repeats};
use path_core::{Point, Sides};

/// Metres between the ends of the rungs along each bound.
const RUNG_SPACING: f64 = 0.5;

/// Rungs from the left bound to the right, from the lane's start to its end. From each to the
/// next only one end moves on, whichever gives the shorter rung. That needs no likeness between
/// the bounds, so it holds on a spiral and where one bound is a single point.
pub(crate) fn rungs(bounds: &Sides<Vec<Point>>) -> Vec<Sides<Point>> {
    let left = densify(&bounds.left, RUNG_SPACING);
    let right = densify(&bounds.right, RUNG_SPACING);
    let squared = |i: usize, j: usize| match (left.get(i), right.get(j)) {
        (Some(left), Some(right)) => (left - right).norm_squared(),
        _ => f64::INFINITY,
    };
    let mut i = 0;
    let mut j = 0;
    let mut rungs = Vec::with_capacity(left.len() + right.len());
    while i < left.len() && j < right.len() {
        rungs.push(Sides { left: left[i], right: right[j] });
        if squared(i + 1, j) <= squared(i, j + 1) && i + 1 < left.len() { i += 1 } else { j += 1 }
    }
    rungs
}

pub(crate) fn midpoint(rung: &Sides<Point>) -> Point {
    rung.left.lerp(&rung.right, 0.5)
}

/// The line through the middles of the rungs.
pub(crate) fn centreline(bounds: &Sides<Vec<Point>>) -> Vec<Point> {
    without_repeats(rungs(bounds).iter().map(midpoint))
}
