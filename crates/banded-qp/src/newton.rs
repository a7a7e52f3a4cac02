//! Our own solver: semismooth Newton steps on the augmented Lagrangian.
//!
//! Each row is a spring that pushes back once it is violated, and on a soft row yields at the
//! row's penalty, which takes the place of a slack variable. The cost is then piecewise quadratic,
//! and each Newton step is one band factorisation and an exact line search. When the steps have
//! settled, the forces become the multipliers and the springs are stiffened, until no row is off.

use crate::active::{ActiveRow, Zone};
use crate::band::{Band, PADDING};
use crate::line_search::{Kink, best_fraction};
use crate::problem::Problem;
use crate::rows::{LANES, Slot};
use crate::status::Status;
use crate::terms::SQUARE_WIDTH;

/// Stiffnesses, relative to the cost's own. Soft springs find the active rows in few steps;
/// stiff ones make the multipliers converge, but past the last value drown the cost in rounding.
const COLD_STIFFNESS: f64 = 1e-3;
const WARM_STIFFNESS: f64 = 1e6;
const MAX_STIFFNESS: f64 = 1e7;
/// The factor on the stiffness when the active rows are still changing, and when they are not.
const CAUTIOUS_GROWTH: f64 = 10.0;
const BOLD_GROWTH: f64 = 1000.0;
/// Steps after which a warm start that has not settled falls back to soft springs. Where soft rows
/// contradict each other, as for a long body in a tight bend, it takes about ten.
const WARM_PATIENCE: usize = 16;
/// How far a row may be off at the solution, in units of the unknowns. An error in a second
/// difference is summed twice, so this is far below the accuracy wanted of the unknowns.
const TOLERANCE: f64 = 1e-9;
/// A step shorter than this is rounding noise, even if it crosses a kink.
const NEGLIGIBLE_STEP: f64 = 1e-11;
/// Hard rows whose forces cancel to this fraction, and still grow, contradict each other.
const CONTRADICTION: f64 = 1e-9;
/// Steps before giving up, besides one for each unknown. Only a hopeless road takes over 100.
const MAX_STEPS: usize = 400;

/// The solver's workspace. Vectors over the unknowns are padded with zeros.
#[derive(Debug, Clone, Default)]
pub(crate) struct Newton {
    /// The cost is `x' hessian x / 2 + linear' x`.
    hessian: Band,
    linear: Vec<f64>,
    is_narrow: bool,
    system: Band,
    pub x: Vec<f64>,
    gradient: Vec<f64>,
    step: Vec<f64>,
    trial: Vec<f64>,
    stiffness: f64,
    active: Vec<ActiveRow>,
    /// One bit for each row in `active`.
    known: Vec<u8>,
    kinks: Vec<Kink>,
    /// The non-zero multipliers of the last solution.
    pub multipliers: Vec<(Slot, f64)>,
    pub steps: usize,
}

/// One solve, compiled once for each instruction set that `pulp` can choose at run time.
/// Everything it calls is inlined into it for that reason.
struct Job<'a>(&'a mut Newton, &'a Problem);

impl pulp::WithSimd for Job<'_> {
    type Output = Status;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Status {
        self.0.load(self.1);
        self.0.iterate(self.1)
    }
}

impl Newton {
    pub(crate) fn solve(&mut self, problem: &Problem) -> Status {
        let arch = if cfg!(feature = "portable") { pulp::Arch::Scalar } else { pulp::Arch::new() };
        let status = arch.dispatch(Job(self, problem));
        self.multipliers.clear();
        if status == Status::Solved {
            let forces = self.active.iter().map(|row| (row.slot, row.multiplier));
            self.multipliers.extend(forces.filter(|(_, force)| *force != 0.0));
        }
        status
    }

    #[inline(always)]
    fn load(&mut self, problem: &Problem) {
        let padded = problem.size().next_multiple_of(LANES) + PADDING;
        for vector in
            [&mut self.linear, &mut self.x, &mut self.gradient, &mut self.step, &mut self.trial]
        {
            vector.clear();
            vector.resize(padded, 0.0);
        }
        self.is_narrow = load_cost(problem, &mut self.hessian, &mut self.linear);
        for &(unknown, value) in problem.fixed() {
            self.x[unknown] = value;
        }
        self.known.clear();
        self.known.resize(problem.rows.block_count(), 0);
        self.active.clear();
        self.kinks.clear();
        let most_rows = self.known.len() * LANES;
        self.active.reserve(most_rows);
        self.kinks.reserve(4 * most_rows);
        self.multipliers.reserve(most_rows.saturating_sub(self.multipliers.len()));
        self.steps = 0;
    }

