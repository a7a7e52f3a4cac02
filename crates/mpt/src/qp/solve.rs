//! One quadratic program, from its statement to the next curve.

use banded_qp::{Method, Problem, Report, Solver};

use crate::curve::spline::Spline;
use crate::qp::formulate::Linearisation;

/// The work of one cycle, in Newton steps over the whole horizon. No further QP starts beyond it.
const BUDGET: f64 = 60.0;
/// Stating, measuring and checking a QP takes about as long as this many steps.
const OVERHEAD: f64 = 8.0;

#[derive(Debug, Clone)]
pub(crate) struct Optimiser {
    pub problem: Problem,
    pub solver: Solver,
}

/// The QPs of one cycle, and the work that they have taken.
#[derive(Default)]
pub(crate) struct Effort {
    pub solves: Vec<Report>,
    steps: f64,
}

impl Effort {
    /// Whether the search has to go on in the next cycle.
    pub(crate) fn is_spent(&self) -> bool {
        self.steps >= BUDGET
    }
}

impl Optimiser {
    pub(crate) fn new(method: Method) -> Self {
        Self { problem: Problem::default(), solver: Solver::new(method) }
    }

    /// The next curve and its largest move, or `None` if the solver gave nothing usable.
    pub(crate) fn step(
        &mut self,
        about: &Linearisation<'_>,
        effort: &mut Effort,
    ) -> Option<(Spline, f64)> {
        let mut report = self.solve(about)?;
        if about.play.is_finite() && !about.is_within_play(self.solver.solution()) {
            let first = report.iterations;
            report = self.solve(&Linearisation { play: f64::INFINITY, ..*about })?;
            report.iterations += first;
        }
        let share = about.horizon as f64 / about.scene.params.num_points as f64;
        effort.steps += (report.iterations as f64 + OVERHEAD) * share;
        effort.solves.push(report);
        about.moved(self.solver.solution())
    }

    fn solve(&mut self, about: &Linearisation<'_>) -> Option<Report> {
        about.formulate(&mut self.problem);
        self.solver.solve(&self.problem).ok()
    }
}
