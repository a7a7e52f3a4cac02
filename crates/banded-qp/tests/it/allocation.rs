//! A solver that has seen one problem of a size allocates nothing for others.

use banded_qp::{Method, Solver};

use crate::random::chain;

#[test]
fn a_warm_solver_allocates_nothing() {
    let problems: Vec<_> = (0..40).map(|seed| chain(seed, 100 - seed as usize % 7)).collect();
    let mut solver = Solver::new(Method::Banded);
    let first = allocation_counter::measure(|| assert!(solver.solve(&problems[0]).is_ok()));
    let rest = allocation_counter::measure(|| {
        for (index, problem) in problems.iter().enumerate() {
            if index % 2 == 0 {
                solver.reset()
            } else {
                solver.shift(1)
            }
            assert!(solver.solve(problem).is_ok());
        }
    });
    assert!(first.count_total > 0);
    assert_eq!(rest.count_total, 0);
}
