//! The state machine: review what the path has taken up, look for more, and say where to wait.

use drivable_area::{Clip, Opening};
use manoeuvre::internal::{Kind, Obstacle, Role};
use path_core::{Constraints, Error, SpeedLimit, overlap};

use crate::decision::cycle::Cycle;
use crate::decision::review::Review;
use crate::decision::search::{Hindrance, Search};
use crate::decision::wait::Wait;
use crate::output::State;
use crate::proposal::bends::borrow;
use crate::proposal::rows::returning;
use crate::verdict::{Misfit, Verdict};

#[derive(Debug, Clone, Default)]
pub(crate) struct Machine {
    pub state: State,
    pub review: Review,
    pub search: Search,
    pub wait: Option<Wait>,
    pub clips: Vec<Clip>,
    /// The lane that is borrowed for a bend.
    pub borrowed: Option<Opening>,
    /// Whether the commitment accounts for where the vehicle is.
    pub has_started: bool,
    yielding: Option<SpeedLimit>,
}

impl Machine {
    pub(crate) fn step(&mut self, cycle: &Cycle<'_>) {
        let scene = &cycle.scene;
        self.review.plan.advance(scene.station);
        self.review.plan.settle(scene);
        self.review.threats.begin_cycle();
        if !std::mem::replace(&mut self.has_started, true) {
            self.review.resume(cycle);
            self.search.run(&mut self.review, cycle, true);
        }
        self.review.bring_back(cycle);
        self.review.check(cycle);
        self.search.hindrance = self.search.run(&mut self.review, cycle, false);
        self.review.threats.end_cycle(cycle.time);
        // The optimiser goes round what is clipped.
        let is_left = |o: &&Obstacle| {
            o.hold.start > scene.station - scene.vehicle.front()
                && !self.clips.iter().any(|clip| overlap(&clip.stations, &o.envelope.stations))
        };
        if let Some(target) = self.unpassed(cycle).find(is_left) {
            self.review.swerve(cycle, target);
        }
        let blocker = self.clip_or_block(cycle);
        let yielded_to = self
            .unpassed(cycle)
            .find(|o| o.pass.is_some())
            .filter(|_| self.search.hindrance == Some(Hindrance::Unsafe));
        let plan = &self.review.plan;
        self.state = match self.search.hindrance {
            _ if plan.halt.is_some() => State::Yielding,
            _ if plan.has_begun(scene) => State::Shifting,
            Some(Hindrance::Unsafe) => State::Yielding,
            Some(Hindrance::NotApproved) => State::AwaitingApproval,
            _ if !plan.excursions(scene.station).is_empty() => State::Prepared,
            _ if blocker.is_some() => State::Blocked,
            _ => State::Following,
        };
        self.yielding =
            yielded_to.map(|target| cycle.yield_limit(target, plan, self.yielding.as_ref()));
        // A way out was found safe with the stop that it has itself.
        self.wait = blocker
            .filter(|_| !plan.is_way_out || plan.then_wait.is_none())
            .map(|target| cycle.wait_for(target, plan, self.wait.take()));
        self.return_before_waiting(cycle);
        if scene.area.params().borrow_lane_in_bends {
            self.borrowed = borrow(scene, cycle.traffic, cycle.obstacles, self.borrowed.take());
        }
    }

    /// The stop, limits and spans for what is not passed.
    pub(crate) fn constraints(&self, cycle: &Cycle<'_>) -> Result<Constraints, Error> {
        let (scene, plan, mut constraints) =
            (&cycle.scene, &self.review.plan, Constraints::default());
        let blocks = |o: &&Obstacle| {
            !o.is_moving() && o.blocks(scene, o.least_shift(plan.shifter(), scene.station))
        };
        let coming = cycle
            .obstacles
            .iter()
            .filter(|o| o.role == Role::Coming)
            .find(blocks)
            .map(|o| cycle.approach_limit(o));
        let next = cycle.obstacles.iter().find(|o| {
            o.is_target() && !o.is_moving() && o.hold.end > scene.station && plan.passes(scene, o)
        });
        let blind = next.and_then(|o| {
            Some(SpeedLimit::new(
                o.hold.start - scene.shortest_length(o.pass?.want)..o.hold.end,
                cycle.blind_speed(o)?,
            ))
        });
        self.yielding
            .iter()
            .cloned()
            .chain(coming)
            .chain(blind)
            .try_for_each(|limit| constraints.add_limit(limit))?;
        self.wait.as_ref().map(|wait| constraints.add_stop(wait.stop())).transpose()?;
        // Whatever stands in the way may have to be passed later.
        if let Some(o) = cycle
            .obstacles
            .iter()
            .filter(|o| !o.is_candidate() && o.hold.start > scene.station)
            .find(blocks)
        {
            constraints.add_keep_clear(o.last_chance(&cycle.scene)..o.hold.end)?;
        }
        Ok(constraints)
    }

