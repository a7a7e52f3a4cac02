//! The result is the minimum.

use banded_qp::{Method, Problem, Row, Solver, Status};
use proptest::prelude::*;

use crate::random::chain;

fn dot(coefficients: &[f64], x: &[f64]) -> f64 {
    coefficients.iter().zip(x).map(|(a, x)| a * x).sum()
}

fn violation(row: &Row, x: &[f64]) -> f64 {
    let value = dot(&row.coefficients, &x[row.first..]);
    (value - row.upper).max(row.lower - value).max(0.0)
}

fn solved(solver: &mut Solver, problem: &Problem) -> Vec<f64> {
    let report = solver.solve(problem).unwrap();
    assert_eq!((report.status, report.fell_back), (Status::Solved, false));
    solver.solution().to_vec()
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

proptest! {
    #[test]
    fn it_agrees_with_clarabel_cold_and_from_any_warm_start(seed: u64, other: u64, size in 3..160_usize, shift in 0..5_usize) {
        let problem = chain(seed, size);
        let mut solver = Solver::new(Method::Banded);
        let expected = solved(&mut Solver::new(Method::Clarabel), &problem);
        prop_assert!(distance(&solved(&mut solver, &problem), &expected) < 1e-4);
        solved(&mut solver, &chain(other, 80));
        solver.shift(shift);
        prop_assert!(distance(&solved(&mut solver, &problem), &expected) < 1e-4);
    }

    /// Karush, Kuhn and Tucker: the rows hold, each multiplier is within its penalty, acts only at
    /// or beyond its bound, and together they balance the cost's gradient.
    #[test]
    fn it_meets_the_optimality_conditions(seed: u64, size in 3..160_usize) {
        let problem = chain(seed, size);
        let mut solver = Solver::new(Method::Banded);
        let x = solved(&mut solver, &problem);
        let mut gradient = vec![0.0; size + 2];
        for square in problem.squares() {
            let pull = 2.0 * square.weight * (dot(square.coefficients(), &x[square.first..]) - square.target);
            square.coefficients().iter().zip(&mut gradient[square.first..]).for_each(|(a, g)| *g += a * pull);
        }
        let forces: Vec<(Row, f64)> = solver.multipliers(&problem).collect();
        for (row, force) in &forces {
            let beyond = (dot(&row.coefficients, &x[row.first..]) - if *force > 0.0 { row.upper } else { row.lower }) * force.signum();
            prop_assert!(force.abs() <= row.penalty && beyond > -1e-7);
            row.coefficients.iter().zip(&mut gradient[row.first..]).for_each(|(a, g)| *g += a * force);
        }
        for row in problem.rows().filter(|row| violation(row, &x) > 1e-7) {
            prop_assert!(forces.iter().any(|(other, force)| *other == row && force.abs() == row.penalty));
        }
        let largest = forces.iter().fold(1.0, |most, (_, force)| force.abs().max(most));
        prop_assert!(gradient[1..].iter().all(|g| g.abs() < 1e-4 * largest), "{gradient:?}");
        prop_assert_eq!(x[0], problem.fixed()[0].1);
    }

    #[test]
    fn the_same_problem_gives_the_same_bits(seed: u64) {
        let solve = || solved(&mut Solver::new(Method::Banded), &chain(seed, 100));
        prop_assert_eq!(solve(), solve());
    }
}

#[test]
fn a_warm_start_on_the_same_problem_takes_a_few_steps() {
    let problem = chain(3, 100);
    let mut solver = Solver::new(Method::Banded);
    let cold = solver.solve(&problem).unwrap();
    let warm = solver.solve(&problem).unwrap();
    assert!(cold.iterations > 5 && warm.iterations <= 2, "{cold:?} {warm:?}");
    solver.reset();
    assert_eq!(solver.solve(&problem).unwrap(), cold);
}
