//! The stage, and its memory from cycle to cycle.

use std::ops::Range;

use drivable_area::DrivableArea;
use manoeuvre::{Intent, Rules, Scene, Traffic};
use path_core::check::Validate;
use path_core::{Object, Pose, Side};
use speed_profile::{AT_PLACE, Pace, SpeedProfile};

use crate::change::NextChange;
use crate::cycle::{Cycle, Memory};
use crate::input::{Error, Input};
use crate::output::{Output, State};
use crate::params::Params;

/// Legs whose middles are equally near to within this many metres are in one lane.
const SAME_LANE: f64 = 0.01;

/// The lane-change stage for one route.
///
/// The [crate's page](crate) has an example.
#[derive(Debug, Clone)]
pub struct LaneChange {
    areas: Vec<DrivableArea>,
    /// For a caller that does not give its own.
    speed_profile: SpeedProfile,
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
        rules.safety_check.safety_check_hysteresis_factor = params.hysteresis_factor;
        rules.merge = Some(params.follower.clone());
        Ok(Self {
            areas,
            speed_profile: pace.clone().into(),
            rules,
            params,
            memory: Memory::default(),
        })
    }

    /// The index of the leg that the vehicle is planned along.
    pub fn leg(&self) -> usize {
        self.memory.leg
    }

    /// The leg whose middle `pose` is nearest to. With its rough `station`, only that part of each leg
    /// is looked at, and of legs in one lane it is the next to the present one.
    pub fn nearest_leg(&self, pose: Pose, station: Option<f64>) -> usize {
        let distance = |area: &DrivableArea| {
            let line = area.route().reference_line();
            let place = match station {
                Some(station) => line.project_near(pose.position(), station),
                None => line.locate(pose),
            };
            let foot = line.at(place.station.max(line.start()).min(line.end()));
            (foot.position - pose.position()).norm()
        };
        let distances: Vec<f64> = self.areas.iter().map(distance).collect();
        let least = distances.iter().copied().fold(f64::INFINITY, f64::min);
        let nearest = (0..distances.len()).filter(|&leg| distances[leg] <= least + SAME_LANE);
        let present = if station.is_some() { self.memory.leg } else { 0 };
        nearest.rev().min_by_key(|leg| leg.abs_diff(present)).unwrap_or(0)
    }

    /// Forgets everything, and takes the vehicle to be on the leg whose middle it is nearest to.
    pub fn reset(&mut self, pose: Pose) {
        self.reset_to_leg(self.nearest_leg(pose, None));
    }

    /// Forgets everything, and takes the vehicle to be on `leg`, or on the last if there are fewer.
    pub fn reset_to_leg(&mut self, leg: usize) {
        self.memory = Memory { leg: leg.min(self.areas.len() - 1), ..Memory::default() };
    }

    /// Plans as [`LaneChange::new`] would from the next cycle on, along the same route, and keeps its memory.
    ///
    /// # Errors
    /// As [`LaneChange::new`]. The stage is then as it was.
    pub fn set_params(
        &mut self,
        areas: Vec<DrivableArea>,
        pace: &Pace,
        rules: &Rules,
        params: Params,
    ) -> Result<(), Error> {
        if areas.len() != self.areas.len() {
            return Err(Error::NotLegs);
        }
        let fresh = Self::new(areas, pace, rules, params)?;
        *self = Self { memory: std::mem::take(&mut self.memory), ..fresh };
        Ok(())
    }

    /// Runs one cycle.
    ///
    /// # Errors
    /// If the time runs backwards, or the state or an object is malformed. The stage is then as it was.
    pub fn plan(&mut self, input: &Input<'_>) -> Result<Output, Error> {
        input.validate(self.memory.time)?;
        if self.areas.len() == 1 && self.areas[0].route().goal_offset() == 0.0 {
            self.memory.time = Some(input.time);
            return Ok(Output::default());
        }
        Object::validate_all(input.objects)?;
        Object::validate_all(input.unconfirmed)?;
        let traffic = Traffic::new(input.time, input.speed_profile.unwrap_or(&self.speed_profile))
            .with_objects(input.objects, input.unconfirmed)
            .with_giving_way(input.giving_way);
        let cycle =
            Cycle { areas: &self.areas, rules: &self.rules, params: &self.params, input, traffic };
        let mut memory = Memory { time: Some(input.time), ..self.memory.clone() };
        let output = cycle.run(&mut memory)?;
        self.memory = memory;
        Ok(output)
    }
}

