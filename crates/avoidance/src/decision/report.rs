//! The state and the verdicts, which follow from the commitment and from what the selector has tried.

use manoeuvre::{Commitment, Consent, Kind, Misfit, Obstacle, Passage, Rejection, Scene, Trial};
use path_core::ObjectId;

use crate::decision::cycle::Cycle;
use crate::decision::decider::Decider;
use crate::output::State;
use crate::verdict::Verdict;

pub(crate) struct Report<'a> {
    commitment: &'a Commitment,
    trials: &'a [Trial],
}

impl<'a> Report<'a> {
    pub(crate) fn of(decider: &'a Decider) -> Self {
        Self { commitment: &decider.commitment, trials: decider.selector.trials() }
    }

    /// Whether a move that fits is not made because of traffic.
    pub(crate) fn yields(&self) -> bool {
        self.unsafe_object().is_some()
    }

    pub(crate) fn unsafe_object(&self) -> Option<ObjectId> {
        self.rejections().find_map(|rejection| match rejection {
            Rejection::Unsafe(encounter) => Some(encounter.object),
            Rejection::TooClose(encounter) if encounter.is_moving => Some(encounter.object),
            _ => None,
        })
    }

    /// Whether no shift fits even now that the vehicle stands.
    pub(crate) fn has_given_up(&self, scene: &Scene<'_>) -> bool {
        scene.is_standing()
            && self.rejections().any(|rejection| matches!(rejection, Rejection::DoesNotFit(_)))
    }

    pub(crate) fn state(&self, scene: &Scene<'_>, is_blocked: bool) -> State {
        if !self.commitment.stops().is_empty() {
            State::Yielding
        } else if self.commitment.under_way(scene).is_some() {
            State::Shifting
        } else if self.yields() {
            State::Yielding
        } else if self.awaits_approval() {
            State::AwaitingApproval
        } else if self.commitment.moves(scene.station()).next().is_some() {
            State::Prepared
        } else if is_blocked {
            State::Blocked
        } else {
            State::Following
        }
    }

    /// The final verdict on a target, unless it stays the one that its kind has.
    pub(crate) fn verdict(
        &self,
        cycle: &Cycle<'_>,
        target: &Obstacle,
    ) -> Option<(Verdict, Option<Misfit>)> {
        let passage = self.commitment.passage(cycle.scene, target);
        let verdict = if passage.is_deliberate() {
            if self.commitment.stops().is_empty() { Verdict::Avoiding } else { Verdict::Yielding }
        } else if target.is_moving()
            || (target.kind == Kind::Ambiguous && cycle.consent != Consent::Any)
        {
            return None;
        } else if target.pass.is_none() {
            Verdict::NoRoom
        } else if passage == Passage::Incidental && !cycle.wants_move(self.commitment, target) {
            Verdict::BelowExecutionThreshold
        } else if self.yields() {
            Verdict::Yielding
        } else if self.awaits_approval() {
            Verdict::AwaitingApproval
        } else {
            return Some((Verdict::DoesNotFit, Some(self.misfit(cycle.scene, target))));
        };
        Some((verdict, None))
    }

    fn misfit(&self, scene: &Scene<'_>, target: &Obstacle) -> Misfit {
        match self.rejections().next() {
            Some(Rejection::DoesNotFit(misfit)) => misfit,
            Some(Rejection::StandsInOncomingLane { .. } | Rejection::BlocksJunction) => {
                Misfit::StopAhead
            }
            Some(Rejection::HardBraking { .. }) => Misfit::TooLate,
            None if target.hold.start < scene.earliest_start() => Misfit::TooLate,
            _ => Misfit::OtherObject,
        }
    }

    fn awaits_approval(&self) -> bool {
        self.rejections().any(|rejection| matches!(rejection, Rejection::NotApproved { .. }))
    }

    fn rejections(&self) -> impl Iterator<Item = Rejection> + use<'a> {
        self.trials.iter().filter(|trial| !trial.is_chosen).filter_map(|trial| trial.rejection)
    }
}
