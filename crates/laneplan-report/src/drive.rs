//! A scenario, simulated and reported cycle by cycle.

use std::io;

use laneplan::Map;
use laneplan::lanelet_osm::{self, Warning};
use laneplan_commonroad::Solution;
use laneplan_sim::{Cycle, Outcome, Scenario, Simulation, Witness};

use crate::explain::Kind;
use crate::moment::{Moment, Truth};
use crate::report::Report;
use crate::scenery::Setting;
use crate::{Error, Summary, Views};

/// Ids that are shown in each warning.
const SHOWN_IDS: usize = 20;

/// A scenario with its map, of either format.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Case {
    /// What is driven.
    pub scenario: Scenario,
    /// The page's title.
    pub title: String,
    /// Whether [`Drive::take_recording`] gives anything.
    pub is_recorded: bool,
    map: Map,
    witness: Witness,
    setting: Setting,
    warnings: Vec<String>,
    /// Those of these that are on the route are shown.
    map_warnings: Vec<Warning>,
    /// A CommonRoad scenario ends once this is solved.
    solution: Option<Solution>,
}

impl Case {
    /// A scenario on any map.
    pub fn new(map: &Map, scenario: Scenario) -> Self {
        Self {
            scenario,
            title: String::new(),
            is_recorded: false,
            map: map.clone(),
            witness: Witness::new(map),
            setting: Setting::default(),
            warnings: Vec::new(),
            map_warnings: Vec::new(),
            solution: None,
        }
    }

    /// A scenario on a map from a file, whose warnings are reported where they bear on the route.
    pub fn on_file(loaded: &lanelet_osm::Loaded, scenario: Scenario) -> Self {
        let map_warnings = loaded.all_warnings().cloned().collect();
        Self { map_warnings, ..Self::new(&loaded.map, scenario) }
    }
}

impl From<laneplan_commonroad::Loaded> for Case {
    fn from(loaded: laneplan_commonroad::Loaded) -> Self {
        Self {
            witness: loaded.witness(),
            setting: Setting {
                goals: loaded.problem.goals().to_vec(),
                added: loaded.added_lanelets().collect(),
                ..Setting::default()
            },
            warnings: loaded.warnings,
            solution: Some(Solution::new(&loaded.problem)),
            ..Self::new(&loaded.map, loaded.scenario)
        }
    }
}

/// A [`Case`] that is being driven. The [crate's page](crate) has an example.
#[derive(Debug)]
pub struct Drive<'a> {
    scenario: Scenario,
    simulation: Simulation,
    report: Report<'a>,
    map_warnings: Vec<Warning>,
    solution: Option<Solution>,
    has_arrived: bool,
    /// What has ended it early.
    error: Option<laneplan_sim::Error>,
}

impl<'a> Drive<'a> {
    /// Finds the route, and writes the beginning of each view.
    ///
    /// # Errors
    /// If the scenario is malformed or has no route, or a writer fails.
    pub fn start(case: Case, views: Views<'a>) -> Result<Self, Error> {
        let Case { scenario, map, .. } = case;
        let warnings = [scenario.warnings(), case.warnings].concat();
        let start = if case.is_recorded { Simulation::recorded } else { Simulation::new };
        let simulation = start(&map, &scenario)
            .map_err(|cause| Error::Start { cause, warning: warnings.first().cloned() })?;
        let setting = Setting { title: case.title, ..case.setting };
        let mut drive = Self {
            scenario,
            simulation,
            report: Report::begin(&map, setting, case.witness, views)?,
            map_warnings: case.map_warnings,
            solution: case.solution,
            has_arrived: false,
            error: None,
        };
        drive.warn_of_route();
        for warning in warnings {
            drive.report.warn(warning);
        }
        Ok(drive)
    }

    /// Drives and reports one cycle, and reads `clock`, in seconds, before and after the planner runs.
    /// `None` once the drive is over. If the planner has refused a cycle, the summary says so.
    ///
    /// # Errors
    /// If a writer fails.
    pub fn step(&mut self, clock: impl Fn() -> f64) -> Result<Option<Cycle>, Error> {
        if self.has_arrived || self.error.is_some() {
            return Ok(None);
        }
        let cycle = match self.simulation.step_timed(clock) {
            Ok(Some(cycle)) => cycle,
            end => {
                self.error = end.err();
                return Ok(None);
            }
        };
        self.has_arrived = self.simulation.has_arrived();
        if let Some(solution) = &mut self.solution {
            solution.add(&cycle);
            self.has_arrived = solution.is_solved();
        }
        self.add(&cycle)?;
        Ok(Some(cycle))
    }

    /// How it has gone so far. Unlike a summary, there is one even if the first cycle is refused.
    pub fn outcome(&self) -> Outcome {
        self.report.outcome(self.error.as_ref().map(ToString::to_string))
    }

    /// As [`Simulation::take_recording`].
    pub fn take_recording(&mut self) -> Vec<u8> {
        self.simulation.take_recording()
    }

    /// Writes the end of each view. A drive that has ended in an error is written up to there.
    ///
    /// # Errors
    /// If the planner has refused the first cycle, or a writer fails.
    pub fn finish(self) -> Result<Summary, Error> {
        match self.error {
            Some(error) if self.report.is_empty() => Err(Error::FirstCycle(error)),
            error => {
                let solution = self.solution.as_ref().map(Solution::to_xml);
                let summary = self.report.finish(error.map(|error| error.to_string()), &[])?;
                Ok(Summary { solution, ..summary })
            }
        }
    }

    fn add(&mut self, cycle: &Cycle) -> io::Result<()> {
        let planner = self.simulation.planner();
        let name_of = |id| self.scenario.name_of(id).to_owned();
        let objects = self.simulation.truths(cycle.time).into_iter();
        let truths: Vec<Truth> = objects
            .map(|object| Truth::new(name_of(object.id), object, cycle.state.pose, planner))
            .collect();
        let is_new_route = self.report.add(&Moment {
            time: cycle.time,
            elapsed: cycle.time,
            state: cycle.state,
            truths: &truths,
            detections: &cycle.objects,
            lights: &cycle.lights,
            is_in_control: cycle.is_in_control,
            has_arrived: self.has_arrived,
            has_own_goals: self.report.has_own_goals(),
            plan: &cycle.plan,
            planner,
            planning_time: cycle.planning_time,
            name_of: &name_of,
        })?;
        if let Some(error) = &cycle.refused_goal {
            self.report.warn(format!("the new goal at {:.1} s was refused: {error}", cycle.time));
            self.report.note(Kind::BadInput, &format!("Refuses a new goal: {error}"));
        }
        if is_new_route {
            self.warn_of_route();
        }
        Ok(())
    }

    fn warn_of_route(&mut self) {
        let route = self.simulation.planner().route();
        for warning in self.map_warnings.iter().filter_map(|warning| warning.on(route)) {
            self.report.warn(format!("on the route, {warning:.SHOWN_IDS$}"));
        }
    }
}
