//! Solving, checking and linearising again, a bounded number of times.

use std::sync::Arc;

use crate::curve::clearances::Clearances;
use crate::curve::measure::Scene;
use crate::curve::spline::Spline;
use crate::output::{Cause, Failure, Source};
use crate::qp::formulate::Linearisation;
use crate::qp::solve::{Effort, Optimiser};

/// After a move larger than this, in metres, a valid result is still worth linearising about again.
const LARGE_MOVE: f64 = 0.3;
/// After a move smaller than this, in metres, linearising again would change nothing.
const SETTLED_MOVE: f64 = 0.01;
/// Beyond a place where the body is this many metres out, the result means nothing, and what the
/// optimiser would trade for it only harms the stretch before. The horizon is cut there.
const HOPELESS: f64 = 0.4;
/// Knots that a cut horizon first grows by when the vehicle fits up to its end.
const FIRST_GROWTH: usize = 4;

/// A curve that has been measured and checked.
#[derive(Debug, Clone)]
pub(crate) struct Candidate {
    pub curve: Spline,
    pub clearances: Arc<Clearances>,
    pub failure: Option<Failure>,
    pub source: Source,
}

impl Candidate {
    pub(crate) fn new(scene: &Scene<'_>, curve: Spline, horizon: usize, source: Source) -> Self {
        let clearances = scene.measure(&curve, horizon);
        let unexplored = Failure { station: curve.station(horizon), cause: Cause::Unexplored };
        let failure = scene
            .check(&curve, &clearances, horizon)
            .or((horizon < scene.grid.horizon).then_some(unexplored));
        Self { curve, clearances, failure, source }
    }

    pub(crate) fn valid_until(&self) -> f64 {
        self.failure.map_or(f64::INFINITY, |failure| failure.station)
    }

    fn horizon(&self) -> usize {
        self.clearances.knots.len() - 1
    }
}

/// What the optimiser starts from.
pub(crate) struct Guess {
    pub curve: Spline,
    /// The last knot to optimise.
    pub horizon: usize,
    /// Whether it is the last trajectory, which is expected to move but little.
    pub is_warm: bool,
    /// Whether the last cycle found no way through from here. The search then goes on from cycle to
    /// cycle, and takes more than one round in a cycle only while it gains.
    pub is_resumed: bool,
}

/// What the optimiser ended with.
pub(crate) struct Outcome {
    /// The result that stays valid furthest, unless the solver gave none.
    pub best: Option<Candidate>,
    /// Where to go on from next cycle, with its horizon, if the vehicle does not fit yet.
    pub unfinished: Option<(Spline, usize)>,
}

impl Optimiser {
    /// Improves on `guess`, whose first `fixed` control points stay.
    pub(crate) fn run(
        &mut self,
        scene: &Scene<'_>,
        guess: Guess,
        fixed: usize,
        speed: f64,
        effort: &mut Effort,
    ) -> Outcome {
        let mut horizon = guess.horizon;
        let mut about = Candidate::new(scene, guess.curve, horizon, Source::Optimized);
        let mut best: Option<Candidate> = None;
        let mut growth = FIRST_GROWTH;
        let mut known_valid = about.valid_until().min(about.curve.station(horizon));
        for round in 1..=scene.params.max_linearizations {
            let linearisation = Linearisation {
                scene,
                curve: &about.curve,
                clearances: &about.clearances,
                fixed,
                horizon,
                speed,
                play: if round == 1 && guess.is_warm && about.failure.is_none() {
                    LARGE_MOVE
                } else {
                    f64::INFINITY
                },
            };
            let Some((curve, largest_move)) = self.step(&linearisation, effort) else {
                self.solver.reset();
                return Outcome { best, unfinished: None };
            };
            about = Candidate::new(scene, curve, horizon, Source::Optimized);
            let is_last = round == scene.params.max_linearizations || effort.is_spent();
            if about.failure.is_none() && (largest_move < LARGE_MOVE || is_last) {
                return Outcome { best: Some(about), unfinished: None };
            }
            if best.as_ref().is_none_or(|best| about.valid_until() >= best.valid_until()) {
                best = Some(about.clone());
            }
            let Some(failure) = about.failure else { continue };
            let has_gained = failure.station > known_valid + SETTLED_MOVE;
            known_valid = known_valid.max(failure.station);
            if failure.cause == Cause::Unexplored {
                horizon = (horizon + growth).min(scene.grid.horizon);
                growth *= 4;
                about = Candidate::new(scene, about.curve, horizon, Source::Optimized);
            } else if let Some(cut) =
                hopeless_from(scene, &about, known_valid, fixed).filter(|&cut| cut < horizon)
            {
                horizon = cut;
                growth = FIRST_GROWTH;
            } else if largest_move < SETTLED_MOVE || (guess.is_resumed && !has_gained) {
                break;
            }
            if is_last {
                break;
            }
        }
        let is_unfinished = best.as_ref().is_some_and(|best| best.failure.is_some());
        Outcome { best, unfinished: is_unfinished.then_some((about.curve, horizon)) }
    }
}

/// The knot to cut the horizon at: the first hopeless one, but beyond what is known to be drivable.
fn hopeless_from(
    scene: &Scene<'_>,
    result: &Candidate,
    known_valid: f64,
    fixed: usize,
) -> Option<usize> {
    let is_hopeless = |&k: &usize| {
        let (road, object) = result.clearances.least(k);
        let knot = result.curve.knot(k).point;
        road.min(object) < -HOPELESS || knot.direction.dot(&scene.grid.points[k].direction) < 0.5
    };
    let first =
        (scene.grid.knot_from(result.valid_until())..=result.horizon()).find(is_hopeless)?;
    Some(first.max(scene.grid.knot_from(known_valid) + 1).max(fixed))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Straight;

    #[test]
    fn a_resumed_search_takes_another_round_only_if_the_last_got_further() {
        // From 60 m on the road is 10 cm too narrow. At 30 m there may be something to go round.
        let wide = [(0.0, 3.0)];
        let gate = [(59.99, 3.0), (60.0, 0.9), (150.0, 0.9)];
        let bulge = [(0.0, 3.0), (25.0, 3.0), (30.0, 0.5), (35.0, 3.0)];
        let cases = [(&bulge[..], true, 2), (&wide, true, 1), (&wide, false, 2)];
        for (left, is_resumed, rounds) in cases {
            let mut road = Straight::new(5.0, 1.0)
                .between(&[left, &gate].concat(), &[&wide[..], &gate].concat());
            road.params.max_linearizations = 2;
            // The guess has a dent, so that the first round moves it.
            let mut curve = road.curve(0.0);
            curve.control[12].y = 0.05;
            let guess = Guess { curve, horizon: 60, is_warm: true, is_resumed };
            let mut effort = Effort::default();
            let outcome = Optimiser::new(crate::Method::Banded).run(
                &road.scene(),
                guess,
                5,
                5.0,
                &mut effort,
            );
            assert_eq!(effort.solves.len(), rounds, "{left:?} {is_resumed}");
            assert!((outcome.best.unwrap().valid_until() - (60.0 - 3.79)).abs() < 0.05);
            assert!(outcome.unfinished.is_some());
        }
    }
}
