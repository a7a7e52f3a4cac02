//! One selection a cycle, and what is remembered from each to the next.

use std::cell::RefCell;
use std::mem::take;

use drivable_area::{Clip, Opening};
use manoeuvre::{Commitment, Scene, Selector, ShiftLines};
use path_core::{Constraints, Error, ObjectId, SpeedLimit};

use crate::decision::cancel::Cancellation;
use crate::decision::candidates::Candidates;
use crate::decision::cycle::Cycle;
use crate::decision::report::Report;
use crate::decision::resume::{Origin, completed};
use crate::decision::search::Search;
use crate::decision::wait::WaitingPlaces;
use crate::proposal::bends::borrow;

#[derive(Debug, Clone, Default)]
pub(crate) struct Decider {
    pub commitment: Commitment,
    pub selector: Selector,
    pub origin: Origin,
    /// The targets that are left to the optimiser.
    pub clips: Vec<Clip>,
    /// The lane that is borrowed for a bend.
    pub borrowed: Option<Opening>,
    search: Search,
    cancellation: Cancellation,
    waiting_places: WaitingPlaces,
    yield_limit: Option<SpeedLimit>,
}

/// What a cycle has decided, beside the commitment.
pub(crate) struct Decision {
    /// The stop, limits and spans for what is not passed.
    pub constraints: Constraints,
    /// The target that the stop is for.
    pub waiting_for: Option<ObjectId>,
}

impl Decider {
    /// One that goes on with `commitment`, which another stage has made.
    pub(crate) fn taking_over(scene: &Scene<'_>, mut commitment: Commitment) -> Self {
        let before = commitment.clone();
        commitment.commit(scene, &before);
        Self { commitment, origin: Origin::Planned, ..Self::default() }
    }

    /// The manoeuvre that was last proposed.
    pub(crate) fn proposal(&self) -> ShiftLines {
        self.search.proposal.clone()
    }

    /// Forgets the waiting places and the failed search, which depend on the parameters.
    pub(crate) fn forget_searches(&mut self) {
        self.search.last_failure = None;
        self.waiting_places = WaitingPlaces::default();
    }

    pub(crate) fn step(&mut self, cycle: &Cycle<'_>) -> Result<Decision, Error> {
        let scene = cycle.scene;
        self.commitment.advance(scene.station());
        self.waiting_places.forget_stale(scene);
        let current = completed(cycle, take(&mut self.origin).start(cycle, &self.commitment));
        self.origin = Origin::Planned;
        self.clips = cycle.clips(&current, &self.clips, Report::of(self).has_given_up(scene));
        // Candidates are made lazily, and several of them write to these.
        let search = RefCell::new(take(&mut self.search));
        let waiting_places = RefCell::new(take(&mut self.waiting_places));
        let waits_at = cycle.waits_at(&current, &self.clips, &waiting_places)?;
        let candidates = Candidates {
            cycle,
            current: &current,
            kept: self.cancellation.apply(cycle, &current, waits_at),
            clips: &self.clips,
            search: &search,
            waiting_places: &waiting_places,
        };
        let chosen = self.selector.select(&current, cycle.consent, candidates.in_order());
        let mut chosen = chosen.map_or_else(|| candidates.standing_still(), Ok)?;
        let waiting_for = candidates.blocker(&chosen.commitment).map(|target| target.id);
        self.search = search.take();
        self.waiting_places = waiting_places.take();
        if chosen.commitment.lines() != self.commitment.lines()
            || chosen.commitment.last_offset() != self.commitment.last_offset()
        {
            chosen.commitment.commit(scene, &self.commitment);
        }
        let mut constraints = chosen.constraints;
        self.commitment = chosen.commitment;

        let yielded_to = cycle.standing_targets().find(|o| cycle.needs_move(&self.commitment, o));
        let yielded_to = if Report::of(self).yields() { yielded_to } else { None };
        self.yield_limit =
            yielded_to.map(|o| cycle.yield_limit(o, &self.commitment, self.yield_limit.as_ref()));
        if let Some(limit) = &self.yield_limit {
            constraints.add_limit(limit.clone())?;
        }
        if scene.area().params().borrow_lane_in_bends {
            self.borrowed = borrow(scene, self.borrowed.take());
        }
        Ok(Decision { constraints, waiting_for })
    }
}
