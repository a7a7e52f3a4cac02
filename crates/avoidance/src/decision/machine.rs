//! The state machine: review what the path has taken up, look for more, and say where to wait.

use drivable_area::{Clip, Opening};
use manoeuvre::internal::{Ask, CLEAR, Draft, Kind, Obstacle, Role, Scene};
use manoeuvre::params::Approval;
use manoeuvre::{Commitment, Rules, ShiftLines};
use path_core::internal::overlap;
use path_core::{Constraints, Error, SpeedLimit};
use shift_line::ShiftLine;

use crate::decision::cycle::Cycle;
use crate::decision::review::{REST, Review};
use crate::decision::wait::Wait;
use crate::output::State;
use crate::proposal::bends::borrow;
use crate::proposal::rows::{Rows, returning};
use crate::verdict::{Misfit, Verdict};

#[derive(Debug, Clone, Default)]
pub(crate) struct Machine {
    pub state: State,
    pub review: Review,
    /// The manoeuvre last taken up, or the one that waits.
    pub candidate: ShiftLines,
    pub wait: Option<Wait>,
    pub clips: Vec<Clip>,
    /// The lane that is borrowed for a bend.
    pub borrowed: Option<Opening>,
    /// Whether the commitment accounts for where the vehicle is.
    pub has_started: bool,
    yielding: Option<SpeedLimit>,
    hindrance: Option<Hindrance>,
    /// The time of the last search that found nothing, and how many obstacles there were.
    fruitless: Option<(f64, usize)>,
}

/// Why a target that has room is not passed.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Hindrance {
    DoesNotFit(Misfit),
    Unsafe,
    NotApproved,
}

