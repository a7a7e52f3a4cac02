//! The state machine: review what the path has taken up, look for more, and say where to wait.

use std::ops::Range;

use drivable_area::Clip;
use path_core::SpeedLimit;
use path_core::internal::overlap;

use crate::commitment::Commitment;
use crate::manoeuvre::Draft;
use crate::params::Approval;
use crate::proposals::{proposals, tucked_in};
use crate::safety::Traffic;
use crate::scene::{Obstacle, Scene};
use crate::wait::Wait;
use crate::watch::Watch;
use crate::{Input, ShiftLines, State, Verdict};

/// After no manoeuvre was found, the search rests for this many seconds, unless objects come or go.
const REST: f64 = 0.45;
/// A vehicle that pauses on its manoeuvre may have a corner this many metres over its lane's line.
const PAUSE_OVERHANG: f64 = 0.25;

#[derive(Debug, Clone, Default)]
pub(crate) struct Machine {
    pub state: State,
    pub plan: Commitment,
    /// The manoeuvre last taken up, or the one that waits.
    pub candidate: ShiftLines,
    pub wait: Option<Wait>,
    /// Where the vehicle stops on its manoeuvre, still in its lane, to let traffic by.
    pub pause: Option<f64>,
    pub yielding: Option<SpeedLimit>,
    /// The limit before a blocker that is not yet in range.
    pub approach: Option<SpeedLimit>,
    pub watch: Watch,
    pub clips: Vec<Clip>,
    /// The time of the last search that found nothing, and how many obstacles there were.
    fruitless: Option<(f64, usize)>,
}

/// One cycle's surroundings.
pub(crate) struct Cycle<'a> {
    pub scene: Scene<'a>,
    pub traffic: Traffic<'a>,
    pub input: &'a Input<'a>,
}

/// Why targets that have room are not passed.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Hindrance {
    DoesNotFit,
    Unsafe,
    NotApproved,
}

impl Machine {
    pub(crate) fn step(&mut self, cycle: &Cycle<'_>) {
        let (scene, obstacles) = (&cycle.scene, cycle.traffic.obstacles);
        self.plan.advance(scene.station);
        self.watch.begin_cycle();
        self.review(cycle);
        let hindrance = self.search(cycle);
        self.watch.end_cycle(cycle.input.time);
        let unserved: Vec<&Obstacle> = obstacles
            .iter()
            .filter(|o| o.verdict.is_target() && !self.plan.serves(scene, o))
            .collect();
        let blocker = self.clip_or_block(cycle, &unserved, hindrance);
        let yielded_to = unserved
            .iter()
            .find(|target| target.pass.is_some())
            .filter(|_| hindrance == Hindrance::Unsafe);
        self.state = match (self.plan.has_begun(scene), hindrance) {
            _ if self.pause.is_some() => State::Yielding,
            (true, _) => State::Shifting,
            _ if yielded_to.is_some() => State::Yielding,
            (false, Hindrance::NotApproved) => State::AwaitingApproval,
            _ if !self.plan.excursions(scene.station).is_empty() => State::Prepared,
            _ if blocker.is_some() => State::Blocked,
            _ => State::Following,
        };
        self.yielding =
            yielded_to.map(|target| scene.yield_limit(target, &self.plan, self.yielding.as_ref()));
        self.wait = blocker.map(|target| scene.wait_for(target, obstacles, self.wait.take()));
        self.wait_in_lane(scene, obstacles);
        let is_coming = |o: &&Obstacle| {
            o.is_candidate
                && o.verdict == Verdict::TooFar
                && scene.is_blocked_by(o, o.least_shift(&self.plan.shifter))
        };
        self.approach = obstacles.iter().find(is_coming).map(|o| scene.approach_limit(o));
    }

