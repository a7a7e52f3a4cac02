//! What one cycle returns.

use manoeuvre::{Intent, Trial};
use path_core::{Gear, Pose, Side, SpeedLimit, Trajectory, TurnSignal};

use crate::State;
use crate::task::Task;

/// Metres between the poses of [`Output::way`].
const SHOWN_SPACING: f64 = 0.5;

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

impl Output {
    pub(crate) fn of(
        task: &Task,
        trajectory: Trajectory,
        limits: Vec<SpeedLimit>,
        is_on_road: bool,
    ) -> Self {
        let is_under_way = matches!(task.state(), State::Waiting | State::Driving);
        let turn_signal = match task.aim.side {
            Some(Side::Left) if is_under_way => TurnSignal::Left,
            Some(Side::Right) if is_under_way => TurnSignal::Right,
            _ => TurnSignal::None,
        };
        Self {
            // The cycle in which a move ends still has its trajectory.
            state: if task.state() == State::Idle { State::Waiting } else { task.state() },
            intent: Some(task.aim.intent),
            hazard_lights: is_under_way && is_on_road && trajectory.gear == Gear::Reverse,
            turn_signal,
            trajectory: Some(trajectory),
            limits,
            way: task
                .tracks
                .iter()
                .map(|track| {
                    track.stations(0.0, SHOWN_SPACING).map(|at| track.pose_at(at)).collect()
                })
                .collect(),
            trials: task.trials.clone(),
        }
    }
}
