//! Our solver against Clarabel and OSQP.

use std::time::Instant;

use laneplan::banded_qp::{Method, Problem, Solver};
use laneplan_benches::Result;
use laneplan_benches::drives::Drive;
use laneplan_benches::peers::{Conic, osqp_seconds};
use laneplan_benches::problems::Course;
use laneplan_benches::sparse::Sparse;

use crate::best_of;
use crate::table::{Target, row};

/// How far our solution may be from Clarabel's at its tightest tolerance, in metres.
const ACCURACY: f64 = 1e-4;

pub(crate) fn cold() -> Result<()> {
    for course in Course::ALL {
        for (form, problem) in
            [("textbook", course.textbook(100)), ("planner's", course.planner()?)]
        {
            compare(
                &format!("Cold {form} QP, {course:?}"),
                &[(vec![(problem, 0)], true)],
                50.0,
                15,
            )?;
        }
    }
    Ok(())
}

pub(crate) fn recorded() -> Result<()> {
    for (name, drive) in [("avoidance", Drive::avoidance(2, 2)?), ("bus", Drive::bus(5.8)?)] {
        let [band, mpt] = drive.problems()?;
        let series = [(band, false), (mpt, true)];
        compare(&format!("Both stages' QPs, {name} drive"), &series, 50.0, 3)?;
        compare(&format!("The band's QPs alone, {name} drive"), &series[..1], 50.0, 9)?;
    }
    Ok(())
}

/// Each of `series` is problems in turn, with their shifts, and whether they have dynamics.
fn compare(
    work: &str,
    series: &[(Vec<(Problem, usize)>, bool)],
    target: f64,
    repeats: usize,
) -> Result<()> {
    let mut ours = 0.0;
    let mut clarabel = 0.0;
    let mut osqp = Some(0.0);
    for (problems, has_dynamics) in series {
        check_accuracy(work, problems)?;

        let sparse: Vec<(Sparse, usize)> = problems
            .iter()
            .map(|(problem, shift)| (Sparse::new(problem, *has_dynamics), *shift))
            .collect();
        let mut conics: Vec<(Conic, f64)> =
            sparse.iter().map(|(sparse, _)| (Conic::new(sparse), f64::INFINITY)).collect();
        let mut own_least = f64::INFINITY;
        let mut osqp_least = f64::INFINITY;
        // In turns, so that a slow spell of the machine hits all three.
        for _ in 0..repeats {
            own_least = own_least.min(best_of(10, || own_seconds(problems))?);
            osqp_least = osqp_least.min(osqp_seconds(&sparse)?.unwrap_or(f64::INFINITY));
            for (conic, least) in &mut conics {
                *least = least.min(conic.clone().solve()?.0);
            }
        }
        ours += own_least;
        clarabel += conics.iter().map(|(_, least)| least).sum::<f64>();
        osqp = osqp.map(|sum| sum + osqp_least).filter(|sum| sum.is_finite());
    }
    let count = series[0].0.len() as f64;
    row(
        &format!("{work}: Clarabel / ours"),
        clarabel / count,
        ours / count,
        Target::AtLeast(target),
    );
    if let Some(osqp) = osqp {
        row(&format!("{work}: OSQP / ours"), osqp / count, ours / count, Target::AtLeast(20.0));
    }
    Ok(())
}

/// From a new solver, so that its set-up and its allocations count too.
fn own_seconds(problems: &[(Problem, usize)]) -> Result<f64> {
    let mut seconds = 0.0;
    let mut solver = None;
    for (problem, shift) in problems {
        // Just written, and so in the cache, as OSQP's matrices are and as it is in the planner.
        let problem = problem.clone();
        let started = Instant::now();
        let solver = solver.get_or_insert_with(|| Solver::new(Method::Banded));
        solver.shift(*shift);
        solver.solve(&problem)?;
        seconds += started.elapsed().as_secs_f64();
    }
    Ok(seconds)
}

fn check_accuracy(work: &str, problems: &[(Problem, usize)]) -> Result<()> {
    let mut ours = Solver::new(Method::Banded);
    let mut oracle = Solver::new(Method::Clarabel);
    for (index, (problem, shift)) in problems.iter().enumerate() {
        ours.shift(*shift);
        let report = ours.solve(problem)?;
        oracle.solve(problem)?;
        let error = ours
            .solution()
            .iter()
            .zip(oracle.solution())
            .map(|(a, b)| (a - b).abs())
            .fold(0.0, f64::max);
        if error > ACCURACY || ours.solution().len() != oracle.solution().len() || report.fell_back
        {
            return Err(format!(
                "{work}: problem {index} is {error:e} m from Clarabel, with {report:?}"
            )
            .into());
        }
    }
    Ok(())
}
