//! A drive, as CommonRoad's solution file.

use laneplan_sim::Cycle;
use laneplan_sim::laneplan::Pose;

use crate::problem::{CENTRE, Problem};

/// A cycle that rounding puts this share of a time step before one still reaches it.
const STEP_ROUNDING: f64 = 1e-6;
/// The first cycle has none before it, and this many seconds keep its interpolation finite.
const LEAST_INTERVAL: f64 = 1e-9;

/// The car at one time. Its position is that of its centre.
#[derive(Debug, Clone, Copy)]
struct State {
    time: f64,
    x: f64,
    y: f64,
    yaw: f64,
    speed: f64,
    steering: f64,
}

impl State {
    /// The state a fraction `share` of the way to `other`.
    fn towards(self, other: Self, share: f64) -> Self {
        let between = |from: f64, to: f64| from + (to - from) * share;
        Self {
            time: between(self.time, other.time),
            x: between(self.x, other.x),
            y: between(self.y, other.y),
            yaw: between(self.yaw, other.yaw),
            speed: between(self.speed, other.speed),
            steering: between(self.steering, other.steering),
        }
    }
}

/// Collects a drive's states, one for each time step, up to the first that meets a goal.
#[derive(Debug, Clone)]
pub struct Solution {
    problem: Problem,
    last: Option<State>,
    states: Vec<State>,
    is_solved: bool,
}

impl Solution {
    /// One with no state yet.
    pub fn new(problem: &Problem) -> Self {
        Self { problem: problem.clone(), last: None, states: Vec::new(), is_solved: false }
    }

    /// Takes in the next cycle. Time steps between two cycles are interpolated.
    pub fn add(&mut self, cycle: &Cycle) {
        let pose = cycle.state.pose;
        let centre = pose.position() + pose.direction() * CENTRE;
        let now = State {
            time: cycle.time,
            x: centre.x,
            y: centre.y,
            yaw: pose.yaw,
            speed: cycle.state.speed,
            steering: cycle.steering_angle,
        };
        let before = self.last.replace(now).unwrap_or(now);
        let last =
            (cycle.time.min(self.problem.duration()) / self.problem.step + STEP_ROUNDING) as usize;
        let interval = (now.time - before.time).max(LEAST_INTERVAL);
        for step in self.states.len()..=last {
            if self.is_solved {
                break;
            }
            let share = ((now.time - step as f64 * self.problem.step) / interval).clamp(0.0, 1.0);
            let state = now.towards(before, share);
            self.states.push(state);
            let centre = Pose::new(state.x, state.y, state.yaw);
            self.is_solved = step > 0
                && self
                    .problem
                    .goals
                    .iter()
                    .any(|goal| goal.is_met(step as f64, centre, state.speed));
        }
    }

    /// Whether a state has met a goal. Collisions and the road's edge are not looked at.
    pub fn is_solved(&self) -> bool {
        self.is_solved
    }

    /// The file's text, for the kinematic single-track model and vehicle type 2.
    pub fn to_xml(&self) -> String {
        let states = self.states.iter().enumerate().map(|(step, state)| {
            let State { x, y, yaw, speed, steering, .. } = state;
            format!(
                "    <ksState><x>{x}</x><y>{y}</y><steeringAngle>{steering}</steeringAngle><velocity>{speed}</velocity>\
                 <orientation>{yaw}</orientation><time>{step}</time></ksState>\n"
            )
        });
        format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<CommonRoadSolution benchmark_id=\"KS2:SM1:{}\">\n  \
             <ksTrajectory planningProblem=\"{}\">\n{}  </ksTrajectory>\n</CommonRoadSolution>\n",
            self.problem.benchmark,
            self.problem.id,
            states.collect::<String>()
        )
    }
}
