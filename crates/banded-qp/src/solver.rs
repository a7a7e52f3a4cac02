//! Choosing a method, and falling back from one to the other.

use crate::newton::Newton;
use crate::problem::{Error, Problem};
use crate::status::Status;
use crate::terms::Row;

/// A way to solve a problem.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Method {
    /// This crate's own solver. If it does not converge, Clarabel takes over, if the build has it.
    #[default]
    Banded,
    /// Clarabel, a general interior-point solver. Without the `clarabel` feature the banded method
    /// runs in its place, and the [`Report`] says so.
    Clarabel,
}

/// What happened in one solve.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// How it ended.
    pub status: Status,
    /// The method that had the last word.
    pub method: Method,
    /// Whether Clarabel took over from the banded solver.
    pub fell_back: bool,
    /// That method's iterations.
    pub iterations: usize,
}

/// Solves one problem after another, each starting from the last one's active rows.
///
/// The [crate's page](crate) has an example.
#[derive(Debug, Clone, Default)]
pub struct Solver {
    method: Method,
    newton: Newton,
    solution: Vec<f64>,
}

impl Solver {
    /// A solver with nothing to start from.
    pub fn new(method: Method) -> Self {
        Self { method, ..Self::default() }
    }

    /// Solves `problem`.
    ///
    /// # Errors
    /// If a term of the problem is malformed. That changes nothing. A problem with no solution is a [`Status`].
    pub fn solve(&mut self, problem: &Problem) -> Result<Report, Error> {
        if let Some(fault) = problem.fault {
            return Err(fault);
        }
        self.solution.clear();
        let mut report = Report {
            status: Status::NotConverged,
            method: Method::Banded,
            fell_back: false,
            iterations: 0,
        };
        if self.method == Method::Banded || !cfg!(feature = "clarabel") || problem.size() == 0 {
            report.status = self.newton.solve(problem);
            report.iterations = self.newton.steps;
            self.solution.extend_from_slice(&self.newton.x[..problem.size()]);
        }
        #[cfg(feature = "clarabel")]
        if report.status == Status::NotConverged {
            self.solution.resize(problem.size(), 0.0);
            (report.status, report.iterations) =
                crate::reference::solve(problem, &mut self.solution);
            report.method = Method::Clarabel;
            report.fell_back = self.method == Method::Banded;
        }
        if report.status != Status::Solved {
            self.solution.clear();
        }
        Ok(report)
    }

    /// The unknowns, all finite; empty unless the last solve ended as [`Status::Solved`].
    pub fn solution(&self) -> &[f64] {
        &self.solution
    }

    /// The rows of `problem`, the one last solved, that push on the solution, each with its Lagrange
    /// multiplier: positive at the upper bound. Empty unless the banded method solved it.
    pub fn multipliers<'a>(
        &'a self,
        problem: &'a Problem,
    ) -> impl Iterator<Item = (Row, f64)> + 'a {
        let known = self.newton.multipliers.iter().filter(|(slot, _)| problem.rows.contains(*slot));
        known.map(|&(slot, multiplier)| (problem.rows.get(slot), multiplier))
    }

    /// Tells the solver that unknown `k + by` of the last problem is unknown `k` of the next, as
    /// when a horizon moves on.
    pub fn shift(&mut self, by: usize) {
        self.newton.multipliers.retain_mut(|(slot, _)| {
            let Some(first) = slot.first.checked_sub(by) else { return false };
            slot.first = first;
            true
        });
    }

    /// Makes the next solve start cold.
    pub fn reset(&mut self) {
        self.newton.multipliers.clear();
    }
}
