//! The search: attempts with less and less margin, and then a shortening of the way that they find.

mod attempt;
mod guide;
mod shorten;
mod tree;

use path_core::Point;
use path_core::check::Validate;

use crate::curves::arc::{Arc, Frame, wrapped};
use crate::curves::cost::Prices;
use crate::search::attempt::Attempt;
use crate::search::guide::{Guide, Progress};
use crate::search::shorten::{Margins, Shortening};
use crate::space::{Space, is_open};
use crate::{Error, Outcome, Params, Problem, Way};

/// What a turn of the wheels costs, in lengths of the body.
const STEERING: f64 = 0.05;
/// The same of a cusp in the way that is returned.
const CUSP: f64 = 1.8;
/// The expansions after which the search is worth a flood.
const UNGUIDED: usize = 150;
/// The cells to a radius of the flood's disc: to guide the search, and for a last proof that there is no way.
const GUIDING_CELLS: f64 = 5.0;
const PROVING_CELLS: f64 = 20.0;
/// For each margin, from the one that is wished for to the least.
const EFFORTS: [Effort; 3] = [
    Effort { expansions: 1200, fineness: 2, cusp_price: 1.2, cusps: 3 },
    Effort { expansions: 40_000, fineness: 4, cusp_price: 0.4, cusps: 16 },
    Effort { expansions: usize::MAX, fineness: 6, cusp_price: 0.4, cusps: usize::MAX },
];
/// A smaller margin has to save this many cusps.
const WORTHWHILE: usize = 2;

struct Effort {
    /// The most of these, and the most halvings of the cells.
    expansions: usize,
    fineness: i32,
    /// In lengths of the body. Where many cusps are needed, a high one has every detour tried first.
    cusp_price: f64,
    /// The most for which no smaller margin is tried.
    cusps: usize,
}

/// Finds a way for `problem`, or says why there is none.
///
/// The [crate's page](crate) has an example.
///
/// # Errors
/// If a parameter, a dimension, a pose or a polygon is malformed.
pub fn plan(problem: &Problem, params: &Params) -> Result<Outcome, Error> {
    Ok(Search::new(problem, params)?.advance(usize::MAX).cloned().unwrap_or(Outcome::GaveUp))
}

/// [`plan`], a few steps at a time. The outcome does not depend on how many.
///
/// ```
/// use freespace::path_core::{Pose, Vehicle};
/// use freespace::{Outcome, Params, Problem, Search};
///
/// let problem = Problem::new(Vehicle::default(), Pose::new(0.0, 0.0, 0.0), Pose::new(0.0, 4.0, 3.0));
/// let mut search = Search::new(&problem, &Params::default())?;
/// while search.advance(50).is_none() {
///     // The rest of a cycle.
/// }
/// assert!(matches!(search.advance(0), Some(Outcome::Found(_))));
/// # Ok::<(), freespace::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Search {
    space: Space,
    origin: Point,
    ends: [Frame; 2],
    prices: Prices,
    /// One for each of [`EFFORTS`], and the index of the one in hand.
    margins: [f64; 3],
    level: usize,
    steps_left: usize,
    guide: Option<Guide>,
    /// The best way so far, and its margin.
    found: Option<(Vec<Arc>, f64)>,
    phase: Phase,
}

#[derive(Debug, Clone)]
enum Phase {
    Searching(Box<Attempt>),
    /// With the attempt that waits for the guide, unless all have failed.
    Flooding(Guide, Option<Box<Attempt>>),
    Shortening(Shortening),
    Done(Outcome),
}

impl Search {
    /// Indexes the polygons, and looks at the two ends.
    ///
    /// # Errors
    /// As [`plan`].
    pub fn new(problem: &Problem, params: &Params) -> Result<Self, Error> {
        params.check()?;
        problem.validate()?;
        let space = Space::new(problem);
        let origin = problem.start.position();
        let ends = [problem.start, problem.goal]
            .map(|pose| Frame::new((pose.position() - origin).into(), wrapped(pose.yaw)));
        let least = params.min_margin;
        let wish = params.margin.max(least);
        let length = space.body.length();
        let is_blocked = |end: &Frame| {
            !space.is_free(end, least)
                || !is_open(problem, origin + end.global(space.body.centre()).coords)
        };
        let blocked = ends.iter().position(is_blocked);
        let mut search = Self {
            prices: Prices {
                cusp: CUSP * length,
                steering: STEERING * length,
                min_leg_length: params.min_leg_length,
                is_undone: false,
            },
            space,
            origin,
            ends,
            margins: [wish, (wish * least).sqrt(), least],
            level: 0,
            steps_left: params.max_steps,
            guide: None,
            found: None,
            phase: Phase::Done(if blocked == Some(0) {
                Outcome::StartBlocked
            } else {
                Outcome::GoalBlocked
            }),
        };
        if blocked.is_none() {
            search.phase = search.attempt_from(0);
        }
        Ok(search)
    }

