//! The same problem, solved by Clarabel.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};

use crate::band::{Band, PADDING};
use crate::newton::load_cost;
use crate::problem::Problem;
use crate::status::Status;

/// Clarabel's tolerances are relative to the cost, which violated soft rows make large. Its
/// default of 1e-8 then leaves errors of millimetres.
const TOLERANCE: f64 = 1e-13;

/// A sparse matrix under construction.
#[derive(Default)]
struct Triplets {
    rows: Vec<usize>,
    columns: Vec<usize>,
    values: Vec<f64>,
}

impl Triplets {
    fn push(&mut self, row: usize, column: usize, value: f64) {
        if value != 0.0 {
            self.rows.push(row);
            self.columns.push(column);
            self.values.push(value);
        }
    }

    fn into_matrix(self, rows: usize, columns: usize) -> CscMatrix<f64> {
        if self.values.is_empty() {
            return CscMatrix::zeros((rows, columns));
        }
        CscMatrix::new_from_triplets(rows, columns, self.rows, self.columns, self.values)
    }
}

/// Writes the solution to `x`, and returns the status and the number of iterations.
pub(crate) fn solve(problem: &Problem, x: &mut [f64]) -> (Status, usize) {
    let (quadratic, mut linear) = cost(problem);
    let (constraints, limits, equalities) = constraints(problem, &mut linear);
    let cones = [
        SupportedConeT::ZeroConeT(equalities),
        SupportedConeT::NonnegativeConeT(limits.len() - equalities),
    ];
    let settings = DefaultSettings {
        verbose: false,
        tol_gap_abs: TOLERANCE,
        tol_gap_rel: TOLERANCE,
        tol_feas: TOLERANCE.sqrt() * 1e-3,
        ..DefaultSettings::default()
    };
    let quadratic = quadratic.into_matrix(linear.len(), linear.len());
    let constraints = constraints.into_matrix(limits.len(), linear.len());
    let Ok(mut solver) =
        DefaultSolver::new(&quadratic, &linear, &constraints, &limits, &cones, settings)
    else {
        return (Status::NotConverged, 0);
    };
    solver.solve();
    x.copy_from_slice(&solver.solution.x[..x.len()]);
    let status = match solver.solution.status {
        SolverStatus::Solved | SolverStatus::AlmostSolved if x.iter().all(|x| x.is_finite()) => {
            Status::Solved
        }
        SolverStatus::PrimalInfeasible | SolverStatus::AlmostPrimalInfeasible => Status::Infeasible,
        SolverStatus::DualInfeasible | SolverStatus::AlmostDualInfeasible => Status::Singular,
        _ => Status::NotConverged,
    };
    (status, solver.solution.iterations as usize)
}

fn cost(problem: &Problem) -> (Triplets, Vec<f64>) {
    let mut hessian = Band::default();
    let mut linear = vec![0.0; problem.size() + PADDING];
    load_cost(problem, &mut hessian, &mut linear);
    linear.truncate(problem.size());
    let mut upper = Triplets::default();
    for (k, column) in hessian.columns().iter().enumerate() {
        for (j, &value) in column.iter().enumerate() {
            upper.push(k, k + j, value);
        }
    }
    (upper, linear)
}

/// `matrix x <= limits`, of which the first so many are equalities. Each soft row gets a slack
/// variable, whose cost is appended to `linear`.
fn constraints(problem: &Problem, linear: &mut Vec<f64>) -> (Triplets, Vec<f64>, usize) {
    let mut matrix = Triplets::default();
    let mut limits = Vec::new();
    let fixed: std::collections::BTreeMap<usize, f64> = problem.fixed().iter().copied().collect();
    for (&unknown, &value) in &fixed {
        matrix.push(limits.len(), unknown, 1.0);
        limits.push(value);
    }
    for row in problem.rows().filter(|row| row.penalty > 0.0) {
        let slack = row.penalty.is_finite().then_some(linear.len());
        if let Some(slack) = slack {
            linear.push(row.penalty);
            matrix.push(limits.len(), slack, -1.0);
            limits.push(0.0);
        }
        for (sign, bound) in [(1.0, row.upper), (-1.0, row.lower)] {
            if bound.is_finite() {
                for (j, a) in row.coefficients.into_iter().enumerate() {
                    matrix.push(limits.len(), row.first + j, sign * a);
                }
                if let Some(slack) = slack {
                    matrix.push(limits.len(), slack, -1.0);
                }
                limits.push(sign * bound);
            }
        }
    }
    (matrix, limits, fixed.len())
}
