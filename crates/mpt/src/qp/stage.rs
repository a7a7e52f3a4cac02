//! How the curve at one knot changes with the moves of its three control points.

use path_core::PathPoint;

use crate::curve::spline::Knot;

/// How a quantity at a knot changes with the moves of its three control points.
pub(super) type Gradient = [f64; 3];

/// One knot, linearised.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stage {
    pub point: PathPoint,
    /// Of its position, square to its heading.
    pub lateral: Gradient,
    pub heading: Gradient,
    pub curvature: Gradient,
}

impl Stage {
    #[inline(always)]
    pub(super) fn new(knot: Knot, around: &[PathPoint]) -> Self {
        let Knot { point, rate, second } = knot;
        // Each control point's move, across the heading and along it.
        let across: Gradient = std::array::from_fn(|i| point.direction.dot(&around[i].direction));
        let along: Gradient = std::array::from_fn(|i| around[i].direction.perp(&point.direction));
        let inverse = 1.0 / rate;
        let heading = [-across[0] * inverse / 2.0, 0.0, across[2] * inverse / 2.0];
        let bend = [across[0], -2.0 * across[1], across[2]];
        let stretch = [-along[0], 0.0, along[2]];
        let surge = second.dot(&point.direction);
        let curvature = std::array::from_fn(|i| {
            ((bend[i] - surge * heading[i]) * inverse - point.curvature * stretch[i]) * inverse
        });
        Self {
            point,
            lateral: [across[0] / 6.0, across[1] * (2.0 / 3.0), across[2] / 6.0],
            heading,
            curvature,
        }
    }

    /// Of the sideways place of the body point `ahead` of the rear axle.
    #[inline]
    pub(super) fn body(&self, ahead: f64) -> Gradient {
        std::array::from_fn(|i| self.lateral[i] + ahead * self.heading[i])
    }
}

#[cfg(test)]
mod tests {
    use path_core::{Point, Vector};

    use super::*;
    use crate::curve::spline::Spline;

    #[test]
    fn the_gradients_are_those_of_the_curve_askew_on_a_bend() {
        let start = PathPoint::new(Point::origin(), Vector::x(), 0.1, 0.0);
        let around = [0.0, 1.5, 3.0].map(|distance| start.advanced(distance));
        let knot = |offsets: [f64; 3]| {
            let control = around.iter().zip(offsets).map(|(point, by)| point.beside(by)).collect();
            Spline { first: 0, spacing: 1.5, control }.knot(1)
        };
        let offsets = [0.2, 0.9, 1.9];
        let stage = Stage::new(knot(offsets), &around);
        for i in 0..3 {
            let [before, after] = [-5e-7, 5e-7].map(|step| {
                knot(std::array::from_fn(|j| offsets[j] + if j == i { step } else { 0.0 })).point
            });
            let nose = |point: PathPoint| point.position + point.direction * 3.0;
            let pairs = [
                (stage.lateral[i], (after.position - before.position).dot(&stage.point.normal())),
                (stage.heading[i], before.direction.perp(&after.direction)),
                (stage.curvature[i], after.curvature - before.curvature),
                (stage.body(3.0)[i], (nose(after) - nose(before)).dot(&stage.point.normal())),
            ];
            assert!(
                pairs.iter().all(|(slope, change)| (slope - change / 1e-6).abs() < 1e-6),
                "{pairs:?}"
            );
        }
    }
}
