//! One round of a fit as a quadratic program, whose unknowns are the knots' moves along their normals.

use banded_qp::Problem;

use crate::fit::Limits;
use crate::fit::curve::Curve;
use crate::fit::trace::Trace;

/// The shares of the steering and of the allowed distance that it aims for. The rest covers the error of linearising.
const STEERING_SHARE: f64 = 0.9;
const DISTANCE_SHARE: f64 = 0.97;
/// An end weighs as much as this many knots.
const END_WEIGHT: f64 = 300.0;
/// The cost of a metre beyond the allowed distance, in least radii.
const TOO_FAR: f64 = 1e4;
/// The same of a knot that is a metre too far out of line to steer. It is higher, so that the
/// distance is given up first.
const TOO_SHARP: f64 = 1e7;
/// In one round a knot moves by at most this share of the least radius, and of the way to its own centre of curvature.
const STEP: f64 = 0.5;

/// The move that the ties of one knot require.
#[derive(Debug, Clone, Copy)]
struct RequiredMove {
    sum: f64,
    count: f64,
    least: f64,
    most: f64,
}

pub(super) fn formulate(problem: &mut Problem, curve: &Curve, trace: &Trace, limits: Limits) {
    let knots = curve.path().points();
    let last = knots.len() - 1;
    problem.reset(knots.len());
    let step = STEP * limits.radius;
    let too_far = TOO_FAR * limits.radius;
    for (k, required) in required_moves(curve, trace, limits).into_iter().enumerate() {
        problem.add_square(k, [1.0], required.sum / required.count.max(1.0), 1.0);
        problem.add_soft_row(k, [1.0], required.least, f64::INFINITY, too_far);
        problem.add_soft_row(k, [1.0], f64::NEG_INFINITY, required.most, too_far);
        let inwards = step.min(STEP / knots[k].curvature.abs());
        let (right, left) =
            if knots[k].curvature > 0.0 { (step, inwards) } else { (inwards, step) };
        problem.add_hard_row(k, [1.0], -right, left);
    }
    for (k, sample) in [(0, trace.samples[0]), (last, trace.samples[trace.samples.len() - 1])] {
        let offset = (sample.position - knots[k].position).dot(&knots[k].normal());
        problem.add_square(k, [1.0], offset, END_WEIGHT);
    }

    // Curvature is counted in second differences. Detail that is shorter than `reach` knots is smoothed away.
    let squared = curve.spacing().powi(2);
    let reach = (limits.radius + limits.distance.min(limits.radius / 2.0))
        / limits.spacing.max(limits.radius / 20.0);
    let sharpest = STEERING_SHARE * squared / limits.radius;
    for k in 1..last {
        let curvature = knots[k].curvature;
        let bend = curvature * squared;
        problem.add_square(k - 1, [1.0, -2.0, 1.0], -bend, reach.powi(4));
        let row = [1.0, curvature * bend - 2.0, 1.0];
        problem.add_soft_row(
            k - 1,
            row,
            -sharpest - bend,
            sharpest - bend,
            TOO_SHARP * limits.radius,
        );
        if k + 1 < last {
            let change = knots[k + 1].curvature * squared - bend;
            problem.add_square(k - 1, [-1.0, 3.0, -3.0, 1.0], -change, reach.powi(6) / 8.0);
        }
    }
}

fn required_moves(curve: &Curve, trace: &Trace, limits: Limits) -> Vec<RequiredMove> {
    let knots = curve.path().points();
    let free = RequiredMove { sum: 0.0, count: 0.0, least: f64::NEG_INFINITY, most: f64::INFINITY };
    let mut all = vec![free; knots.len()];
    let allowed = DISTANCE_SHARE * limits.distance;
    for tie in trace.ties(curve) {
        let offset = tie.away.dot(&knots[tie.knot].normal());
        let along = tie.away.dot(&knots[tie.knot].direction);
        let room = (allowed * allowed - along * along).max(0.0).sqrt();
        let required = &mut all[tie.knot];
        required.sum += offset;
        required.count += 1.0;
        required.least = required.least.max(offset - room);
        required.most = required.most.min(offset + room);
    }
    all
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;
    use path_core::Point;

    use super::*;

    /// The QP about a straight of 16 segments of `spacing`, for waypoints 0.1 m to its left.
    fn beside_a_straight(limits: Limits) -> Problem {
        let line = |y: f64| [Point::new(0.0, y), Point::new(16.0 * limits.spacing, y)];
        let curve = Curve::guess(&mut Trace::new(&line(0.0), 99.0), 0.1, limits).unwrap();
        let mut trace = Trace::new(&line(0.1), limits.spacing);
        trace.project(curve.path());
        let mut problem = Problem::default();
        formulate(&mut problem, &curve, &trace, limits);
        problem
    }

    #[test]
    fn a_knot_keeps_to_its_step_the_distance_and_the_steering() {
        let problem = beside_a_straight(Limits { radius: 3.0, distance: 0.2, spacing: 0.5 });
        let mut rows: Vec<_> = problem.rows().filter(|row| row.first == 8).collect();
        rows.sort_by(|a, b| a.penalty.total_cmp(&b.penalty).then(a.lower.total_cmp(&b.lower)));
        let found: Vec<f64> =
            rows.iter().flat_map(|row| [row.lower, row.upper, row.penalty]).collect();
        // A second difference is the curvature times the spacing squared.
        let endless = f64::INFINITY;
        let sharpest = 0.9 / 3.0 * 0.25;
        let expected = [
            [-endless, 0.1 + 0.97 * 0.2, 3e4],
            [0.1 - 0.97 * 0.2, endless, 3e4],
            [-sharpest, sharpest, 3e7],
            [-1.5, 1.5, endless],
        ];
        assert_relative_eq!(found[..], expected.as_flattened(), max_relative = 1e-9);
    }

    #[test]
    fn detail_is_smoothed_over_the_radius_and_the_distance_up_to_half_a_radius() {
        // The radius, the distance, and how many knots that makes. They count as a twentieth of the radius at least.
        for (radius, distance, reach) in [(3.0, 0.5, 7.0), (3.0, 5.0, 9.0), (20.0, 2.0, 22.0_f64)] {
            let problem = beside_a_straight(Limits { radius, distance, spacing: 0.5 });
            let squares = problem.squares().iter().filter(|square| square.first == 0);
            let found: Vec<f64> =
                squares.flat_map(|square| [square.weight, square.target]).collect();
            let expected = [1.0, 0.1, 300.0, 0.1, reach.powi(4), 0.0, reach.powi(6) / 8.0, 0.0];
            assert_relative_eq!(found[..], expected[..], max_relative = 1e-9);
        }
    }
}
