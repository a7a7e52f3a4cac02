//! The stage, and its memory from cycle to cycle.

use drivable_area::DrivableArea;
use manoeuvre::Rules;
use path_core::Object;
use path_core::check::Validate;
use speed_profile::Pace;

use crate::cycle::{Cycle, Memory};
use crate::input::{Error, Input};
use crate::output::{Output, State};
use crate::params::Params;

/// The lane-change stage for one route.
///
/// The [crate's page](crate) has an example.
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
        let (cycle, mut output) = (
            Cycle {
                areas: &self.areas,
                pace: &self.pace,
                rules: &self.rules,
                params: &self.params,
                input,
                free_runs: Default::default(),
            },
            Output::default(),
        );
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
