//! What goes into a cycle, and what comes out.

use avoidance::TurnSignal;
use path_core::{Bounds, Object, ObjectId, Trajectory, VehicleState};

/// The input of one cycle.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Input<'a> {
    /// In seconds, on any clock that does not run backwards.
    pub time: f64,
    /// The vehicle now.
    pub state: VehicleState,
    /// What is detected around it.
    pub objects: &'a [Object],
    /// Whether an operator approves avoidance's candidate. It matters only with manual approval.
    pub approved: bool,
}

impl<'a> Input<'a> {
    /// An input with no objects and no approval.
    pub fn new(time: f64, state: VehicleState) -> Self {
        Self { time, state, objects: &[], approved: false }
    }

    /// The same, with objects.
    #[must_use]
    pub fn with_objects(self, objects: &'a [Object]) -> Self {
        Self { objects, ..self }
    }

    /// The same, with an operator's answer.
    #[must_use]
    pub fn with_approval(self, approved: bool) -> Self {
        Self { approved, ..self }
    }
}

/// The result of one cycle: what the vehicle is to do, and then how each stage got there.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// What the controller follows, with the nearest stop and its reason.
    pub trajectory: Trajectory,
    /// What the indicator shows.
    pub turn_signal: TurnSignal,
    /// Whether the driver has to take over.
    pub takeover_request: bool,
    /// The vehicle's station on the route.
    pub station: f64,
    /// The first object in the way of the trajectory.
    pub obstacle: Option<ObjectId>,
    /// The shifted path, the shift lines and every object's verdict.
    pub avoidance: avoidance::Output,
    /// The drivable area.
    pub bounds: Bounds,
    /// The state towards the next closed lanelet.
    pub no_drivable_lane: no_drivable_lane::Output,
    /// The smoothed path.
    pub elastic_band: elastic_band::Output,
    /// The optimised path, and where and why it ends if the vehicle does not fit.
    pub mpt: mpt::Output,
}
