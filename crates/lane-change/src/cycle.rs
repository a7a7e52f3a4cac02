//! One cycle: go back if a change has turned unsafe, start the next one, or say where to wait for it.

use std::ops::Range;

use drivable_area::{DrivableArea, Edge};
use lanelet_core::Change;
use manoeuvre::internal::{CLEAR, FreeRun, Scene, ThreatMemory};
use manoeuvre::params::Approval;
use manoeuvre::{Commitment, Rules};
use path_core::{ObjectId, Side, Signal, SpeedLimit, Stop, StopReason};
use speed_profile::Pace;

use crate::attempt::{Attempt, Refusal};
use crate::input::{Error, Input};
use crate::output::{Output, State};
use crate::params::Params;

/// The vehicle waits this many of the sharpest shifts before the end of the stretch.
pub(crate) const WAITING_ROOM: f64 = 2.0;

/// A path is level if its slope is below this.
const LEVEL: f64 = 0.01;
/// A vehicle whose body is this many metres off its path, as after a tight turn, settles first.
const ASTRAY: f64 = 0.8;

/// The signal for a change that waits comes on at least this many metres before it may start.
const SIGNAL_DISTANCE: f64 = 10.0;

#[derive(Debug, Clone, Default)]
pub(crate) struct Memory {
    pub time: Option<f64>,
    pub leg: usize,
    /// Whether the vehicle is on its way from the leg before.
    pub is_changing: bool,
    /// The signal while waiting, and since when it has been on.
    pub signal: Option<(Signal, f64)>,
    /// The station from which the vehicle drops back.
    pub dropping_from: Option<f64>,
    pub was_unsafe: bool,
    pub threats: ThreatMemory,
}

pub(crate) struct Cycle<'a> {
    pub areas: &'a [DrivableArea],
    pub pace: &'a Pace,
    pub rules: &'a Rules,
    pub params: &'a Params,
    pub input: &'a Input<'a>,
    /// For an even leg and for an odd one.
    pub free_runs: [FreeRun; 2],
}

