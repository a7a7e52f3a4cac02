//! The candidates of one cycle, in order of priority. Each is made only when the selector asks for it.

use std::cell::RefCell;
use std::iter::once_with;

use drivable_area::Clip;
use manoeuvre::{Candidate, Choice, Commitment, Fit, Intent, Obstacle, Rejection, Trial};
use path_core::{Error, Stop, StopReason};

use crate::decision::clips::is_clipped;
use crate::decision::cycle::Cycle;
use crate::decision::search::Search;
use crate::decision::wait::{WaitingPlaces, last_chance_at_full_lock};

pub(crate) struct Candidates<'a> {
    pub cycle: &'a Cycle<'a>,
    /// What the vehicle has committed to.
    pub current: &'a Commitment,
    /// What the cancel rules leave of that.
    pub kept: Commitment,
    pub clips: &'a [Clip],
    pub search: &'a RefCell<Search>,
    pub waiting_places: &'a RefCell<WaitingPlaces>,
}

/// A candidate, or the trial of one that could not be laid out.
pub(super) type Offer<'a> = Result<Candidate<'a>, Trial>;

impl<'a> Candidates<'a> {
    /// New lines, a sooner return, continue, wait, abort, brake, evade.
    pub(crate) fn in_order(&self) -> impl Iterator<Item = Offer<'a>> {
        let scene = self.cycle.scene;
        let begun = self.current.under_way(scene);
        let is_complete = self.kept.is_complete(scene);
        let unbegun = self.kept.moves(scene.station()).nth(usize::from(begun.is_some()));
        let is_cancelled = self.kept.lines().len() < self.current.lines().len();

        // These iterators are large, and each `flatten` holds two, so unboxed they would be copied at great cost.
        let extend = Box::new(self.proposals(self.current));
        let start = lazily(move || is_cancelled.then(|| Box::new(self.proposals(&self.kept))));
        let sooner = once_with(|| self.sooner_return()).flatten();
        let go_on = once_with(move || is_complete.then(|| self.going_on())).flatten();
        let wait = once_with(|| self.waits()).flatten();
        // With no move under way, the last resorts are only for what the vehicle cannot stop before.
        let is_out = self.has_turned_in() || !is_complete;
        let recoveries = lazily(move || {
            (is_out || self.cannot_stop()).then(|| Box::new(self.current.recoveries(scene)))
        });
        let recoveries = recoveries
            .filter(move |(choice, _)| is_out || unbegun.is_some() || *choice == Choice::Evade);
        let recoveries = recoveries.map(|(choice, way)| self.candidate(choice, way));
        extend.chain(start).chain(sooner.chain(go_on).chain(wait).chain(recoveries))
    }

    /// The last resort, should no candidate be left.
    pub(crate) fn standing_still(&self) -> Result<Candidate<'a>, Error> {
        self.constrained(Choice::Brake, self.stopping_here())
    }

    fn stopping_here(&self) -> Commitment {
        let stop = Stop::new(self.cycle.scene.station(), StopReason::AvoidanceWait);
        self.kept.stopping_at(stop.comfort_only())
    }

    pub(crate) fn blocker(&self, commitment: &Commitment) -> Option<&'a Obstacle> {
        self.cycle.blocker(commitment, self.clips)
    }

    /// One whose constraints are malformed is not offered, and its trial says so.
    pub(super) fn candidate(&self, choice: Choice, commitment: Commitment) -> Offer<'a> {
        self.constrained(choice, commitment)
            .map_err(|_| Trial::failed(choice, Intent::Pass, Rejection::NotEvaluated))
    }

    /// `commitment`, with the stop and the limits that would go with it.
    fn constrained(&self, choice: Choice, commitment: Commitment) -> Result<Candidate<'a>, Error> {
        let scene = self.cycle.scene;
        let mut candidate = Candidate::new(scene, choice, commitment);
        let clipped = self.cycle.standing_targets().filter(|target| is_clipped(target, self.clips));
        candidate.left_to_optimiser = clipped.map(|target| target.id).collect();
        candidate.constraints = self.cycle.precautions(&candidate.commitment)?;
        let Some(target) = self.blocker(&candidate.commitment) else { return Ok(candidate) };
        let stop = self.cycle.waiting_stop(target, &candidate.commitment, self.waiting_places);
        candidate.constraints.add_stop(stop)?;
        let is_leaving_a_move = self.current.moves(scene.station()).next().is_some();
        if is_leaving_a_move && target.pass.is_some() {
            let station = last_chance_at_full_lock(scene, target, &candidate.commitment);
            candidate = candidate.with_last_chance(station, Some(target.id));
        }
        Ok(candidate)
    }

    fn going_on(&self) -> Offer<'a> {
        let scene = self.cycle.scene;
        let candidate = self.candidate(Choice::Continue, self.kept.clone())?;
        let Some(begun) = self.kept.under_way(scene) else { return Ok(candidate) };
        let may_yield =
            self.cycle.params.enable_yield_maneuver_during_shifting && begun.intent == Intent::Pass;
        // A move that has paused in nobody's way sets off again as a new one would.
        let is_paused = !self.current.stops().is_empty() && self.current.paused(scene).is_some();
        Ok(if may_yield || is_paused { candidate.checked_from(scene.station()) } else { candidate })
    }

    /// Without each move that has not begun, last first. Where the first could not be started again
    /// from the place to stop, a pause on it comes before that.
    fn waits(&self) -> Vec<Offer<'a>> {
        let scene = self.cycle.scene;
        let begun = usize::from(self.kept.under_way(scene).is_some());
        let moves: Vec<_> = self.kept.moves(scene.station()).collect();
        let droppable = moves
            .iter()
            .skip(usize::from(self.kept.under_way(scene).is_some() || self.has_turned_in()))
            .filter(|run| self.kept.lines()[run.lines.start].from() == 0.0 || begun == 0);
        let mut ways: Vec<Commitment> = droppable
            .map(|run| self.dropped_from(run))
            .filter(|way| way.is_complete(scene))
            .collect();
        ways.reverse();
        if let Some(first) = moves.first() {
            let line = self.kept.lines()[first.lines.start];
            let can_start_again = begun == 0
                && scene.standing_at(scene.earliest_stop()).earliest_start()
                    + scene.shortest_length(line.shift())
                    <= line.end();
            if let Some(paused) = self.with_current_stops().paused(scene) {
                let index = if can_start_again {
                    ways.len()
                } else {
                    moves.len().saturating_sub(1).min(ways.len())
                };
                ways.insert(index, paused);
            }
        } else if !self.kept.is_complete(scene) && scene.is_standing() {
            return vec![self.candidate(Choice::Wait, self.stopping_here())];
        }
        ways.into_iter().map(|way| self.candidate(Choice::Wait, way)).collect()
    }

    /// Whether the first move has begun, or will have within the stretch that the optimiser keeps as
    /// it is. Without its lines the path would have a kink there, so it can only be aborted.
    fn has_turned_in(&self) -> bool {
        let scene = self.cycle.scene;
        self.current.under_way(scene).is_some()
            || (!scene.is_standing()
                && self.current.at(scene.earliest_change()).offset.abs()
                    > scene.rules().shape.lateral.avoidance_initiate_threshold)
    }

    fn dropped_from(&self, run: &manoeuvre::Move) -> Commitment {
        let dropped = self.kept.truncated(run.lines.start);
        let is_at_lane = dropped.last_offset().abs()
            <= self.cycle.scene.rules().shape.lateral.avoidance_initiate_threshold;
        if is_at_lane && dropped.last_offset() != 0.0 { Commitment::default() } else { dropped }
    }

    fn with_current_stops(&self) -> Commitment {
        self.current.stops().first().map_or(self.kept.clone(), |stop| self.kept.stopping_at(*stop))
    }

    /// The same moves with an earlier end, if the vehicle would otherwise wait out of its lane.
    fn sooner_return(&self) -> Option<Offer<'a>> {
        let scene = self.cycle.scene;
        let (last, before) = self.kept.lines().split_last()?;
        let place = self.cycle.waiting_place(self.blocker(&self.kept)?, self.waiting_places);
        if last.start() < scene.earliest_start()
            || last.to() != 0.0
            || self.kept.back_in_lane(place).is_none()
        {
            return None;
        }
        let sooner = Fit::new(scene, Intent::Pass, last.start()..place)
            .shift(&self.kept.truncated(before.len()), 0.0)?;
        Some(self.candidate(Choice::Extend, sooner))
    }

    /// Whether no braking stops the vehicle before a target that its path runs into.
    fn cannot_stop(&self) -> bool {
        let scene = self.cycle.scene;
        let bumper =
            scene.slowed_by(scene.pace().emergency(), 0.0) + scene.pace().vehicle().front();
        self.blocker(&self.kept.truncated(0))
            .is_some_and(|target| bumper > target.outline.stations.start)
    }
}