impl Cycle<'_> {
    /// Reviews a change under way, or starts the next move, and says where to wait for the one after.
    fn run(&self, memory: &mut Memory) -> Result<Output, Error> {
        let mut output = Output::default();
        let current = self.input.commitment.moves(self.input.station).next();
        let is_outside = self.input.commitment.back_in_lane(self.input.station).is_some();
        memory.is_changing &= current.is_some_and(|run| {
            matches!(run.intent, Intent::ChangeLane | Intent::Abort)
                || (is_outside && run.intent != Intent::Pass)
        });
        let route = self.areas[memory.leg].route();
        if memory.is_changing {
            if let Some((leg, commitment)) = self.review(memory)? {
                memory.is_changing = leg == memory.leg;
                memory.leg = leg;
                output.handover = Some(commitment);
            }
            output.state = State::Changing;
            output.trials = memory.selector.trials().to_vec();
        } else if let Some(change) = route.change() {
            self.start_change(change.side, memory, &mut output)?;
        } else if route.goal_offset() != 0.0 {
            self.pull_over(memory, &mut output)?;
        }
        output.leg = memory.leg;
        self.add_waiting_stop(memory, &mut output)?;
        Ok(output)
    }

    fn start_change(
        &self,
        side: Side,
        memory: &mut Memory,
        output: &mut Output,
    ) -> Result<(), Error> {
        let leg = memory.leg;
        let here = self.scene(leg)?;
        let stretches = self.stretches(&here, leg);
        let Some(last) = stretches.last() else { return Ok(()) };
        let room = self.room(&here, leg, last.end);
        let stretch =
            stretches.iter().find(|stretch| stretch.end - room > here.station()).unwrap_or(last);
        output.handover = NextChange { cycle: self, here: &here, leg, stretch, deadline: last.end }
            .select(memory)?;
        output.trials = memory.selector.trials().to_vec();
        if output.handover.is_some() {
            *memory =
                Memory { time: memory.time, leg: leg + 1, is_changing: true, ..Memory::default() };
            output.state = State::Changing;
            return Ok(());
        }
        output.explain(memory.selector.trials());
        output.signal = self.signal(&here, side, stretch, output.state, memory);
        output.is_missed = self.is_missed(&here, last, output.state, memory);
        let levelling = memory.levelling.take();
        if output.state == State::NoGap {
            memory.levelling = self.level_with_gap(&here, leg, last.end, levelling)?;
        }
        if let Some(levelling) = memory.levelling {
            output.constraints.add_limit(levelling.limit())?;
        }
        Ok(())
    }

    /// Whether the change within `last`, its last stretch, is better given up.
    fn is_missed(
        &self,
        here: &Scene<'_>,
        last: &Range<f64>,
        state: State,
        memory: &mut Memory,
    ) -> bool {
        let stop = self.waiting_stop(here, memory.leg, last, None);
        let time = self.input.time;
        let at_hand = here.station() + here.pace().vehicle().front();
        let is_held = self.input.constraints.stops().iter().any(|other| other.station < at_hand);
        let is_at_last_place = here.is_standing() && at_hand > stop.station;
        let is_waiting = is_at_last_place && !is_held && state != State::AwaitingApproval;
        memory.waiting_since = is_waiting.then(|| memory.waiting_since.unwrap_or(time));
        // A change that does not fit at speed may yet fit from a standstill.
        let has_overrun = here.is_standing() && here.station() > stop.station + AT_PLACE;
        let is_too_late = state == State::DoesNotFit && (has_overrun || here.station() > last.end);
        is_too_late
            || memory.waiting_since.is_some_and(|since| time - since >= self.params.patience)
    }

    /// The stop for the change from the present leg, if there is one. It lies beyond the change into that leg.
    fn add_waiting_stop(&self, memory: &Memory, output: &mut Output) -> Result<(), Error> {
        if self.areas[memory.leg].route().change().is_none() {
            return Ok(());
        }
        let here = self.scene(memory.leg)?;
        let commitment = output.handover.as_ref().unwrap_or(self.input.commitment);
        let joining =
            if memory.is_changing { commitment.moves(here.station()).next() } else { None };
        let earliest = joining.map(|run| run.stations.end);
        if let Some(last) = self.stretches(&here, memory.leg).last() {
            output.constraints.add_stop(self.waiting_stop(&here, memory.leg, last, earliest))?;
        }
        Ok(())
    }
}
