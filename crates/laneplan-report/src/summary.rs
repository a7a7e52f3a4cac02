//! How a drive went, in a few lines.

use laneplan::VehicleState;
use laneplan_sim::Outcome;

use crate::explain::stop_cause;
use crate::moment::Moment;
use crate::text::printable;

/// How a drive went.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Summary {
    /// How it ended.
    pub outcome: Outcome,
    /// The same for a person, with the time and the distance, or what the vehicle stands for.
    pub sentence: String,
    /// A few lines for a terminal: that sentence, the least gap, and the times of planning.
    pub text: String,
    /// What could not be used, or is probably not meant. Each stands once, and at most a thousand do.
    pub warnings: Vec<String>,
    /// For a CommonRoad scenario, the text of its solution file.
    pub solution: Option<String>,
}

/// The figures of a summary, as they add up.
#[derive(Default)]
pub(crate) struct Tally {
    pub has_arrived: bool,
    last: Option<VehicleState>,
    seconds: f64,
    metres: f64,
    planning_times: Vec<f64>,
    solves: usize,
    fallbacks: usize,
    /// What the vehicle stands for, if it does.
    held_by: Option<String>,
}

impl Tally {
    pub(crate) fn add(&mut self, moment: &Moment<'_>) {
        if let Some(last) = self.last.replace(moment.state) {
            self.metres += (moment.state.pose.position() - last.pose.position()).norm();
        }
        self.seconds = moment.elapsed;
        self.has_arrived = moment.has_arrived;
        self.planning_times.push(moment.planning_time);
        for solve in moment.plan.mpt.solves.iter().chain(&moment.plan.elastic_band.solve) {
            self.solves += 1;
            self.fallbacks += usize::from(solve.fell_back);
        }
        self.held_by = if moment.state.is_standing() { stop_cause(moment) } else { None };
    }

    pub(crate) fn outcome(&self, outcome: &Outcome) -> String {
        let Self { seconds, metres, .. } = self;
        match &self.held_by {
            _ if outcome.arrived || outcome.error.is_some() => {
                format!("{outcome} after {seconds:.1} s and {metres:.0} m")
            }
            Some(cause) => format!("{outcome}: stopped after {metres:.0} m for {cause}"),
            None => format!("{outcome}: still driving after {seconds:.1} s and {metres:.0} m"),
        }
    }

    /// With the least distance to an object, and that object's name.
    pub(crate) fn text(mut self, outcome: &str, least_gap: Option<(f64, &str)>) -> String {
        self.planning_times.sort_by(f64::total_cmp);
        let count = self.planning_times.len();
        let solves = self.solves;
        let fallbacks = self.fallbacks;
        let [median, high, worst] =
            [0.5, 0.99, 1.0].map(|share| 1e6 * quantile(&self.planning_times, share));
        let gap = least_gap.map_or("no objects".into(), |(gap, name)| {
            format!("{gap:.2} m, to {}", printable(name))
        });
        format!(
            "outcome    {}\n\
             least gap  {gap}\n\
             cycle time median {median:.0} µs, 99th percentile {high:.0} µs, worst {worst:.0} µs, over {count} cycles\n\
             solver     {solves} QPs, of which {fallbacks} fell back to Clarabel\n",
            printable(outcome)
        )
    }
}

fn quantile(sorted: &[f64], share: f64) -> f64 {
    let index = (sorted.len().saturating_sub(1) as f64 * share).round() as usize;
    sorted.get(index).copied().unwrap_or_default()
}
