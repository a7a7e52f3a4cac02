//! The band as a quadratic program, whose unknowns are the points' moves along their normals.

use banded_qp::Problem;
use path_core::{PathPoint, Vector};

use crate::Params;

/// A point moves at most this fraction of the way to its centre of curvature, so the band cannot fold.
const TOWARDS_CENTRE: f64 = 0.5;

/// The first `count` of `points` move. `fixed` gives the moves of those that are not free.
pub(crate) fn formulate(
    problem: &mut Problem,
    points: &[PathPoint],
    count: usize,
    fixed: impl Fn(usize) -> Option<f64>,
    params: &Params,
) {
    problem.reset(count);
    for (k, point) in points[..count].iter().enumerate() {
        problem.add_square(k, [1.0], 0.0, params.lat_error_weight);
        if let Some(offset) = fixed(k) {
            problem.fix(k, offset);
        } else {
            let inwards = params.clearance_for_smooth.min(TOWARDS_CENTRE / point.curvature.abs());
            let outwards = params.clearance_for_smooth;
            let (right, left) =
                if point.curvature > 0.0 { (outwards, inwards) } else { (inwards, outwards) };
            problem.add_hard_row(k, [1.0], -right, left);
        }
    }
    for (k, [a, b, c]) in
        points.windows(3).filter_map(<[PathPoint]>::first_chunk).take(count).enumerate()
    {
        // The factors are 1, except beside an end of the path that falls between grid points.
        let before = params.delta_arc_length / (b.station - a.station);
        let after = params.delta_arc_length / (c.station - b.station);
        let weight = params.smooth_weight * 2.0 * before * after / (before + after);
        let difference = (c.position - b.position) * after - (b.position - a.position) * before;
        let moves = [a.normal() * before, b.normal() * -(before + after), c.normal() * after];
        // Points beyond the horizon move as its last one does. Left out, they would let the band's
        // end spring straight.
        let (first, moves) = match count - k {
            1 => (k - 2, [Vector::zeros(), Vector::zeros(), moves[0] + moves[1] + moves[2]]),
            2 => (k - 1, [Vector::zeros(), moves[0], moves[1] + moves[2]]),
            _ => (k, moves),
        };
        for axis in [b.direction, b.normal()] {
            problem.add_square(
                first,
                moves.map(|by| by.dot(&axis)),
                -difference.dot(&axis),
                weight,
            );
        }
    }
}
