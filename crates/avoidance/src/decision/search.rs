//! The candidates that add new lines, and the search for those.

use manoeuvre::{
    Choice, Commitment, Intent, Misfit, Obstacle, Passage, Rejection, Scene, ShiftLines, Tier,
    Trial,
};
use path_core::ObjectId;

use crate::decision::candidates::{Candidates, Offer};
use crate::decision::cycle::Cycle;
use crate::decision::wait::last_chance;
use crate::proposal::rows::{Proposal, Rows, is_missed, misfit};

/// After a search has found no lines, a like one is not begun for this many seconds. This limits the
/// rate of searches, and puts a pass off by no more than that.
const RETRY_TIME: f64 = 0.45;

/// What the search for new lines remembers.
#[derive(Debug, Clone, Default)]
pub(crate) struct Search {
    /// The lines that were last proposed.
    pub proposal: ShiftLines,
    pub last_failure: Option<FailedSearch>,
}

/// The last search that found no lines.
#[derive(Debug, Clone, Copy)]
pub(crate) struct FailedSearch {
    time: f64,
    key: SearchKey,
    misfit: Misfit,
}

/// The inputs that tell one search from another. If they change, the search is repeated at once.
#[derive(Debug, Clone, Copy, PartialEq)]
struct SearchKey {
    target: ObjectId,
    obstacles: usize,
    lines: usize,
    highest: Tier,
    has_deadline: bool,
}

impl<'a> Candidates<'a> {
    /// The moves that continue `base` and pass the first target that wants one, at the first tier at which any fits.
    pub(super) fn proposals<'s>(
        &'s self,
        base: &'s Commitment,
    ) -> impl Iterator<Item = Offer<'a>> + 's {
        let scene = self.cycle.scene;
        let is_recovering = base.under_way(scene).is_some_and(|run| run.intent == Intent::Abort)
            || !base.is_complete(scene);
        let first = scene.obstacles().iter().find(|o| {
            let is_ahead = o.hold.start > scene.station()
                || ((o.is_moving() || is_recovering) && o.hold.end > scene.station());
            o.is_target() && is_ahead && self.is_unserved(base, o) && !is_missed(scene, base, o)
        });
        let choice = if base.moves(scene.station()).next().is_some() {
            Choice::Extend
        } else {
            Choice::Start
        };
        let mut offers = None;
        let mut failure = None;
        if let Some(first) = first {
            match self.search(base, first) {
                Ok(found) => {
                    offers = Some(found.map(move |new| self.proposed(choice, base, first, new)));
                }
                Err(misfit) => {
                    let rejection = Rejection::DoesNotFit(misfit);
                    failure = Some(Err(Trial::failed(choice, Intent::Pass, rejection)));
                }
            }
        }
        offers.into_iter().flatten().chain(failure)
    }

    fn is_unserved(&self, base: &Commitment, target: &Obstacle) -> bool {
        let Some(pass) = target.pass else { return false };
        if target.kind != manoeuvre::Kind::Oncoming {
            return self.cycle.wants_move(base, target);
        }
        // The vehicle moves over as far as there is room, even where the two do not fit.
        let from = target.hold.start.max(self.cycle.scene.station());
        [from, target.hold.end]
            .iter()
            .any(|&station| target.away() * base.at(station).offset < pass.need)
    }

    fn search<'s>(
        &'s self,
        base: &'s Commitment,
        first: &'a Obstacle,
    ) -> Result<impl Iterator<Item = Proposal> + 's, Misfit> {
        let Cycle { scene, time, .. } = *self.cycle;
        let highest = highest_tier(scene, base, first);
        let key = SearchKey {
            target: first.id,
            obstacles: scene.obstacles().len(),
            lines: base.lines().len(),
            highest,
            has_deadline: self.cycle.deadline < scene.area().route().goal(),
        };
        if let Some(last) = self.search.borrow().last_failure
            && last.key == key
            && time - last.time < RETRY_TIME
        {
            return Err(last.misfit);
        }
        let deviation = (scene.lateral().offset - base.at(scene.station()).offset).abs();
        if deviation > scene.rules().safety_check.safety_check_ego_offset && !scene.is_standing() {
            return Err(Misfit::OffPath);
        }
        let at_tier = |tier: Tier| {
            let waiting_place =
                move |next: &Obstacle| self.cycle.waiting_place(next, self.waiting_places);
            let rows = Rows {
                cycle: self.cycle,
                scene: scene.at_tier(tier),
                base,
                first,
                waiting_place: Box::new(waiting_place),
            };
            rows.proposals().peekable()
        };
        let keeps_margin =
            |proposal: &Proposal| proposal.commitment.passage(scene, first) == Passage::Clear;
        let tiers = [Tier::Nominal, Tier::Tight, Tier::Urgent];
        for tier in tiers.into_iter().filter(|&tier| tier <= highest) {
            let mut proposals = at_tier(tier);
            let Some(best) = proposals.peek() else { continue };
            // Comfort is given up before the hard margin is.
            let mut wider = None;
            if tier == Tier::Tight && highest == Tier::Urgent && !keeps_margin(best) {
                wider = at_tier(highest).next().filter(keeps_margin);
            }
            return Ok(wider.into_iter().chain(proposals));
        }
        let misfit = misfit(self.cycle, first);
        self.search.borrow_mut().last_failure = Some(FailedSearch { time, key, misfit });
        Err(misfit)
    }

    fn proposed(
        &self,
        choice: Choice,
        base: &Commitment,
        first: &Obstacle,
        proposal: Proposal,
    ) -> Offer<'a> {
        let scene = self.cycle.scene;
        self.search.borrow_mut().proposal = proposal.lines;
        let candidate = self.candidate(choice, proposal.commitment)?;
        if base.under_way(scene).is_none() {
            return Ok(candidate.checked_from(scene.station()));
        }
        // Staying out beside what it is overtaking already is part of the move under way.
        let is_beside = first.is_moving() && first.hold.start < scene.station();
        Ok(if is_beside { candidate } else { candidate.checked_from(proposal.differs_from) })
    }
}

/// Comfort is given up only for what would otherwise stop the vehicle, or is in its way head on.
/// An urgent shift is better than braking harder than is comfortable.
fn highest_tier(scene: &Scene<'_>, base: &Commitment, first: &Obstacle) -> Tier {
    let is_blocking = !first.is_moving() && base.passage(scene, first) == Passage::Blocked;
    let is_late = !scene.is_standing()
        && scene.slowed_by(scene.pace().gentle(), 0.0) > last_chance(scene, first);
    match (is_blocking || first.kind == manoeuvre::Kind::Oncoming, is_late) {
        (false, _) => Tier::Nominal,
        (true, false) => Tier::Tight,
        (true, true) => Tier::Urgent,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::{Street, target};

    #[test]
    fn comfort_is_given_up_for_what_blocks_the_lane_and_time_for_what_is_too_near_to_wait_for() {
        let street = Street::new();
        let cases = [
            (8.0, 150.0, -1.0, Tier::Tight),
            (8.0, 20.0, -1.0, Tier::Urgent),
            (0.0, 11.0, -1.0, Tier::Tight),
            (8.0, 20.0, -2.5, Tier::Nominal),
        ];
        for (speed, start, offset, tier) in cases {
            let scene = street.scene(10.0, speed);
            let base = Commitment::default();
            let first = target(&scene, 1, start..start + 10.0, offset);
            assert_eq!(highest_tier(&scene, &base, &first), tier);
        }
    }
}
