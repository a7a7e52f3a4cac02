//! One cycle: go back if a change has turned unsafe, start the next one, or say where to wait for it.

use std::ops::Range;

use drivable_area::{DrivableArea, Edge};
use lanelet_core::Change;
use manoeuvre::internal::{CLEAR, FreeRun, Scene, ThreatMemory};
use manoeuvre::params::Approval;
use manoeuvre::{Commitment, Rules};
use path_core::internal::Validate;
use path_core::{Object, ObjectId, Side, Signal, SpeedLimit, Stop, StopReason};
use speed_profile::Pace;

use crate::attempt::{Attempt, Refusal};
use crate::input::{Error, Input};
use crate::output::{Output, State};
use crate::params::Params;

/// The vehicle waits this many of the sharpest shifts before the end of the stretch.
const WAITING_ROOM: f64 = 2.0;
/// However long the signal has been on, the path stays as it is for this many seconds.
const LEAST_NOTICE: f64 = 0.7;
/// A path is level if its slope is below this.
const LEVEL: f64 = 0.01;
/// The signal for a change that waits comes on at least this many metres before it may start.
const SIGNAL_DISTANCE: f64 = 10.0;

#[derive(Debug, Clone, Default)]
struct Memory {
    time: Option<f64>,
    leg: usize,
    /// Whether the vehicle is on its way from the leg before.
    is_changing: bool,
    /// The signal while waiting, and since when it has been on.
    signal: Option<(Signal, f64)>,
    /// The station from which the vehicle drops back.
    dropping_from: Option<f64>,
    was_unsafe: bool,
    threats: ThreatMemory,
}

/// The lane-change stage for one route.
#[derive(Debug, Clone)]
pub struct LaneChange {
    areas: Vec<DrivableArea>,
    pace: Pace,
    rules: Rules,
    params: Params,
    memory: Memory,
}

impl LaneChange {
    /// A stage for the route whose legs have these `areas`, with the `rules` that avoidance has.
    ///
    /// # Errors
    /// If a parameter is out of range, or the areas are not those of a route's legs.
    pub fn new(
        areas: Vec<DrivableArea>,
        pace: &Pace,
        rules: &Rules,
        params: Params,
    ) -> Result<Self, Error> {
        params.check()?;
        rules.check()?;
        let (last, others) = areas.split_last().ok_or(Error::NotLegs)?;
        if last.route().change().is_some()
            || others.iter().any(|area| area.route().change().is_none())
        {
            return Err(Error::NotLegs);
        }
        let mut rules = rules.clone();
        rules.constraints.lateral.nominal_lateral_jerk = params.lateral_jerk;
        // Traffic in the lane beyond passes at a lane's width, which wider margins would never allow.
        rules.safety_check.safety_check_hysteresis_factor =
            rules.safety_check.safety_check_hysteresis_factor.sqrt().sqrt();
        Ok(Self { areas, pace: pace.clone(), rules, params, memory: Memory::default() })
    }

    /// The index of the leg that the vehicle is planned along.
    pub fn leg(&self) -> usize {
        self.memory.leg
    }

    /// Forgets everything, and takes the vehicle to be on the leg whose middle it is nearest to.
    pub fn reset(&mut self, pose: path_core::Pose) {
        let distance = |area: &DrivableArea| {
            let line = area.route().reference_line();
            (line.at(line.locate(pose).station.max(line.start()).min(line.end())).position
                - pose.position())
            .norm()
        };
        let distances =
            self.areas.iter().map(distance).enumerate().filter(|_| self.areas.len() > 1);
        self.memory = Memory {
            leg: distances.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |nearest| nearest.0),
            ..Memory::default()
        };
    }

    /// Runs one cycle.
    ///
    /// # Errors
    /// If the time runs backwards, or the state or an object is malformed. The stage is then as it was.
    pub fn plan(&mut self, input: &Input<'_>) -> Result<Output, Error> {
        input.validate(self.memory.time)?;
        let route = self.areas[self.memory.leg].route();
        if self.areas.len() > 1 || route.goal_offset() != 0.0 {
            [input.objects, input.unconfirmed].into_iter().try_for_each(Object::validate_all)?;
        }
        let mut memory = Memory { time: Some(input.time), ..self.memory.clone() };
        memory.is_changing &= input.commitment.joins_until.is_some();
        memory.threats.begin_cycle();
        let (cycle, mut output) =
            (Cycle { stage: self, input, free_runs: Default::default() }, Output::default());
        if memory.is_changing {
            output.state = State::Changing;
            output.handover = cycle.go_back(memory.leg);
            if output.handover.is_some() {
                (memory.leg, memory.is_changing, memory.was_unsafe) = (memory.leg - 1, false, true);
            }
        }
        if let Some(change) = self.areas[memory.leg].route().change() {
            cycle.change(change, &mut memory, &mut output)?;
        } else if route.goal_offset() != 0.0 && !memory.is_changing {
            cycle.pull_over(&mut memory, &mut output)?;
        }
        memory.threats.end_cycle(input.time);
        output.leg = memory.leg;
        self.memory = memory;
        Ok(output)
    }
}

struct Cycle<'a> {
    stage: &'a LaneChange,
    input: &'a Input<'a>,
    /// For an even leg and for an odd one.
    free_runs: [FreeRun; 2],
}

