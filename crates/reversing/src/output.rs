//! What one cycle returns.

use manoeuvre::{Intent, Trial};
use path_core::{Pose, SpeedLimit, Trajectory, TurnSignal};

/// What the stage is doing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum State {
    /// Nothing: the vehicle drives along the road.
    #[default]
    Idle,
    /// The vehicle stands while a way is searched for, or for want of one.
    Searching,
    /// It stands before a leg, for traffic, for approval, or to turn its wheels.
    Waiting,
    /// It is on a leg.
    Driving,
    /// It has reached its goal.
    Parked,
}

/// The result of one cycle.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Output {
    /// What the stage is doing.
    pub state: State,
    /// What for, unless it is idle.
    pub intent: Option<Intent>,
    /// What to drive in place of the trajectory along the road, unless it is idle. The vehicle is at the input's station.
    pub trajectory: Option<Trajectory>,
    /// The limits that hold that trajectory's speed down.
    pub limits: Vec<SpeedLimit>,
    /// The legs that are left, the present one first.
    pub way: Vec<Vec<Pose>>,
    /// What the indicator shows for that.
    pub turn_signal: TurnSignal,
    /// Whether the vehicle reverses on a road.
    pub hazard_lights: bool,
    /// What this cycle has offered to the selector, and why it lost.
    pub trials: Vec<Trial>,
}