    /// The final verdict on a target, unless it stays the one that its kind has.
    pub(crate) fn verdict(
        &self,
        cycle: &Cycle<'_>,
        target: &Obstacle,
    ) -> Option<(Verdict, Option<Misfit>)> {
        let (scene, plan) = (&cycle.scene, &self.review.plan);
        let is_shifted = target.least_shift(
            plan.shifter(),
            target.hold.end.min(target.hold.start + scene.vehicle.front()),
        ) > 0.0
            || target.hold.start < scene.station;
        let verdict = match (plan.gets_by(scene, target), self.search.hindrance) {
            (true, _) if plan.halt.is_some() => Verdict::Yielding,
            (true, _) if is_shifted => Verdict::Avoiding,
            _ if target.is_moving() || (target.kind == Kind::Ambiguous && !cycle.is_approved) => {
                return None;
            }
            (true, _) => Verdict::BelowExecutionThreshold,
            _ if target.pass.is_none() => Verdict::NoRoom,
            (_, Some(Hindrance::Unsafe)) => Verdict::Yielding,
            (_, Some(Hindrance::NotApproved)) => Verdict::AwaitingApproval,
            (_, Some(Hindrance::DoesNotFit(misfit))) => {
                return Some((Verdict::DoesNotFit, Some(misfit)));
            }
            (_, None) => {
                return Some((
                    Verdict::DoesNotFit,
                    Some(if target.hold.start < scene.earliest_start() {
                        Misfit::TooLate
                    } else {
                        Misfit::OtherObject
                    }),
                ));
            }
        };
        Some((verdict, None))
    }

    /// The standing targets that the path does not get by as it should.
    fn unpassed<'a>(&self, cycle: &'a Cycle<'_>) -> impl Iterator<Item = &'a Obstacle> + use<'a> {
        let (scene, plan) = (&cycle.scene, &self.review.plan);
        let is_unpassed =
            |o: &&Obstacle| o.is_target() && !o.is_moving() && !plan.gets_by(scene, o);
        cycle.obstacles.iter().filter(is_unpassed).collect::<Vec<&Obstacle>>().into_iter()
    }

    /// Clips the targets that no shift will pass, where that is enabled and possible. Returns the
    /// first of the others that blocks the lane.
    fn clip_or_block<'a>(&mut self, cycle: &'a Cycle<'_>) -> Option<&'a Obstacle> {
        let (scene, before, mut blocker) = (&cycle.scene, std::mem::take(&mut self.clips), None);
        // A shift that does not fit now may fit once the vehicle stands.
        let has_given_up =
            matches!(self.search.hindrance, Some(Hindrance::DoesNotFit(_))) && scene.is_standing;
        for target in self.unpassed(cycle) {
            let is_new_and_due = || {
                (target.pass.is_none() || has_given_up)
                    && target.kind != Kind::Ambiguous
                    && cycle.can_swerve_for(target)
            };
            let is_ahead = target.envelope.stations.start > scene.station + scene.vehicle.front();
            let is_kept =
                |clip: &Clip| before.iter().any(|old| overlap(&old.stations, &clip.stations));
            match cycle.clip(target).filter(|clip| is_kept(clip) || is_new_and_due()) {
                Some(clip) => self.clips.push(clip),
                None if is_ahead
                    && target.blocks(
                        scene,
                        target.least_shift(self.review.plan.shifter(), scene.station),
                    ) =>
                {
                    blocker = blocker.or(Some(target))
                }
                None => {}
            }
        }
        blocker
    }

    /// Where the vehicle is out of its lane already, and would wait there: returns sooner, or else
    /// waits later, if it can still pull out from there.
    fn return_before_waiting(&mut self, cycle: &Cycle<'_>) {
        let (scene, plan) = (&cycle.scene, &self.review.plan);
        let Some(wait) = self.wait.as_mut() else { return };
        let Some(back) = plan.back_in_lane(wait.station) else { return };
        let last =
            plan.lines().split_last().filter(|(last, _)| last.start() >= scene.earliest_start());
        let sooner = last.and_then(|(last, before)| {
            returning(
                scene,
                cycle.obstacles,
                plan.truncated(before.len()),
                last.start()..wait.station,
            )
        });
        let is_passed =
            |o: &Obstacle| o.is_candidate() && o.id != wait.target && !plan.has_missed(scene, o);
        if let Some(sooner) = sooner.filter(|sooner| sooner.lines() != plan.lines()) {
            self.review.adopt(cycle, sooner);
        } else if scene.cramped().keeps_clear(
            plan.shifter(),
            &(wait.station..back),
            cycle.obstacles,
            is_passed,
        ) && plan.has_begun(scene)
            && wait.allows(back)
        {
            wait.station = back;
        }
    }
}