impl Cycle<'_> {
    fn scene(&self, leg: usize) -> Scene<'_> {
        let (LaneChange { areas, pace, rules, .. }, input) = (self.stage, self.input);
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
            self.stage.params.obstacle_margin,
        )
    }

    /// The way back to the leg before `leg`, if the change is unsafe and going back is the safer course.
    fn go_back(&self, leg: usize) -> Option<Commitment> {
        let (there, plan) = (self.attempt(leg), self.input.commitment);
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

    fn change(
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
                if let Some(next) = self.stage.areas[leg + 1].route().change() {
                    return self.change(next, memory, output);
                }
            }
            Err(refusal) => {
                (output.state, output.waiting_for) = refusal;
                let wish = Signal::new(change.side, stretch.start.max(here.station), stretch.end);
                let is_shown = matches!(refusal.0, State::SolidLine | State::NoGap)
                    || (memory.signal.is_some() && refusal.0 == State::DoesNotFit);
                output.signal = wish
                    .when_due(
                        here.station,
                        here.speed,
                        SIGNAL_DISTANCE,
                        memory.signal.map(|shown| shown.0),
                    )
                    .filter(|_| is_shown);
                memory.signal = output
                    .signal
                    .map(|signal| (signal, memory.signal.map_or(self.input.time, |shown| shown.1)));
                self.drop_back(memory, output)?;
                let joined = output
                    .handover
                    .as_ref()
                    .unwrap_or(self.input.commitment)
                    .joins_until
                    .filter(|_| memory.is_changing);
                let place = (last.end - room).max(last.start).max(joined.unwrap_or(f64::MIN));
                output.constraints.add_stop(
                    Stop::new(place, StopReason::LaneChangeWait)
                        .with_overrun((last.end - room / WAITING_ROOM - place).max(0.0)),
                )?;
            }
        }
        Ok(())
    }

    /// Where the change from `leg` may be made, so that those after it still can.
    fn stretches(&self, leg: usize) -> Vec<Range<f64>> {
        let areas = &self.stage.areas;
        let changes: Vec<&Change> =
            areas[leg..].iter().map_while(|area| area.route().change()).take(8).collect();
        let later = changes.iter().enumerate().skip(1).rev();
        let deadline =
            later.fold(areas[areas.len() - 1].route().goal(), |deadline, (index, change)| {
                let end = change
                    .stretches
                    .iter()
                    .rfind(|stretch| stretch.start < deadline)
                    .map_or(deadline, |stretch| stretch.end.min(deadline));
                end - self.waiting_room(leg + index, end)
            });
        let Some(own) = changes.first().map(|change| &change.stretches) else { return Vec::new() };
        let least = self.waiting_room(leg, own[0].end) / WAITING_ROOM;
        let usable: Vec<Range<f64>> = own
            .iter()
            .map(|s| s.start..s.end.min(deadline))
            .filter(|s| s.end - s.start >= least)
            .collect();
        // Where the later changes leave too little, this one takes what it needs first.
        if usable.is_empty() {
            own.iter()
                .take(1)
                .map(|s| s.start..s.end.min(s.start.max(self.input.station) + 1.2 * least))
                .collect()
        } else {
            usable
        }
    }

    /// The metres before `end` from which a standing vehicle changes from `leg` in comfort.
    fn waiting_room(&self, leg: usize, end: f64) -> f64 {
        let scene = self.scene(leg);
        WAITING_ROOM
            * (scene.shortest_length(self.offset(leg, end, 0.0))
                + scene.rules.shape.longitudinal.min_prepare_distance)
    }

    /// The offset from the next leg of a place that is `offset` beside `leg`.
    fn offset(&self, leg: usize, station: f64, offset: f64) -> f64 {
        let [own, next] =
            [leg, leg + 1].map(|leg| self.stage.areas[leg].route().reference_line().at(station));
        (own.beside(offset) - next.position).dot(&next.normal())
    }

    fn try_change(
        &self,
        memory: &mut Memory,
        stretch: &Range<f64>,
        deadline: f64,
    ) -> Result<Commitment, Refusal> {
        let (here, params, shifter) =
            (self.scene(memory.leg), &self.stage.params, self.input.commitment.shifter());
        let signalled = memory.signal.map_or(0.0, |shown| self.input.time - shown.1);
        let after = |time: f64| {
            here.station
                + (time * here.speed).max(here.rules.shape.longitudinal.min_prepare_distance)
        };
        let is_beside =
            here.station >= self.stage.areas[memory.leg + 1].route().reference_line().start();
        if !is_beside || after(params.signal_time.max(LEAST_NOTICE)) < stretch.start {
            return Err((State::SolidLine, None));
        }
        let there = self.attempt(memory.leg + 1);
        // A closed lanelet in this lane does not hold up a change out of it.
        let held =
            self.input.constraints.stops().iter().find(|stop| {
                !matches!(stop.reason, StopReason::NoDrivableLane | StopReason::StopSign)
            });
        let end = stretch.end.min(held.map_or(f64::MAX, |stop| stop.station));
        let from = |start: f64| {
            if [here.station, start].iter().any(|&station| shifter.at(station).slope.abs() > LEVEL)
                || self.input.commitment.halt.is_some()
            {
                return Err((State::DoesNotFit, None));
            }
            let offsets = [here.station, start]
                .map(|station| self.offset(memory.leg, station, shifter.at(here.station).offset));
            there.change(start..end, offsets, deadline)
        };
        let [signalled, soonest] = [params.signal_time - signalled, 0.0]
            .map(|time| after(time.max(LEAST_NOTICE)).max(stretch.start));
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
        let rules = &self.stage.rules;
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
        let (scene, less) = (self.scene(memory.leg), self.stage.params.drop_back_speed);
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

    fn pull_over(&self, memory: &mut Memory, output: &mut Output) -> Result<(), Error> {
        let (scene, kept) = (self.scene(memory.leg), self.input.commitment);
        let (goal, offset) = (scene.area.route().goal(), scene.area.route().goal_offset());
        if kept.shifter().last_offset() == offset {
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
