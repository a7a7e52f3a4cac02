//! What one cycle of a drive gives.

use laneplan::{Light, Object, Plan, VehicleState};

/// Seconds between planner cycles.
pub const CYCLE_TIME: f64 = 0.1;

/// One cycle of a drive.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Cycle {
    /// Seconds since the start.
    pub time: f64,
    /// The vehicle then.
    pub state: VehicleState,
    /// The angle of its front wheels, in radians.
    pub steering_angle: f64,
    /// What it detected.
    pub objects: Vec<Object>,
    /// The lights that it saw.
    pub lights: Vec<Light>,
    /// Whether the planner was told that the vehicle follows it.
    pub is_in_control: bool,
    /// What the planner made of that.
    pub plan: Plan,
    /// Why the planner refused a new goal or a new route in this cycle, and kept the old one.
    pub refused_goal: Option<laneplan::Error>,
    /// The seconds that planning took, by the clock given to
    /// [`Simulation::step_timed`](crate::Simulation::step_timed).
    pub planning_time: f64,
}