impl Machine {
    pub(crate) fn step(&mut self, cycle: &Cycle<'_>) {
        let scene = &cycle.scene;
        self.review.plan.advance(scene.station);
        self.review.plan.settle(scene);
        self.review.threats.begin_cycle();
        if !std::mem::replace(&mut self.has_started, true) {
            self.review.resume(cycle);
            self.search(cycle, true);
        }
        self.review.bring_back(cycle);
        self.review.check(cycle);
        self.hindrance = self.search(cycle, false);
        self.review.threats.end_cycle(cycle.time);
        if let Some(target) =
            self.unpassed(cycle).find(|o| o.hold.start > scene.station - scene.vehicle.front())
        {
            self.review.swerve(cycle, target);
        }
        let blocker = self.clip_or_block(cycle);
        let yielded_to = self
            .unpassed(cycle)
            .find(|o| o.pass.is_some())
            .filter(|_| self.hindrance == Some(Hindrance::Unsafe));
        let plan = &self.review.plan;
        self.state = match self.hindrance {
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
            .map(|target| cycle.wait_for(target, self.wait.take()));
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
        let verdict =
            match (plan.serves(scene, target) || plan.passes(scene, target), self.hindrance) {
                (true, _) if plan.halt.is_some() => Verdict::Yielding,
                (true, _) if is_shifted => Verdict::Avoiding,
                _ if target.is_moving()
                    || (target.kind == Kind::Ambiguous && !cycle.is_approved) =>
                {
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
        let is_unpassed = |o: &&Obstacle| {
            o.is_target() && !o.is_moving() && !plan.serves(scene, o) && !plan.passes(scene, o)
        };
        cycle.obstacles.iter().filter(is_unpassed).collect::<Vec<&Obstacle>>().into_iter()
    }

    /// Clips the targets that no shift will pass, where that is enabled and possible. Returns the
    /// first of the others that blocks the lane.
    fn clip_or_block<'a>(&mut self, cycle: &'a Cycle<'_>) -> Option<&'a Obstacle> {
        let (scene, before, mut blocker) = (&cycle.scene, std::mem::take(&mut self.clips), None);
        // A shift that does not fit now may fit once the vehicle stands.
        let has_given_up =
            matches!(self.hindrance, Some(Hindrance::DoesNotFit(_))) && scene.is_standing;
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

    /// Takes up a manoeuvre for as many of the targets ahead as possible. Returns what hinders the
    /// rest. A vehicle that `is_resuming` a manoeuvre needs no time to prepare and no approval.
    fn search(&mut self, cycle: &Cycle<'_>, is_resuming: bool) -> Option<Hindrance> {
        let (scene, plan) = (&cycle.scene, &self.review.plan);
        let is_wanted = |o: &&Obstacle| {
            let is_ahead = o.hold.start > scene.station
                || ((o.is_moving() || is_resuming) && o.hold.end > scene.station);
            let is_enough = || {
                if o.kind == Kind::Oncoming {
                    o.pass.is_some_and(|pass| {
                        o.least_shift(plan.shifter(), scene.station) >= pass.need
                    })
                } else {
                    plan.serves(scene, o)
                }
            };
            o.is_target()
                && o.pass.is_some()
                && is_ahead
                && !is_enough()
                && !plan.has_missed(scene, o)
        };
        let is_off_lane = plan.shifter().last_offset() != 0.0;
        let first = cycle
            .obstacles
            .iter()
            .find(is_wanted)
            .filter(|_| plan.halt.is_none() && (is_off_lane || !is_resuming))?;
        if self
            .fruitless
            .is_some_and(|(time, count)| cycle.time - time < REST && count == cycle.obstacles.len())
        {
            return self.hindrance;
        }
        let deviation = (scene.lateral.offset - plan.shifter().at(scene.station).offset).abs();
        let hindrance =
            if deviation > scene.rules.safety_check.safety_check_ego_offset && !scene.is_standing {
                Some(Hindrance::DoesNotFit(Misfit::OffPath))
            } else {
                self.take_up(cycle, first, is_resuming)
            };
        self.fruitless = matches!(hindrance, Some(Hindrance::DoesNotFit(_)))
            .then_some((cycle.time, cycle.obstacles.len()));
        hindrance
    }

    fn take_up(
        &mut self,
        cycle: &Cycle<'_>,
        first: &Obstacle,
        is_resuming: bool,
    ) -> Option<Hindrance> {
        let (scene, plan, mut hindrance) = (cycle.scene, self.review.plan.clone(), None);
        let (resuming, hurried) = (without_notice(&scene), hurried(&scene));
        let scene = if is_resuming { scene.with_rules(&resuming) } else { scene };
        let is_waiting =
            self.hindrance == Some(Hindrance::Unsafe) || self.review.threats.threat.is_some();
        let waiting_place = |next: &Obstacle| cycle.waiting_place(next);
        // Comfort is given up only for what would otherwise stop the vehicle, or is in its way head on.
        let is_needed = first.kind == Kind::Oncoming
            || (!first.is_moving() && first.blocks(&scene, 0.0) && !plan.passes(&scene, first));
        // A brisk shift is better than an emergency stop.
        let is_late =
            is_needed && scene.first_stop() > first.last_chance(&cycle.scene) && !scene.is_standing;
        let tiers = [
            Some(scene),
            is_needed.then(|| scene.cramped()),
            is_late.then(|| scene.with_rules(&hurried).cramped()),
        ];
        for (tier, scene) in
            tiers.into_iter().enumerate().filter_map(|(tier, scene)| Some((tier, scene?)))
        {
            let rows = Rows {
                scene,
                obstacles: cycle.obstacles,
                first,
                is_sparing: cycle.blind_speed(first).is_some(),
                waiting_place: &waiting_place,
            };
            for mut proposal in rows.after(&plan) {
                let end =
                    proposal.fitted.lines.filtered.last().map_or(scene.station, ShiftLine::end);
                let needs_approval = (proposal.is_ambiguous
                    || scene.rules.approval == Approval::Manual)
                    && first.kind != Kind::Oncoming
                    && !plan.passes(&scene, first);
                proposal.plan.hurries_until =
                    (tier > 0).then_some(first.hold.end).or(plan.hurries_until);
                self.candidate = proposal.fitted.lines;
                if !is_resuming && self.is_worse(cycle, &proposal.plan, first, end, is_waiting) {
                    hindrance = Some(Hindrance::Unsafe);
                } else if needs_approval && !cycle.is_approved && !is_resuming {
                    hindrance = hindrance.or(Some(Hindrance::NotApproved));
                } else {
                    self.review.adopt(cycle, proposal.plan);
                    self.review.was_approved = cycle.is_approved
                        || is_resuming
                        || (self.review.was_approved && !plan.lines().is_empty());
                    return hindrance;
                }
            }
            if hindrance.is_some() {
                return hindrance;
            }
        }
        Some(Hindrance::DoesNotFit(misfit(cycle, first)))
    }

    /// Whether `other` is too unsafe to take up. For staying out beside something that the vehicle
    /// is passing already, it only has to be no worse than returning.
    fn is_worse(
        &mut self,
        cycle: &Cycle<'_>,
        other: &Commitment,
        first: &Obstacle,
        end: f64,
        is_waiting: bool,
    ) -> bool {
        let plan = &self.review.plan;
        if first.is_moving()
            && first.hold.start < cycle.scene.station
            && plan.has_begun(&cycle.scene)
        {
            return cycle.traffic.clearance(other, cycle.obstacles, end) < CLEAR;
        }
        self.review.is_unsafe(cycle, other, end, is_waiting)
    }
}

/// The rules with no time to prepare, beyond what the later stages need.
fn without_notice(scene: &Scene<'_>) -> Rules {
    let mut rules = scene.rules.clone();
    (rules.shape.longitudinal.prepare_time, rules.shape.longitudinal.min_prepare_distance) =
        (0.0, scene.first_change() - scene.station);
    rules
}

/// The same for a shift at the vehicle's present speed, with the lateral acceleration of a bend.
fn hurried(scene: &Scene<'_>) -> Rules {
    let mut rules = without_notice(scene);
    let lateral = &mut rules.constraints.lateral.max_lateral_acceleration;
    *lateral = lateral.max(scene.pace.params().max_lateral_acceleration);
    // A little more, for the speed that it still gains before it can level off.
    rules.shape.longitudinal.min_sharp_avoidance_speed = scene.speed + scene.acceleration.max(0.1);
    rules.shape.longitudinal.buf_slow_down_speed = 0.0;
    rules
}

/// What keeps a manoeuvre round `target` from fitting: the first thing without which one would.
fn misfit(cycle: &Cycle<'_>, target: &Obstacle) -> Misfit {
    let (scene, alone) = (cycle.scene, std::slice::from_ref(target));
    let asks = Ask::of(&scene, target.pass.map(|pass| (target, pass)));
    let fits = |from: Scene<'_>, end: f64| {
        Draft::new(from, alone, &asks, from.earliest_start()..end, 0.0).build().is_some()
    };
    let (far_back, goal) = (
        scene.standing_at(
            target.hold.start
                - 4.0 * scene.shortest_length(asks.first().map_or(0.0, |ask| ask.pass.want)),
        ),
        scene.line().end(),
    );
    match () {
        () if !fits(far_back, goal) => Misfit::Road,
        () if !fits(far_back, scene.end) => Misfit::StopAhead,
        () if fits(scene, scene.end) || fits(scene.cramped(), scene.end) => Misfit::OtherObject,
        () => Misfit::TooLate,
    }
}
