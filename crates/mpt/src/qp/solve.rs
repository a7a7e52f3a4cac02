//! One quadratic program, from its statement to the next curve.

use banded_qp::{Method, Problem, Report, Solver};

use crate::curve::spline::Spline;
use crate::qp::formulate::Linearisation;

#[derive(Debug, Clone)]
pub(crate) struct Optimiser {
    pub problem: Problem,
    pub solver: Solver,
    #[cfg(test)]
    pub spoil: fn(&mut [f64]),
}

impl Optimiser {
    pub(crate) fn new(method: Method) -> Self {
        Self {
            problem: Problem::default(),
            solver: Solver::new(method),
            #[cfg(test)]
            spoil: |_| {},
        }
    }

    /// The next curve and its largest move, or `None` if the solver gave nothing usable.
    pub(crate) fn step(
        &mut self,
        about: &Linearisation<'_>,
        solves: &mut Vec<Report>,
    ) -> Option<(Spline, f64)> {
        about.formulate(&mut self.problem);
        solves.push(self.solver.solve(&self.problem).ok()?);
        let mut moves = self.solver.solution().to_vec();
        #[cfg(test)]
        (self.spoil)(&mut moves);
        if !about.accepts(&moves) {
            return None;
        }
        moves[..about.fixed].fill(0.0);
        let grid = about.scene.grid;
        let mut control = Vec::with_capacity(grid.points.len());
        control.extend(
            moves
                .iter()
                .zip(&about.curve.control)
                .zip(&grid.points)
                .map(|((by, from), point)| from + point.normal() * *by),
        );
        Some((grid.joined(control), moves.iter().fold(0.0, |most, by| by.abs().max(most))))
    }
}
