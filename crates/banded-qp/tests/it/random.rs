//! Random problems with the structure of a planner's.

use banded_qp::Problem;

/// A chain that is pulled towards a wavy line, in a corridor that may be too narrow.
pub(crate) fn chain(seed: u64, size: usize) -> Problem {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut between = |low: f64, high: f64| low + (high - low) * random.f64();
    let stiffness = 10_f64.powf(between(-1.0, 4.0));
    let penalty = 10_f64.powf(between(0.0, 3.0));
    let lever = between(0.5, 6.0);
    let wave = between(0.02, 0.4);
    let height = between(0.0, 2.0);
    let limit = between(0.02, 0.3);
    let mut problem = Problem::new(size);
    problem.fix(0, between(-0.5, 0.5));
    let mut middle = 0.0;
    let mut half_width = 1.0;
    for k in 0..size {
        if between(0.0, 1.0) < 0.1 {
            middle = between(-1.5, 1.5);
            half_width = between(0.0, 1.5);
        }
        problem.add_square(k, [1.0], height * (wave * k as f64).sin(), 1.0);
        if k + 3 <= size {
            problem.add_square(k, [1.0, -2.0, 1.0], 0.0, stiffness);
            problem.add_hard_row(k, [1.0, -2.0, 1.0], -limit, limit);
            for ahead in [-lever / 3.0, 0.0, lever] {
                problem.add_soft_row(
                    k,
                    [-ahead / 2.0, 1.0, ahead / 2.0],
                    middle - half_width,
                    middle + half_width,
                    penalty,
                );
            }
        }
        if k + 5 <= size {
            problem.add_square(k, [1.0, -4.0, 6.0, -4.0, 1.0], 0.0, 0.1);
        }
    }
    problem
}