/// The items of what `make` gives, if anything. It is called when the first is asked for.
fn lazily<I: Iterator>(make: impl FnOnce() -> Option<I>) -> impl Iterator<Item = I::Item> {
    once_with(make).flatten().flatten()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Street;

    /// What `ask` says of the candidates that have `kept` left.
    fn among<T>(cycle: &Cycle<'_>, kept: &Commitment, ask: impl Fn(&Candidates<'_>) -> T) -> T {
        let search = &RefCell::default();
        let waiting_places = &RefCell::default();
        ask(&Candidates {
            cycle,
            current: kept,
            kept: kept.clone(),
            clips: &[],
            search,
            waiting_places,
        })
    }

    #[test]
    fn dropping_a_move_keeps_those_before_it_and_an_offset_worth_returning_from() {
        let street = Street::new();
        let scene = street.scene(10.0, 8.0);
        let shifted = |offset: f64, steps: &[(f64, f64)]| {
            steps.iter().fold(Commitment::holding(offset).unwrap(), |kept, &(start, to)| {
                Fit::new(&scene, Intent::Pass, start..start + 70.0).shift(&kept, to).unwrap()
            })
        };
        let twice = shifted(0.0, &[(50.0, 2.0), (130.0, 0.0), (250.0, 2.0), (330.0, 0.0)]);
        let [near, far] = [0.09, 0.11].map(|offset| shifted(offset, &[(50.0, 2.0), (130.0, 0.0)]));
        for (kept, run, lines, offset) in
            [(&twice, 0, 0, 0.0), (&twice, 1, 2, 0.0), (&near, 0, 0, 0.0), (&far, 0, 0, 0.11)]
        {
            let run = kept.moves(10.0).nth(run).unwrap();
            let left = among(&street.cycle(&scene), kept, |all| all.dropped_from(&run));
            assert_eq!((left.lines(), left.last_offset()), (&kept.lines()[..lines], offset));
        }
    }
}
