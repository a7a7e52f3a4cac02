//! Clarabel and OSQP on the sparse form. Each is timed from its finished matrices to its solution.

use std::time::Instant;

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SupportedConeT};

use crate::Result;
use crate::sparse::{Entries, Sparse, compress};

/// A problem as Clarabel takes it.
#[derive(Debug, Clone)]
pub struct Conic {
    quadratic: CscMatrix<f64>,
    linear: Vec<f64>,
    constraints: CscMatrix<f64>,
    limits: Vec<f64>,
    equalities: usize,
}

impl Conic {
    /// Equalities first, then one inequality for each finite bound.
    pub fn new(sparse: &Sparse) -> Self {
        let (equal, unequal): (Vec<_>, Vec<_>) = sparse.rows.iter().partition(|row| row.1 == row.2);
        let sides = unequal
            .iter()
            .flat_map(|row| [(&row.0, 1.0, row.2), (&row.0, -1.0, -row.1)])
            .filter(|side| side.2.is_finite());
        let mut entries = Entries::new();
        let mut limits = Vec::new();
        for (terms, sign, limit) in equal.iter().map(|row| (&row.0, 1.0, row.2)).chain(sides) {
            entries.extend(
                terms.iter().map(|&(column, value)| ((column, limits.len()), sign * value)),
            );
            limits.push(limit);
        }
        let size = sparse.linear.len();
        let matrix = |entries: &Entries, rows: usize| {
            let (starts, indices, values) = compress(entries, size);
            CscMatrix::new(rows, size, starts, indices, values)
        };
        Self {
            quadratic: matrix(&sparse.quadratic, size),
            linear: sparse.linear.clone(),
            constraints: matrix(&entries, limits.len()),
            limits,
            equalities: equal.len(),
        }
    }

    /// Sets up and solves with the default settings. Returns the seconds and the solution.
    pub fn solve(&self) -> Result<(f64, Vec<f64>)> {
        let cones = [
            SupportedConeT::ZeroConeT(self.equalities),
            SupportedConeT::NonnegativeConeT(self.limits.len() - self.equalities),
        ];
        let settings = DefaultSettings { verbose: false, ..DefaultSettings::default() };
        let started = Instant::now();
        let mut solver = DefaultSolver::new(
            &self.quadratic,
            &self.linear,
            &self.constraints,
            &self.limits,
            &cones,
            settings,
        )?;
        solver.solve();
        Ok((started.elapsed().as_secs_f64(), solver.solution.x))
    }
}

/// The seconds that OSQP takes for problems in turn, each with how far its horizon has moved on.
/// `None` without the `osqp` feature.
#[cfg(not(feature = "osqp"))]
pub fn osqp_seconds(_: &[(Sparse, usize)]) -> Result<Option<f64>> {
    Ok(None)
}

/// The seconds that OSQP takes for problems in turn, each with how far its horizon has moved on.
/// It is warm-started, and set up again only when the sparsity changes. Its tolerance is 1e-3, and
/// a solve that reaches its default limit of 4000 iterations counts as done.
#[cfg(feature = "osqp")]
pub fn osqp_seconds(problems: &[(Sparse, usize)]) -> Result<Option<f64>> {
    use std::collections::HashMap;

    use crate::sparse::Label;

    let settings = osqp::Settings::default().verbose(false).eps_abs(1e-3).eps_rel(1e-3);
    let mut seconds = 0.0;
    let mut last = None;
    let [mut primal, mut dual]: [HashMap<Label, f64>; 2] = Default::default();
    for (sparse, shift) in problems {
        let size = sparse.linear.len();
        let matrix = |entries: &Entries, nrows: usize| {
            let (starts, indices, values) = compress(entries, size);
            osqp::CscMatrix {
                nrows,
                ncols: size,
                indptr: starts.into(),
                indices: indices.into(),
                data: values.into(),
            }
        };
        let entries =
            sparse.rows.iter().enumerate().flat_map(|(row, (terms, ..))| {
                terms.iter().map(move |term| ((term.0, row), term.1))
            });
        let p = matrix(&sparse.quadratic, size);
        let a = matrix(&entries.collect(), sparse.rows.len());
        let (lower, upper): (Vec<f64>, Vec<f64>) =
            sparse.rows.iter().map(|row| (row.1.max(-1e30), row.2.min(1e30))).unzip();
        let moved = |labels: &[Label], old: &HashMap<Label, f64>| -> Vec<f64> {
            labels
                .iter()
                .map(|&(kind, k)| old.get(&(kind, k + shift)).copied().unwrap_or(0.0))
                .collect()
        };
        let x = moved(&sparse.variables, &primal);
        let y = moved(&sparse.constraints, &dual);
        let pattern = [&p.indptr, &p.indices, &a.indptr, &a.indices].map(|part| part.to_vec());
        let reusable: Option<(_, osqp::Problem)> =
            last.take().filter(|(old, _): &(_, _)| *old == pattern);

        let started = Instant::now();
        let mut solver = match reusable {
            Some((_, mut solver)) => {
                solver.update_P_A(p, a);
                solver.update_lin_cost(&sparse.linear);
                solver.update_bounds(&lower, &upper);
                solver
            }
            None => osqp::Problem::new(p, &sparse.linear, a, &lower, &upper, &settings)?,
        };
        solver.warm_start(&x, &y);
        let status = solver.solve();
        seconds += started.elapsed().as_secs_f64();

        if let osqp::Status::Solved(found)
        | osqp::Status::SolvedInaccurate(found)
        | osqp::Status::MaxIterationsReached(found) = status
        {
            primal = sparse.variables.iter().copied().zip(found.x().iter().copied()).collect();
            dual = sparse.constraints.iter().copied().zip(found.y().iter().copied()).collect();
        }
        last = Some((pattern, solver));
    }
    Ok(Some(seconds))
}
