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
/// The costs of a metre beyond the allowed distance, and of a knot that is a metre too far out of
/// line to steer, in least radii. The first gives way to the second.
const TOO_FAR: f64 = 1e4;
const TOO_SHARP: f64 = 1e7;
/// In one round a knot moves by at most this share of the least radius, and of the way to its own centre of curvature.
const STEP: f64 = 0.5;

/// What the ties of one knot ask of its move.
#[derive(Debug, Clone, Copy)]
struct Asked {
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
    for (k, asked) in asked_of(curve, trace, limits).into_iter().enumerate() {
        problem.add_square(k, [1.0], asked.sum / asked.count.max(1.0), 1.0);
        problem.add_soft_row(k, [1.0], asked.least, f64::INFINITY, too_far);
        problem.add_soft_row(k, [1.0], f64::NEG_INFINITY, asked.most, too_far);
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

fn asked_of(curve: &Curve, trace: &Trace, limits: Limits) -> Vec<Asked> {
    let knots = curve.path().points();
    let free = Asked { sum: 0.0, count: 0.0, least: f64::NEG_INFINITY, most: f64::INFINITY };
    let mut all = vec![free; knots.len()];
    let allowed = DISTANCE_SHARE * limits.distance;
    for tie in trace.ties(curve) {
        let offset = tie.away.dot(&knots[tie.knot].normal());
        let along = tie.away.dot(&knots[tie.knot].direction);
        let room = (allowed * allowed - along * along).max(0.0).sqrt();
        let asked = &mut all[tie.knot];
        asked.sum += offset;
        asked.count += 1.0;
        asked.least = asked.least.max(offset - room);
        asked.most = asked.most.min(offset + room);
    }
    all
}
