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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Straight;

    #[test]
    fn a_qp_counts_as_its_steps_and_eight_more_by_its_share_of_the_horizon() {
        let road = Straight::new(5.0, 1.0);
        let scene = &road.scene();
        let curve = &road.curve(0.0);
        let mut optimiser = Optimiser::new(Method::Banded);
        let mut effort = Effort::default();
        let mut expected = 0.0;
        for (horizon, share) in [(25, 0.25), (80, 0.8)] {
            let clearances = &scene.measure(curve, horizon);
            let about = Linearisation {
                scene,
                curve,
                clearances,
                fixed: 5,
                horizon,
                speed: 5.0,
                play: 0.3,
            };
            optimiser.step(&about, &mut effort).unwrap();
            expected += share * (effort.solves.last().unwrap().iterations + 8) as f64;
            approx::assert_abs_diff_eq!(effort.steps, expected, epsilon = 1e-9);
        }
        assert_eq!(
            [59.9, 60.0].map(|steps| Effort { steps, solves: vec![] }.is_spent()),
            [false, true]
        );
    }

    #[test]
    fn a_qp_that_has_left_out_the_body_is_solved_again_in_full_if_its_answer_moves_far() {
        let road = Straight::new(5.0, 1.0);
        for (offset, is_full) in [(0.05, false), (1.0, true)] {
            let scene = &road.scene();
            let curve = &road.curve(offset);
            let clearances = &scene.measure(curve, 60);
            let [warm, full] = [0.3, f64::INFINITY].map(|play| {
                let about = Linearisation {
                    scene,
                    curve,
                    clearances,
                    fixed: 5,
                    horizon: 60,
                    speed: 5.0,
                    play,
                };
                let mut optimiser = Optimiser::new(Method::Banded);
                optimiser.step(&about, &mut Effort::default()).unwrap();
                optimiser.problem.rows().count()
            });
            assert_eq!(warm == full, is_full, "{offset}");
        }
    }
}