    /// Clips the targets that no shift will pass, where that is enabled and possible. Returns the
    /// first of the others that blocks the lane.
    fn clip_or_block<'a>(
        &mut self,
        cycle: &Cycle<'_>,
        unserved: &[&'a Obstacle],
        hindrance: Hindrance,
    ) -> Option<&'a Obstacle> {
        let (scene, before, mut blocker) = (&cycle.scene, std::mem::take(&mut self.clips), None);
        // A shift that does not fit now may fit once the vehicle stands.
        let has_given_up = hindrance == Hindrance::DoesNotFit && cycle.input.state.is_standing();
        for &target in unserved {
            let is_new_and_due =
                || (target.pass.is_none() || has_given_up) && scene.can_swerve_for(target);
            let is_ahead = target.envelope.stations.start > scene.station + scene.vehicle.front();
            match scene.clip(target).filter(|clip| {
                before.iter().any(|old| overlap(&old.stations, &clip.stations)) || is_new_and_due()
            }) {
                Some(clip) => self.clips.push(clip),
                None if is_ahead
                    && scene.is_blocked_by(target, target.least_shift(&self.plan.shifter)) =>
                {
                    blocker = blocker.or(Some(target))
                }
                None => {}
            }
        }
        blocker
    }

    /// Keeps the waiting stop out of other lanes: by returning sooner, or else by waiting later,
    /// even if that loses the chance of pulling out.
    fn wait_in_lane(&mut self, scene: &Scene<'_>, obstacles: &[Obstacle]) {
        if let Some(plan) = self
            .wait
            .as_ref()
            .and_then(|wait| tucked_in(scene, obstacles, &self.plan, wait.station))
        {
            self.adopt(scene, plan);
        }
        let Some(wait) =
            self.wait.as_mut().filter(|wait| self.plan.overhang(scene, wait.station) > 0.0)
        else {
            return;
        };
        let mut wholes =
            self.plan.excursions(scene.station).into_iter().map(|run| self.plan.stations(&run));
        if let Some(whole) = wholes.find(|whole| whole.contains(&wait.station))
            && scene.keeps_clear(&self.plan.shifter, &(wait.station..whole.end), obstacles, |o| {
                o.is_candidate && o.id != wait.target && !self.plan.has_missed(scene, o)
            })
        {
            wait.station = whole.end;
        }
    }

    /// The final verdict on a target.
    pub(crate) fn verdict(&self, scene: &Scene<'_>, target: &Obstacle) -> Verdict {
        let is_shifted =
            target.least_shift(&self.plan.shifter) > 0.0 || target.hold.start < scene.station;
        match (self.plan.serves(scene, target), self.state) {
            (true, _) if self.pause.is_some() => Verdict::Yielding,
            (true, _) if is_shifted => Verdict::Avoiding,
            (true, _) => Verdict::BelowExecutionThreshold,
            _ if target.pass.is_none() => Verdict::NoRoom,
            _ if self.yielding.is_some() => Verdict::Yielding,
            _ if self.fruitless.is_none() && scene.params.approval == Approval::Manual => {
                Verdict::AwaitingApproval
            }
            _ => Verdict::DoesNotFit,
        }
    }

    /// Drops the first manoeuvre that has not begun and is needless, blocked or unsafe, and those after it.
    fn review(&mut self, cycle: &Cycle<'_>) {
        let (scene, obstacles) = (&cycle.scene, cycle.traffic.obstacles);
        let (has_begun, paused) = (self.plan.has_begun(scene), self.pause.take());
        for (index, run) in self.plan.excursions(scene.station).into_iter().enumerate() {
            let (whole, is_under_way) = (self.plan.stations(&run), index == 0 && has_begun);
            if !is_under_way && self.is_obsolete(scene, obstacles, &run) {
                return self.adopt(scene, self.plan.truncated(run.start));
            }
            let may_yield = !is_under_way
                || paused.is_some()
                || self.is_edging_out(scene)
                || scene.params.enable_yield_maneuver_during_shifting;
            if may_yield && self.is_unsafe(cycle, &self.plan.clone(), whole.end, paused.is_some()) {
                return self.give_way(cycle, run, is_under_way, paused);
            }
        }
    }

    /// Whether the vehicle is at a walking pace, and can still pause within its lane.
    fn is_edging_out(&self, scene: &Scene<'_>) -> bool {
        let stop = scene.station + scene.params.constraints.stopping(scene.speed);
        let is_leaving = self
            .plan
            .shifter
            .lines()
            .iter()
            .any(|line| line.from() == 0.0 && (line.start()..line.end()).contains(&stop));
        is_leaving
            && scene.speed <= scene.params.avoidance.longitudinal.min_slow_down_speed
            && self.plan.overhang(scene, stop) <= PAUSE_OVERHANG
    }

    /// Whether a manoeuvre that has not begun has lost its targets, or no longer keeps clear.
    fn is_obsolete(&self, scene: &Scene<'_>, obstacles: &[Obstacle], run: &Range<usize>) -> bool {
        let whole = self.plan.stations(run);
        let is_clear = |until: f64| {
            scene.keeps_clear(
                &self.plan.shifter,
                &(whole.start.max(scene.station)..until),
                obstacles,
                |o| o.is_candidate && !self.plan.has_missed(scene, o),
            )
        };
        let Some(target) =
            obstacles.iter().find(|o| o.verdict.is_target() && overlap(&o.hold, &whole))
        else {
            return scene.params.enable_update_path_when_object_is_gone || !is_clear(whole.end);
        };
        // A vehicle that is edging out could not start again. If only the later part is spoilt, by
        // something that can be passed as well, the search mends that.
        let is_mendable = || {
            let is_late = scene.station + scene.params.constraints.stopping(scene.speed)
                > scene.last_chance(target, obstacles);
            let is_passable = |o: &Obstacle| {
                o.pass.is_some() || !overlap(&o.hold, &whole) || !scene.is_blocked_by(o, 0.0)
            };
            is_late && is_clear(target.hold.end) && obstacles.iter().all(is_passable)
        };
        !is_clear(whole.end) && !is_mendable()
    }

    /// Gets out of the way of traffic, if possible so that the target can still be passed later.
    fn give_way(
        &mut self,
        cycle: &Cycle<'_>,
        run: Range<usize>,
        is_under_way: bool,
        paused: Option<f64>,
    ) {
        let (scene, whole) = (&cycle.scene, self.plan.stations(&run));
        let stop = paused.unwrap_or(scene.station + scene.params.constraints.stopping(scene.speed));
        let target = cycle
            .traffic
            .obstacles
            .iter()
            .find(|o| o.verdict.is_target() && overlap(&o.hold, &whole) && o.hold.start > stop);
        let is_early =
            |target: &Obstacle| stop <= scene.last_chance(target, cycle.traffic.obstacles);
        let can_start_again = !is_under_way && paused.is_none() && target.is_none_or(is_early);
        if !can_start_again && target.is_some() && self.plan.overhang(scene, stop) <= PAUSE_OVERHANG
        {
            self.pause = Some(stop);
        } else if !is_under_way {
            self.plan.close(scene, &whole);
            self.adopt(scene, self.plan.truncated(run.start));
        } else if let Some(retreat) = target.and_then(|target| self.retreat(cycle, target)) {
            self.adopt(scene, retreat);
        }
    }

    /// The way back to the lane from the present offset, ending where the vehicle can wait for `target`.
    fn retreat(&self, cycle: &Cycle<'_>, target: &Obstacle) -> Option<Commitment> {
        let scene = cycle.scene;
        let start =
            scene.station + scene.speed * scene.params.avoidance.longitudinal.prepare_time / 2.0;
        let kept = self.plan.frozen_at(start)?;
        let (stations, offset) = (start..scene.waiting_place(target), kept.shifter.base());
        let obstacles = cycle.traffic.obstacles;
        let draft = Draft { scene, obstacles, targets: &[], stations, offset, overrun: 0.0 };
        kept.extended(&scene, &draft.build()?)
    }

    /// Takes up a manoeuvre for as many of the targets ahead as possible. Returns what hinders the rest.
    fn search(&mut self, cycle: &Cycle<'_>) -> Hindrance {
        let Cycle { scene, traffic, input } = cycle;
        let rested = self
            .fruitless
            .take()
            .filter(|&(time, count)| input.time - time < REST && count == traffic.obstacles.len());
        let is_wanted = |o: &Obstacle| {
            o.verdict.is_target()
                && o.pass.is_some()
                && o.hold.start > scene.station
                && !self.plan.serves(scene, o)
                && !self.plan.has_missed(scene, o)
        };
        let Some(first) =
            traffic.obstacles.iter().find(|o| is_wanted(o)).filter(|_| self.pause.is_none())
        else {
            return Hindrance::DoesNotFit;
        };
        let deviation = (scene.lateral.offset - self.plan.shifter.at(scene.station).offset).abs();
        let is_off_path = deviation > scene.params.safety_check.safety_check_ego_offset
            && !input.state.is_standing();
        let (mut hindrance, is_waiting) =
            (Hindrance::DoesNotFit, self.yielding.is_some() || self.watch.threat.is_some());
        if rested.is_none() && !is_off_path {
            for (plan, manoeuvre) in
                proposals(*scene, traffic.obstacles, &self.plan, first, input.state.is_standing())
            {
                let end = manoeuvre.lines.filtered.last().map_or(scene.station, |line| line.end());
                self.candidate = manoeuvre.lines;
                if self.is_unsafe(cycle, &plan, end, is_waiting) {
                    hindrance = Hindrance::Unsafe;
                } else if scene.params.approval == Approval::Manual && !input.approved {
                    return Hindrance::NotApproved;
                } else {
                    self.adopt(scene, plan);
                    break;
                }
            }
        }
        if hindrance == Hindrance::DoesNotFit && !self.plan.serves(scene, first) {
            self.fruitless = rested.or(Some((input.time, traffic.obstacles.len())));
        }
        hindrance
    }

    fn is_unsafe(
        &mut self,
        cycle: &Cycle<'_>,
        plan: &Commitment,
        until: f64,
        is_waiting: bool,
    ) -> bool {
        let (params, time) = (cycle.scene.params, cycle.input.time);
        let found = cycle.traffic.threat(&cycle.scene, plan, until, is_waiting);
        self.watch.note(found, is_waiting, time, params.safety_check.time_resolution)
            && params.enable_yield_maneuver
    }

    fn adopt(&mut self, scene: &Scene<'_>, plan: Commitment) {
        self.plan = plan;
        self.plan.reopen(scene);
    }
}
