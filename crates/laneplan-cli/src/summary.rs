//! How a drive went, in a few lines.

use laneplan::{ObjectId, Plan, Point, StopReason, VehicleState};
use laneplan_sim::{CYCLE_TIME, Cycle, Outcome, Scenario};

use crate::failure::printable;

pub(crate) struct Summary<'a> {
    scenario: &'a Scenario,
    /// The vehicle in each cycle.
    pub states: Vec<VehicleState>,
    /// Where the vehicle has stood on its way, for how many cycles, and first what for.
    pub waits: Vec<(Point, usize, StopReason)>,
    planning_times: Vec<f64>,
    solves: usize,
    fallbacks: usize,
    last_stop: Option<String>,
}

impl<'a> Summary<'a> {
    pub(crate) fn new(scenario: &'a Scenario) -> Self {
        Self {
            scenario,
            states: Vec::new(),
            waits: Vec::new(),
            planning_times: Vec::new(),
            solves: 0,
            fallbacks: 0,
            last_stop: None,
        }
    }

    pub(crate) fn add(&mut self, cycle: &Cycle) {
        if let Some(stop) = cycle
            .plan
            .trajectory
            .stop
            .filter(|stop| cycle.state.is_standing() && stop.reason != StopReason::Goal)
        {
            match self
                .waits
                .last_mut()
                .filter(|_| self.states.last().is_some_and(VehicleState::is_standing))
            {
                Some(wait) => wait.1 += 1,
                None => self.waits.push((cycle.state.pose.position(), 1, stop.reason)),
            }
        }
        self.states.push(cycle.state);
        self.planning_times.push(cycle.planning_time);
        for solve in cycle.plan.mpt.solves.iter().chain(&cycle.plan.elastic_band.solve) {
            self.solves += 1;
            self.fallbacks += usize::from(solve.fell_back);
        }
        self.last_stop = explain_stop(&cycle.plan, self.scenario);
    }

    pub(crate) fn outcome(&self, outcome: &Outcome) -> String {
        let time = self.states.len().saturating_sub(1) as f64 * CYCLE_TIME;
        let driven = self.states.windows(2).fold(0.0, |sum, pair| {
            sum + (pair[1].pose.position() - pair[0].pose.position()).norm()
        });
        let is_standing = self.states.last().is_some_and(VehicleState::is_standing);
        match &self.last_stop {
            _ if outcome.arrived || outcome.error.is_some() => {
                format!("{outcome} after {time:.1} s and {driven:.0} m")
            }
            Some(reason) if is_standing => {
                format!("{outcome}: stopped after {driven:.0} m for {reason}")
            }
            _ => format!("{outcome}: still driving after {time:.1} s and {driven:.0} m"),
        }
    }

    /// With the least distance to an object, and that object's name.
    pub(crate) fn text(mut self, outcome: &str, least_gap: Option<(f64, &str)>) -> String {
        self.planning_times.sort_by(f64::total_cmp);
        let count = self.planning_times.len();
        let solves = self.solves;
        let fallbacks = self.fallbacks;
        let [median, high, worst] = [0.5, 0.99, 1.0].map(|share| {
            self.planning_times
                .get((count.saturating_sub(1) as f64 * share).round() as usize)
                .map_or(0.0, |seconds| seconds * 1e6)
        });
        let gap = least_gap.map_or("no objects".into(), |(gap, name)| {
            format!("{gap:.2} m, to {}", printable(name))
        });
        format!(
            "outcome    {}\nleast gap  {gap}\ncycle time median {median:.0} µs, 99th percentile {high:.0} µs, worst {worst:.0} µs, over {count} cycles\nsolver     {solves} QPs, of which {fallbacks} fell back to Clarabel\n",
            printable(outcome)
        )
    }
}

/// The name that the scenario gives an object.
pub(crate) fn name_of(id: ObjectId, scenario: &Scenario) -> &str {
    scenario.actor(id).map_or("a ghost", |actor| &actor.id)
}

/// How the next lane change stands, in words.
pub(crate) fn explain_lane_change(plan: &Plan, scenario: &Scenario) -> String {
    let other = plan.lane_change.waiting_for.map(|id| format!(": {}", name_of(id, scenario)));
    format!("{}{}", plan.lane_change.state, other.unwrap_or_default())
}

/// What the nearest stop is for, in words.
pub(crate) fn explain_stop(plan: &Plan, scenario: &Scenario) -> Option<String> {
    Some(plan.stop_reason()?.cause(|id| name_of(id, scenario).into()))
}
