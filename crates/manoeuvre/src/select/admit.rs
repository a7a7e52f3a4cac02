//! Whether a candidate may be driven.

use path_core::ObjectId;
use speed_profile::AT_PLACE;

use crate::TOLERANCE;
use crate::commit::AT_LINE;
use crate::commit::commitment::{Commitment, Intent};
use crate::commit::passage::Passage;
use crate::evaluate::{CLEAR, Evaluation, Standstill};
use crate::obstacle::{Kind, Obstacle};
use crate::params::Approval;
use crate::select::candidate::{Candidate, Choice};
use crate::select::consent::MoveId;
use crate::select::trial::Rejection;

/// Lines that passed the final check keep a squeeze's gap beside a standing object, but only this
/// share of it at its corner.
const AT_CORNER: f64 = 0.5;
/// A candidate that ends where the vehicle cannot get away again is ranked as if it had at most
/// this clearance, in metres.
const TRAPPED: f64 = 0.25;
/// Braking hard for one who comes in from the side works only if that one comes no sooner than
/// predicted, so such a candidate is ranked as if it had at most this clearance, in metres.
const DODGING: f64 = 0.1;

impl Candidate<'_> {
    /// The first reason against it, but for approval. A move that `is_under_way` is held to true clearance.
    pub(super) fn rejection(
        &self,
        evaluation: &Evaluation,
        is_under_way: bool,
    ) -> Option<Rejection> {
        let mut standing = evaluation.standing;
        // Before a move has begun, the safety check answers for all but what the move is for.
        let mut moving = if is_under_way || self.choice.is_recovery() {
            evaluation.moving
        } else {
            evaluation.overtaken
        };
        // An abort, or an extension of a move under way, has to be clearly better than the lines that it replaces.
        if !self.choice.is_recovery() {
            standing = standing.and_then(|found| found.within(AT_CORNER * found.needs - TOLERANCE));
        }
        let replaces_lines =
            self.choice.is_recovery() || (is_under_way && self.choice == Choice::Extend);
        if !replaces_lines {
            moving = moving.and_then(|found| found.within(CLEAR));
        }
        // The lines are not smoothed yet, so braking for their bends says little.
        let is_early = evaluation
            .standstill
            .is_some_and(|standstill| standstill.station + AT_PLACE < self.scene.earliest_stop());
        let is_hard = is_early && self.brakes_hard(evaluation);
        let may_brake_hard = matches!(self.choice, Choice::Wait | Choice::Brake | Choice::Evade)
            || (self.choice == Choice::Continue && !is_under_way);
        if let Some(encounter) = standing.or(moving) {
            Some(Rejection::TooClose(encounter))
        } else if let Some(encounter) = evaluation.threat
            && !(is_under_way && self.choice == Choice::Continue)
        {
            Some(Rejection::Unsafe(encounter))
        } else if let Some(rejection) = self.bad_standstill(evaluation) {
            Some(rejection)
        } else if let Some(encounter) = evaluation.threat {
            Some(Rejection::Unsafe(encounter))
        } else {
            (is_hard && !may_brake_hard)
                .then_some(Rejection::HardBraking { deceleration: evaluation.peak_deceleration })
        }
    }

    fn bad_standstill(&self, evaluation: &Evaluation) -> Option<Rejection> {
        let standstill = evaluation.standstill?;
        if let Some(blocked) = self.blocked(&standstill) {
            Some(blocked)
        } else if standstill.in_oncoming_lane > AT_LINE {
            Some(Rejection::StandsInOncomingLane { depth: standstill.in_oncoming_lane })
        } else if standstill.blocks_junction && self.choice.is_optional() {
            Some(Rejection::BlocksJunction)
        } else {
            self.trapped(&standstill)
        }
    }

    pub(super) fn brakes_hard(&self, evaluation: &Evaluation) -> bool {
        evaluation.peak_deceleration > self.scene.pace.firm().peak()
    }

    /// Whether it ends where the vehicle cannot get away again.
    pub(super) fn is_dead_end(&self, evaluation: &Evaluation) -> bool {
        evaluation.standstill.is_some_and(|at| self.blocked(&at).or(self.trapped(&at)).is_some())
    }

    fn blocked(&self, standstill: &Standstill) -> Option<Rejection> {
        let target = self.last_chance.and_then(|(_, target)| target);
        standstill.blocked_by.filter(|&object| Some(object) != target).map(Rejection::Blocked)
    }

    fn trapped(&self, standstill: &Standstill) -> Option<Rejection> {
        let (last, object) = self.last_chance?;
        (standstill.station > last + AT_PLACE)
            .then_some(Rejection::Trapped { excess: standstill.station - last, object })
    }

    /// The metres that it leaves to spare, for choosing among those that are not admissible. A
    /// standstill in an oncoming lane takes from the room of whoever may come, unless it only lasts
    /// while someone crosses.
    pub(super) fn clearance(&self, evaluation: &Evaluation) -> f64 {
        let encounters = evaluation.standing.iter().chain(&evaluation.moving);
        let gap = encounters.fold(CLEAR, |least, found| found.gap.min(least));
        let Some(standstill) = &evaluation.standstill else { return gap };
        let gap =
            if evaluation.lets_in && self.brakes_hard(evaluation) { gap.min(DODGING) } else { gap };
        let depth = standstill.in_oncoming_lane;
        match (self.is_dead_end(evaluation), depth > AT_LINE) {
            (true, true) => gap.min(TRAPPED / 2.0),
            (true, false) => gap.min(TRAPPED),
            (false, true) if !standstill.lets_cross => gap.min((CLEAR - depth).max(TRAPPED / 2.0)),
            (false, _) => gap,
        }
    }

    /// The id that an operator would have to approve, if the vehicle has committed to `current`, and
    /// the first object that this is about.
    pub(super) fn unapproved(&self, current: &Commitment) -> Option<(MoveId, Option<ObjectId>)> {
        let route = self.scene.area.route();
        let lanelet_at = |station: f64| route.steps_in(station..station)[0].lane.id as u64;
        let is_manual = self.scene.rules.approval == Approval::Manual;
        let intent = self.commitment.moves(self.scene.now.station).last()?.intent;
        if is_manual
            && self.choice == Choice::Start
            && matches!(intent, Intent::ChangeLane | Intent::PullOver)
        {
            let start = route.reference_line().start();
            let place = if intent == Intent::PullOver { route.goal() } else { start };
            return Some((MoveId::of([intent as u64, lanelet_at(place), place.to_bits()]), None));
        }
        let mut targets = self.unapproved_targets(current).peekable();
        let first = targets.peek()?.id;
        // Tracks are numbered afresh after a reset, so one that stands is also named by its place.
        let parts = targets.flat_map(|target| {
            let place = if target.is_moving() { 0 } else { lanelet_at(target.hold.start) };
            [target.identity, target.side as u64, place]
        });
        Some((MoveId::of(parts), Some(first)))
    }

    /// The obstacles that it would pass, and that need an approval which they do not have.
    pub(super) fn unapproved_targets<'s>(
        &'s self,
        current: &'s Commitment,
    ) -> impl Iterator<Item = &'s Obstacle> {
        let scene = self.scene;
        let is_new = self.choice != Choice::Continue && self.choice != Choice::Wait;
        let is_manual = is_new && scene.rules.approval == Approval::Manual;
        scene.obstacles.iter().filter(move |obstacle| {
            let is_protected = self.is_ambiguous(obstacle)
                || (is_manual && !obstacle.is_bystander() && obstacle.kind != Kind::Oncoming);
            is_protected
                && obstacle.hold.end > scene.now.station
                && self.passes(obstacle)
                && !self.is_granted(obstacle, current)
        })
    }

    /// Whether `obstacle` blocks the lane, and may be waiting there.
    fn is_ambiguous(&self, obstacle: &Obstacle) -> bool {
        (obstacle.kind == Kind::Ambiguous || obstacle.is_bystander())
            && obstacle.blocks_lane(self.scene)
    }

    fn passes(&self, obstacle: &Obstacle) -> bool {
        match self.commitment.passage(self.scene, obstacle) {
            Passage::Blocked => false,
            passage => passage.is_deliberate() || self.is_ambiguous(obstacle),
        }
    }

    /// Whether passing `obstacle` has been approved, or has gone too far to ask.
    fn is_granted(&self, obstacle: &Obstacle, current: &Commitment) -> bool {
        let Self { scene, commitment, .. } = self;
        let is_beside = obstacle.away() * scene.lateral.offset
            >= obstacle.shift_for(scene, obstacle.squeeze_margin);
        let is_begun =
            current.under_way(scene).is_some_and(|run| obstacle.hold.start < run.stations.end);
        let is_joining =
            commitment.tag_before(obstacle.hold.start).is_some_and(|tag| tag.intent.joins_lane());
        commitment.approved.iter().any(|passed| passed.identity == obstacle.identity)
            || (is_beside && (is_joining || (is_begun && self.choice.is_recovery())))
            || ((is_begun || !self.is_ambiguous(obstacle))
                && current.passage(scene, obstacle).is_deliberate())
    }
}
