//! Problems that have no good answer say so.

use banded_qp::{Error, Method, Problem, Solver, Status};
use proptest::prelude::*;

use crate::random::chain;

fn status(method: Method, problem: &Problem) -> Status {
    let mut solver = Solver::new(method);
    let status = solver.solve(problem).unwrap().status;
    assert_eq!(solver.solution().len(), if status == Status::Solved { problem.size() } else { 0 });
    status
}

proptest! {
    #[test]
    fn rows_that_contradict_each_other_are_infeasible(seed: u64, at in 2..35_usize, gap in 0.01..10.0) {
        let mut problem = chain(seed, 40);
        problem.add_hard_row(at, [1.0], gap, f64::INFINITY);
        problem.add_hard_row(at, [2.0], f64::NEG_INFINITY, 0.0);
        prop_assert_eq!(status(Method::Banded, &problem), Status::Infeasible);
        prop_assert_eq!(status(Method::Clarabel, &problem), Status::Infeasible);
    }

    #[test]
    fn a_place_beyond_the_steering_is_infeasible(seed: u64) {
        let mut problem = chain(seed, 20);
        problem.fix(1, problem.fixed()[0].1);
        problem.add_hard_row(4, [1.0], 5.0, 6.0);
        prop_assert_eq!(status(Method::Banded, &problem), Status::Infeasible);
    }

    #[test]
    fn any_numbers_give_an_error_a_status_or_a_finite_answer(numbers in prop::array::uniform8(prop::sample::select(vec![f64::NAN, f64::INFINITY, 1e25, 1e9, -1e-25, 0.0, 1.0, -1.0, 2.0, 0.5]))) {
        let [a, b, c, d, e, f, g, h] = numbers;
        let mut problem = chain(1, 12);
        problem.add_square(3, [a, b], c, d.abs());
        problem.add_soft_row(5, [e, 1.0], f.min(g), f.max(g), h.abs());
        let mut solver = Solver::new(Method::Banded);
        if solver.solve(&problem).is_ok() {
            prop_assert!(solver.solution().iter().all(|x| x.is_finite()));
        }
        prop_assert_eq!(solver.solve(&chain(2, 30)).unwrap().status, Status::Solved);
    }
}

#[test]
fn a_cost_that_leaves_an_unknown_free_is_singular() {
    for pull in [0.0, 1e-20] {
        let mut problem = Problem::new(10);
        for k in 0..9 {
            problem.add_square(k, [1.0, -1.0], 1.0, 1.0);
        }
        problem.add_square(0, [1.0], 0.0, pull);
        assert_eq!(status(Method::Banded, &problem), Status::Singular);
    }
}

#[test]
fn a_wide_range_of_weights_is_still_solved() {
    let mut problem = Problem::new(50);
    for k in 0..50 {
        problem.add_square(k, [1.0], 1.0, 1e-3);
    }
    for k in 0..48 {
        problem.add_square(k, [1.0, -2.0, 1.0], 0.0, 1e5);
    }
    problem.add_hard_row(49, [1.0], 0.0, 0.5);
    let mut solver = Solver::new(Method::Banded);
    assert_eq!(solver.solve(&problem).unwrap().status, Status::Solved);
    approx::assert_abs_diff_eq!(solver.solution()[49], 0.5, epsilon = 1e-6);
    approx::assert_abs_diff_eq!(solver.solution()[0], 1.2424, epsilon = 1e-3);
}

#[test]
fn a_malformed_problem_is_an_error_that_names_the_term() {
    let fault = |spoil: fn(&mut Problem)| {
        let mut problem = chain(0, 10);
        spoil(&mut problem);
        Solver::default().solve(&problem).unwrap_err()
    };
    assert_eq!(fault(|p| p.add_square(9, [1.0, 1.0], 0.0, 1.0)), Error::OutOfBounds(9));
    assert_eq!(fault(|p| p.fix(usize::MAX, 0.0)), Error::OutOfBounds(usize::MAX));
    assert_eq!(fault(|p| p.add_square(2, [1.0], 0.0, -1.0)), Error::BadNumber(2));
    assert_eq!(fault(|p| p.add_hard_row(3, [f64::NAN], 0.0, 1.0)), Error::BadNumber(3));
    assert_eq!(fault(|p| p.add_hard_row(4, [1.0], 1.0, 0.0)), Error::BadRange(4));
}

#[test]
fn no_unknowns_is_solved() {
    for method in [Method::Banded, Method::Clarabel] {
        assert_eq!(status(method, &Problem::new(0)), Status::Solved);
        assert_eq!(status(method, &Problem::default()), Status::Solved);
    }
}

#[test]
fn the_report_names_the_method_that_ran() {
    let report = Solver::new(Method::Clarabel).solve(&chain(3, 20)).unwrap();
    let method = if cfg!(feature = "clarabel") { Method::Clarabel } else { Method::Banded };
    assert_eq!((report.status, report.method, report.fell_back), (Status::Solved, method, false));
}

#[test]
fn what_does_not_converge_goes_to_clarabel_or_is_reported() {
    // A far place that takes a long run of hard rows to reach, with no cost on bending.
    let size = 200;
    let mut problem = Problem::new(size);
    for k in 0..size {
        problem.add_square(k, [1.0], 0.0, 1.0);
    }
    for k in 0..size - 2 {
        problem.add_hard_row(k, [1.0, -2.0, 1.0], -0.01, 0.01);
    }
    problem.fix(0, 0.0);
    problem.fix(1, 0.0);
    problem.add_hard_row(size - 1, [1.0], 100.0, f64::INFINITY);

    let mut solver = Solver::new(Method::Banded);
    let report = solver.solve(&problem).unwrap();
    let expected = if cfg!(feature = "clarabel") {
        (Status::Solved, Method::Clarabel, true, size)
    } else {
        (Status::NotConverged, Method::Banded, false, 0)
    };
    assert_eq!((report.status, report.method, report.fell_back, solver.solution().len()), expected);
    assert!(!solver.solve(&chain(2, 30)).unwrap().fell_back && solver.solution().len() == 30);
}