    #[inline(always)]
    fn iterate(&mut self, problem: &Problem) -> Status {
        let diagonal = self.hessian.columns().iter().map(|column| column[0]);
        let scale = diagonal.sum::<f64>() / problem.size().max(1) as f64;
        let scale = if scale > 0.0 { scale } else { 1.0 };
        let mut is_warm = !self.multipliers.is_empty();
        self.stiffness = scale * if is_warm { WARM_STIFFNESS } else { COLD_STIFFNESS };
        if !self.start(problem) {
            return Status::Singular;
        }
        if self.active.is_empty() {
            return Status::Solved;
        }
        let mut unsettled = 0;
        // If every row is in the zone that it was presumed to be in, the jump was exact.
        let as_presumed = |row: &ActiveRow| {
            row.multiplier != 0.0 && row.force(row.shifted) == row.presumed_force()
        };
        let mut was_exact = self.active.iter().all(as_presumed);
        while self.steps < MAX_STEPS + problem.size() {
            let outcome =
                if std::mem::take(&mut was_exact) { Some(true) } else { self.take_step(problem) };
            let Some(is_settled) = outcome else { return Status::Singular };
            unsettled += 1;
            if is_settled {
                let last_round = self.stiffness >= scale * MAX_STIFFNESS;
                if let Some(status) = self.update_multipliers(problem, last_round) {
                    return status;
                }
                let growth = if unsettled == 1 { BOLD_GROWTH } else { CAUTIOUS_GROWTH };
                self.set_stiffness((self.stiffness * growth).min(scale * MAX_STIFFNESS));
                unsettled = 0;
                is_warm = false;
            } else if is_warm && unsettled >= WARM_PATIENCE {
                self.set_stiffness(scale * COLD_STIFFNESS);
                is_warm = false;
            }
        }
        Status::NotConverged
    }

    /// Jumps to the solution for the last solve's active rows; with none, to the unconstrained one.
    #[inline(always)]
    fn start(&mut self, problem: &Problem) -> bool {
        for &(slot, multiplier) in self.multipliers.iter().filter(|m| problem.rows.contains(m.0)) {
            let row =
                ActiveRow::new(slot, problem.rows.get(slot), multiplier, self.stiffness, &self.x);
            if row.bound_for(multiplier).is_finite() {
                let (block, lane) = problem.rows.address(slot);
                self.known[block] |= 1 << lane;
                self.active.push(row);
            }
        }
        let is_definite = self.find_step(problem, ActiveRow::presumed_force);
        self.advance(problem, 1.0);
        is_definite
    }

    /// Whether the step ended at the minimum for these multipliers; `None` if there is no step.
    #[inline(always)]
    fn take_step(&mut self, problem: &Problem) -> Option<bool> {
        if !self.find_step(problem, |row| row.force(row.shifted)) {
            return None;
        }
        let mut descent = 0.0;
        let mut length = 0.0;
        for (step, gradient) in self.step.iter().zip(&self.gradient) {
            descent -= step * gradient;
            length += step * step;
        }
        let fraction = best_fraction(&self.active, descent, &mut self.kinks);
        self.advance(problem, fraction.unwrap_or(1.0));
        Some(fraction.is_none() || length < NEGLIGIBLE_STEP * NEGLIGIBLE_STEP)
    }

