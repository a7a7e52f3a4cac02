//! A drive, as CommonRoad's solution file.

use laneplan_sim::Cycle;
use laneplan_sim::laneplan::Pose;

use crate::problem::{CENTRE, Problem};

/// The time, x, y, yaw, speed and steering angle of a cycle.
type State = [f64; 6];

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
        let (pose, centre) =
            (cycle.state.pose, cycle.state.pose.position() + cycle.state.pose.direction() * CENTRE);
        let now =
            [cycle.time, centre.x, centre.y, pose.yaw, cycle.state.speed, cycle.steering_angle];
        let before = self.last.replace(now).unwrap_or(now);
        let last = (cycle.time.min(self.problem.duration()) / self.problem.step + 1e-6) as usize;
        for step in self.states.len()..=last {
            if self.is_solved {
                break;
            }
            let share = ((now[0] - step as f64 * self.problem.step)
                / (now[0] - before[0]).max(1e-9))
            .clamp(0.0, 1.0);
            let state: State = std::array::from_fn(|i| now[i] + (before[i] - now[i]) * share);
            self.states.push(state);
            let centre = Pose::new(state[1], state[2], state[3]);
            self.is_solved = step > 0
                && self.problem.goals.iter().any(|goal| goal.is_met(step as f64, centre, state[4]));
        }
    }

    /// Whether a state has met a goal. Collisions and the road's edge are not looked at.
    pub fn is_solved(&self) -> bool {
        self.is_solved
    }

    /// The file's text, for the kinematic single-track model and vehicle type 2.
    pub fn to_xml(&self) -> String {
        let states = self.states.iter().enumerate().map(|(step, [_, x, y, yaw, speed, steering])| {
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