impl Cycle<'_> {
    pub(crate) fn scene(&self, leg: usize) -> Scene<'_> {
        let Self { areas, pace, rules, input, .. } = *self;
        Scene::new(
            &areas[leg],
            pace,
            rules,
            input.constraints,
            (&input.state, input.station),
            &self.free_runs[leg % 2],
        )
    }

    fn attempt(&self, leg: usize) -> Attempt<'_> {
        Attempt::new(
            self.scene(leg),
            self.input.objects,
            self.input.unconfirmed,
            self.params.obstacle_margin,
        )
    }

    /// The way back to the leg before `leg`, if the change is unsafe and going back is the safer course.
    pub(crate) fn go_back(&self, leg: usize) -> Option<Commitment> {
        let (mut there, plan) = (self.attempt(leg), self.input.commitment);
        // Whoever crosses is given way to in either lane.
        there.traffic = there.traffic.along_road();

        let (offset, station) = (there.scene.lateral.offset, self.input.station);
        let outside = offset.abs()
            - there.scene.area.distance_to(Edge::Lane, Side::of(offset), station..station);
        let is_touching = outside < there.scene.vehicle.extent(Side::of(-offset));
        // Once the body is in the other lane, a gap that is merely short is no reason to leave it again.
        let going_on = (outside > 0.0 && there.threat(plan, false).is_some())
            .then(|| there.clearance(plan))
            .filter(|&clearance| !is_touching || clearance < CLEAR)?;
        let back = self.attempt(leg - 1);
        back.go_back().filter(|way| back.clearance(way) >= going_on.min(CLEAR))
    }

    pub(crate) fn change(
        &self,
        change: &Change,
        memory: &mut Memory,
        output: &mut Output,
    ) -> Result<(), Error> {
        let (here, leg) = (self.scene(memory.leg), memory.leg);
        let stretches = self.stretches(leg);
        let Some(last) = stretches.last() else { return Ok(()) };
        let room = self.waiting_room(leg, last.end);
        let stretch = stretches
            .iter()
            .find(|stretch| stretch.end - room / WAITING_ROOM > here.station)
            .unwrap_or(last);
        let outcome = if memory.is_changing || output.handover.is_some() {
            Err((State::Changing, None))
        } else {
            self.try_change(memory, stretch, last.end)
        };
        match outcome {
            Ok(plan) => {
                *memory = Memory {
                    time: memory.time,
                    leg: leg + 1,
                    is_changing: true,
                    ..Memory::default()
                };
                (output.state, output.handover) = (State::Changing, Some(plan));
                if let Some(next) = self.areas[leg + 1].route().change() {
                    return self.change(next, memory, output);
                }
            }
            Err(refusal) => {
                (output.state, output.waiting_for) = refusal;
                self.signal(change.side, stretch, memory, output);
                self.drop_back(memory, output)?;
                self.wait(leg, last, memory, output)?;
            }
        }
        Ok(())
    }

    /// Shows the signal for a change to `side` within `stretch` that waits, once that is due.
    fn signal(&self, side: Side, stretch: &Range<f64>, memory: &mut Memory, output: &mut Output) {
        let here = self.input;
        let wish = Signal::new(side, stretch.start.max(here.station), stretch.end);
        let is_shown = matches!(output.state, State::SolidLine | State::NoGap)
            || (memory.signal.is_some() && output.state == State::DoesNotFit);
        output.signal = wish
            .when_due(
                here.station,
                here.state.speed.max(0.0),
                SIGNAL_DISTANCE,
                memory.signal.map(|shown| shown.0),
            )
            .filter(|_| is_shown);
        memory.signal = output
            .signal
            .map(|signal| (signal, memory.signal.map_or(self.input.time, |shown| shown.1)));
    }

    fn try_change(
        &self,
        memory: &mut Memory,
        stretch: &Range<f64>,
        deadline: f64,
    ) -> Result<Commitment, Refusal> {
        let (here, params, shifter) =
            (self.scene(memory.leg), self.params, self.input.commitment.shifter());
        let signalled = memory.signal.map_or(0.0, |shown| self.input.time - shown.1);
        let after = |time: f64| (here.station + time * here.speed).max(here.first_change());
        let is_beside = here.station >= self.areas[memory.leg + 1].route().reference_line().start();
        if !is_beside || after(params.signal_time) < stretch.start {
            return Err((State::SolidLine, None));
        }
        let there = self.attempt(memory.leg + 1);
        // A closed lanelet in this lane does not hold up a change out of it.
        let held =
            self.input.constraints.stops().iter().find(|stop| {
                !matches!(stop.reason, StopReason::NoDrivableLane | StopReason::StopSign)
            });
        let end = stretch.end.min(held.map_or(f64::MAX, |stop| stop.station));
        let planned = shifter.at(here.station);
        let is_astray = (here.lateral.offset - planned.offset).abs()
            + (here.lateral.slope - planned.slope).abs() * here.vehicle.front()
            > ASTRAY;
        let from = |start: f64| {
            if (is_astray && !here.is_standing)
                || [here.station, start]
                    .iter()
                    .any(|&station| shifter.at(station).slope.abs() > LEVEL)
                || self.input.commitment.halt.is_some()
            {
                return Err((State::DoesNotFit, None));
            }
            let offsets = [here.station, start]
                .map(|station| self.offset(memory.leg, station, planned.offset));
            there.change(start..end, offsets, deadline)
        };
        let [signalled, soonest] =
            [params.signal_time - signalled, 0.0].map(|time| after(time).max(stretch.start));
        let has_room = signalled
            + there
                .scene
                .nominal_length(self.offset(memory.leg, signalled, 0.0), &(signalled..signalled))
            <= end;
        let plan =
            if has_room { from(signalled).or_else(|_| from(soonest)) } else { from(soonest) }?;
        self.approve(memory, there.threat(&plan, memory.was_unsafe)).map(|()| plan)
    }

    /// Whether a move that fits is safe, given what threatens it now, and approved.
    fn approve(&self, memory: &mut Memory, threat: Option<ObjectId>) -> Result<(), Refusal> {
        let rules = self.rules;
        memory.was_unsafe = memory.threats.note(
            threat,
            memory.was_unsafe,
            self.input.time,
            rules.safety_check.time_resolution,
        );
        match () {
            () if memory.was_unsafe => Err((State::NoGap, memory.threats.threat)),
            () if rules.approval == Approval::Manual && !self.input.approved => {
                Err((State::AwaitingApproval, None))
            }
            () => Ok(()),
        }
    }

    /// Slows down to get behind a vehicle that keeps level in the other lane.
    fn drop_back(&self, memory: &mut Memory, output: &mut Output) -> Result<(), Error> {
        let alongside = output
            .waiting_for
            .filter(|_| output.state == State::NoGap)
            .and_then(|id| self.attempt(memory.leg + 1).traffic.speed_alongside(id));
        let (scene, less) = (self.scene(memory.leg), self.params.drop_back_speed);
        let speed = alongside
            .map(|speed| speed - less)
            .filter(|&speed| speed > less && speed + 2.0 * less > scene.speed);
        memory.dropping_from = speed.map(|speed| {
            memory.dropping_from.unwrap_or(scene.slowed_by(scene.pace.gentle(), speed))
        });
        let limit = speed
            .zip(memory.dropping_from)
            .map(|(speed, from)| SpeedLimit::new(from..f64::INFINITY, speed));
        Ok(limit.map_or(Ok(()), |limit| output.constraints.add_limit(limit))?)
    }

    pub(crate) fn pull_over(&self, memory: &mut Memory, output: &mut Output) -> Result<(), Error> {
        let (scene, kept) = (self.scene(memory.leg), self.input.commitment);
        let (goal, offset) = (scene.area.route().goal(), scene.area.route().goal_offset());
        if kept.pulls_over(&scene) {
            output.state = State::Changing;
            return Ok(());
        }
        let room = WAITING_ROOM
            * (scene.shortest_length(offset) + scene.rules.shape.longitudinal.min_prepare_distance);
        if goal - scene.station > 2.0 * room + scene.pace.look_ahead(scene.speed) {
            return Ok(());
        }
        let (there, start) = (
            self.attempt(memory.leg),
            kept.lines().last().map_or(f64::MIN, |line| line.end()).max(scene.earliest_start()),
        );
        let plan = if kept.shifter().last_offset() == 0.0 && kept.halt.is_none() {
            there.pull_over(kept, start)
        } else {
            Err((State::DoesNotFit, None))
        };
        match plan.and_then(|plan| {
            self.approve(memory, there.threat(&plan, memory.was_unsafe)).map(|()| plan)
        }) {
            Ok(plan) => (output.state, output.handover) = (State::Changing, Some(plan)),
            Err(refusal) => {
                (output.state, output.waiting_for) = refusal;
                output.constraints.add_stop(
                    Stop::new(goal - room, StopReason::LaneChangeWait).with_overrun(f64::MAX),
                )?;
            }
        }
        Ok(())
    }
}