    /// Solves for the Newton step, and takes in the rows that its end violates.
    #[inline(always)]
    fn find_step(&mut self, problem: &Problem, force: impl Fn(&ActiveRow) -> (f64, Zone)) -> bool {
        self.steps += 1;
        self.system.copy_from(&self.hessian);
        self.gradient.copy_from_slice(&self.linear);
        self.hessian.add_product(&self.x, &mut self.gradient);
        for active in &self.active {
            let (force, zone) = force(active);
            active.spread(force, &mut self.gradient);
            if zone == Zone::Elastic {
                self.system.add_outer::<3>(
                    active.row.first,
                    &active.row.coefficients,
                    active.stiffness,
                );
            }
        }
        for &(unknown, _) in problem.fixed() {
            self.system.isolate(unknown);
            self.gradient[unknown] = 0.0;
        }
        for (step, gradient) in self.step.iter_mut().zip(&self.gradient) {
            *step = -gradient;
        }
        let is_definite = if self.is_narrow {
            self.system.solve::<3>(&mut self.step)
        } else {
            self.system.solve::<SQUARE_WIDTH>(&mut self.step)
        };
        for ((trial, x), step) in self.trial.iter_mut().zip(&self.x).zip(&self.step) {
            *trial = x + step;
        }
        problem.rows.find_violated(&self.trial, &mut self.known, |slot| {
            self.active.push(ActiveRow::new(
                slot,
                problem.rows.get(slot),
                0.0,
                self.stiffness,
                &self.x,
            ));
        });
        for active in &mut self.active {
            active.change = active.dot(&self.step);
        }
        is_definite
    }

    /// Moves along the step, and lets go of the rows that have no part any more.
    #[inline(always)]
    fn advance(&mut self, problem: &Problem, fraction: f64) {
        for (x, step) in self.x.iter_mut().zip(&self.step) {
            *x += fraction * step;
        }
        let mut index = 0;
        while let Some(active) = self.active.get_mut(index) {
            active.shifted += fraction * active.change;
            if active.multiplier == 0.0 && active.force(active.shifted).1 == Zone::Slack {
                let (block, lane) = problem.rows.address(active.slot);
                self.known[block] &= !(1 << lane);
                self.active.swap_remove(index);
            } else {
                index += 1;
            }
        }
    }

    /// Makes the forces the multipliers. Returns the outcome if that ends the solve.
    #[inline(always)]
    fn update_multipliers(&mut self, problem: &Problem, may_give_up: bool) -> Option<Status> {
        let mut worst = 0.0_f64;
        let mut support = 0.0;
        let mut size = 0.0;
        let resultant = &mut self.trial;
        resultant.fill(0.0);
        for active in &mut self.active {
            let force = active.force(active.shifted).0;
            let growth = force - std::mem::replace(&mut active.multiplier, force);
            worst = worst.max(growth * growth / (active.stiffness * self.stiffness));
            if may_give_up && active.row.penalty.is_infinite() && growth * force > 0.0 {
                active.spread(growth, resultant);
                support += growth * (active.dot(&self.x) - active.bound_for(growth));
                size += growth * growth * self.stiffness / active.stiffness;
            }
        }
        if worst <= TOLERANCE * TOLERANCE {
            let is_finite = self.x.iter().all(|x| x.is_finite());
            return Some(if is_finite { Status::Solved } else { Status::Singular });
        }
        for &(unknown, _) in problem.fixed() {
            resultant[unknown] = 0.0;
        }
        // Farkas' lemma: hard rows that push against nothing but each other cannot all hold.
        let unbalanced: f64 = resultant.iter().map(|force| force * force).sum();
        let is_violated = support > 0.0 && support * support > size * TOLERANCE;
        (is_violated && unbalanced <= size * CONTRADICTION.powi(2)).then_some(Status::Infeasible)
    }

    #[inline(always)]
    fn set_stiffness(&mut self, stiffness: f64) {
        self.stiffness = stiffness;
        for active in &mut self.active {
            active.set_stiffness(stiffness, &self.x);
        }
    }
}

/// Sums the squares into `hessian` and `linear`. True if none is over more than three unknowns.
#[inline(always)]
pub(crate) fn load_cost(problem: &Problem, hessian: &mut Band, linear: &mut [f64]) -> bool {
    #[inline(always)]
    fn add<const N: usize>(square: &crate::Square, hessian: &mut Band, linear: &mut [f64]) {
        let weight = 2.0 * square.weight;
        hessian.add_outer::<N>(square.first, &square.padded, weight);
        for (linear, a) in linear[square.first..square.first + N].iter_mut().zip(square.padded) {
            *linear -= weight * square.target * a;
        }
    }
    hessian.reset(problem.size());
    let mut is_narrow = true;
    for square in problem.squares() {
        is_narrow &= square.width <= 3;
        match square.width {
            1 => add::<1>(square, hessian, linear),
            2 | 3 => add::<3>(square, hessian, linear),
            4 => add::<4>(square, hessian, linear),
            _ => add::<SQUARE_WIDTH>(square, hessian, linear),
        }
    }
    is_narrow
}