    /// Does up to `steps` more. Returns the outcome once there is one.
    pub fn advance(&mut self, steps: usize) -> Option<&Outcome> {
        for _ in 0..steps {
            if matches!(self.phase, Phase::Done(_)) {
                break;
            }
            let phase = std::mem::replace(&mut self.phase, Phase::Done(Outcome::GaveUp));
            self.phase = self.step(phase);
        }
        if let Phase::Done(outcome) = &self.phase { Some(outcome) } else { None }
    }

    fn step(&mut self, phase: Phase) -> Phase {
        match phase {
            Phase::Searching(attempt) => self.search(attempt),
            Phase::Flooding(guide, attempt) => self.flood(guide, attempt),
            Phase::Shortening(mut shortening) => {
                if shortening.step(&self.space) {
                    return Phase::Shortening(shortening);
                }
                self.judge(shortening.result())
            }
            done @ Phase::Done(_) => done,
        }
    }

    fn search(&mut self, mut attempt: Box<Attempt>) -> Phase {
        if self.guide.is_none() && attempt.best.is_none() && attempt.expansions >= UNGUIDED {
            return Phase::Flooding(self.new_guide(GUIDING_CELLS), Some(attempt));
        }
        let is_last = self.margins[self.level] == self.least_margin();
        let has_time =
            self.steps_left > 0 && (is_last || attempt.expansions < EFFORTS[self.level].expansions);
        self.steps_left = self.steps_left.saturating_sub(1);
        if has_time && attempt.step(&self.space, self.guide.as_ref()) {
            return Phase::Searching(attempt);
        }
        match attempt.best {
            Some(best) => Phase::Shortening(Shortening::new(
                self.ends[0],
                &best.arcs,
                self.prices,
                Margins { wished: self.margins[0], kept: attempt.margin },
                &self.space,
            )),
            None => self.attempt_from(self.level + 1),
        }
    }

    fn flood(&mut self, mut guide: Guide, attempt: Option<Box<Attempt>>) -> Phase {
        match (guide.step(), attempt) {
            (Progress::Working, attempt) => Phase::Flooding(guide, attempt),
            (Progress::NoWay, _) => Phase::Done(Outcome::NoWay),
            (Progress::Ready, None) => Phase::Done(Outcome::GaveUp),
            (Progress::Ready, Some(mut attempt)) => {
                attempt.follow(self.guide.insert(guide), &self.space);
                Phase::Searching(attempt)
            }
        }
    }

    /// Keeps the better of a way and the one before it. With too many cusps, a smaller margin is tried.
    fn judge(&mut self, (arcs, margin): (Vec<Arc>, f64)) -> Phase {
        let is_enough = cusps(&arcs) <= EFFORTS[self.level].cusps;
        if self.found.as_ref().is_none_or(|(known, _)| cusps(&arcs) + WORTHWHILE <= cusps(known)) {
            self.found = Some((arcs, margin));
        }
        self.attempt_from(if is_enough { EFFORTS.len() } else { self.level + 1 })
    }

    /// The next attempt from `level` on whose margin both ends keep, or else the end of the search.
    fn attempt_from(&mut self, level: usize) -> Phase {
        for (level, effort) in EFFORTS.iter().enumerate().skip(level) {
            let margin = self.margins[level];
            let is_new = self.margins.get(level + 1) != Some(&margin);
            if is_new
                && self.steps_left > 0
                && self.ends.iter().all(|end| self.space.is_free(end, margin))
            {
                self.level = level;
                let prices =
                    Prices { cusp: effort.cusp_price * self.space.body.length(), ..self.prices };
                return Phase::Searching(Box::new(Attempt::new(
                    self.ends,
                    prices,
                    margin,
                    effort.fineness,
                )));
            }
        }
        match &self.found {
            Some((arcs, margin)) => {
                Phase::Done(Outcome::Found(Way::new(self.origin, self.ends[0], arcs, *margin)))
            }
            None => Phase::Flooding(self.new_guide(PROVING_CELLS), None),
        }
    }

    fn least_margin(&self) -> f64 {
        self.margins[EFFORTS.len() - 1]
    }

    fn new_guide(&self, cells_a_radius: f64) -> Guide {
        Guide::new(&self.space, self.ends, self.least_margin(), cells_a_radius)
    }
}

fn cusps(arcs: &[Arc]) -> usize {
    arcs.windows(2).filter(|pair| pair[0].gear() != pair[1].gear()).count()
}
