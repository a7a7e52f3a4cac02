//! Choosing the leg while a change is under way: go on, or go back.

use std::iter::once_with;
use std::ops::Range;

use manoeuvre::{Candidate, Choice, Commitment, Scene, Tier};

use crate::change::is_in_lane_at;
use crate::cycle::{Cycle, Memory};
use crate::input::Error;

const TIERS: [Tier; 3] = [Tier::Nominal, Tier::Tight, Tier::Urgent];

impl Cycle<'_> {
    /// The leg to plan along and its commitment, if going on as planned is not the best course.
    pub(crate) fn review(&self, memory: &mut Memory) -> Result<Option<(usize, Commitment)>, Error> {
        let current = self.input.commitment;
        let there = self.scene(memory.leg)?;
        let obstacles = self.obstacles(&there);
        let there = there.with_obstacles(&obstacles);
        let back = self.scene(memory.leg - 1)?;
        let obstacles = self.obstacles(&back);
        let back = back.with_obstacles(&obstacles);

        // Until the body is in the next lane, a gap that is merely short is a reason to go back.
        let is_checked = !is_touching(&there);
        let going_on = |choice: Choice, commitment: Commitment| {
            let candidate = Candidate::new(&there, choice, commitment);
            if is_checked { candidate.checked_from(there.station()) } else { candidate }
        };
        let planned = once_with(|| going_on(Choice::Continue, current.clone()));
        let threshold = self.rules.shape.lateral.avoidance_initiate_threshold;
        let is_under_way =
            current.under_way(&there).is_some() || back.lateral().offset.abs() > 2.0 * threshold;
        let tiers = if is_under_way { &TIERS[..] } else { &[] };
        let sooner = tiers.iter().flat_map(|&tier| current.aborts(&there.at_tier(tier)));
        let sooner = sooner.map(|way| going_on(Choice::Abort, way));
        let going_back = once_with(|| {
            let mut ways = self.ways_back(&back, memory.leg - 1, is_under_way);
            // Once the body is wholly in the next lane, only danger is a reason to go back.
            if current.back_in_lane(there.station()).is_none() {
                ways.retain(|way| way.choice == Choice::Evade);
            }
            ways
        })
        .flatten();
        let candidates = planned.chain(sooner).chain(going_back).map(Ok);
        let Some(chosen) = memory.selector.select(current, self.input.whole_consent(), candidates)
        else {
            return Ok(None);
        };
        let leg = if std::ptr::eq(chosen.scene, &back) { memory.leg - 1 } else { memory.leg };
        Ok((chosen.choice != Choice::Continue).then_some((leg, chosen.commitment)))
    }

    /// The ways back to `leg` that cross no solid line, each with the stop to wait for another change at.
    fn ways_back<'s>(
        &self,
        back: &'s Scene<'s>,
        leg: usize,
        is_under_way: bool,
    ) -> Vec<Candidate<'s>> {
        let stretches = self.stretches(back, leg);
        let Some(last) = stretches.last() else { return Vec::new() };
        let mut marking =
            back.area().route().change().into_iter().flat_map(|change| &change.stretches);
        let is_usable = |dashes: &&Range<f64>| {
            dashes.end > back.station() && (!is_under_way || dashes.start <= back.station())
        };
        let dashed_until = marking.find(is_usable).map(|dashes| dashes.end);
        let lane = Commitment::default();
        let mut ways = vec![(Choice::Wait, lane.clone())];
        if is_under_way {
            ways = TIERS
                .into_iter()
                .flat_map(|tier| lane.aborts(&back.at_tier(tier)))
                .map(|way| (Choice::Abort, way))
                .collect();
            let swerves = lane.aborts(&back.at_tier(Tier::Emergency));
            ways.extend(swerves.into_iter().map(|way| (Choice::Evade, way)));
        }
        let mut candidates = Vec::new();
        for (choice, way) in ways {
            if !dashed_until.is_some_and(|end| is_in_lane_at(back, &way, end)) {
                continue;
            }
            let mut candidate = Candidate::new(back, choice, way);
            let sharpest =
                back.at_tier(Tier::Tight).shortest_length(self.offset(leg, last.end, 0.0));
            candidate = candidate.with_last_chance(last.end - sharpest, None);
            if candidate.constraints.add_stop(self.waiting_stop(back, leg, last, None)).is_ok() {
                candidates.push(candidate);
            }
        }
        candidates
    }
}

/// Whether the body is in the lane of `scene`, beside its rear axle.
fn is_touching(scene: &Scene<'_>) -> bool {
    scene.over_line(scene.station(), scene.lateral().offset) < scene.pace().vehicle().width()
}
