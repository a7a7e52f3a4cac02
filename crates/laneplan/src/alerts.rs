//! The takeover request and the hazard lights.

use path_core::check::TIME_ROUNDING;
use path_core::{ObjectId, StopReason, Subject, TurnSignal};
use speed_profile::Pace;

use crate::{Input, Plan};

/// The trajectory is looked at this many seconds ahead, for what the vehicle is about to do.
const SOON: f64 = 0.5;

path_core::parameters! {
    /// When to ask for help.
    pub struct AlertParams {
        /// A standstill that nothing foreseeable can end raises the takeover request after this many seconds.
        standstill_time: f64 = 150.0, (0.0..=1e6);
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Alerts {
    /// Since when the vehicle has stood with no end in sight.
    stuck_since: Option<f64>,
    /// Whether it is in an emergency stop, or still stands after one.
    is_emergency: bool,
}

impl Alerts {
    /// Sets the takeover request and the hazard lights of `plan`. A person who drives gets no signals.
    pub(crate) fn raise(
        &mut self,
        plan: &mut Plan,
        input: &Input<'_>,
        pace: &Pace,
        params: &AlertParams,
    ) {
        if !input.is_in_control {
            *self = Self::default();
            plan.turn_signal = TurnSignal::None;
            return;
        }
        let soon = plan.trajectory.at_time(SOON).filter(|point| point.speed > 0.0);
        if soon.is_some() || !plan.state.is_standing() {
            self.stuck_since = None;
        } else if self.stuck_since.is_none() && is_dead_end(plan) {
            self.stuck_since = Some(input.time);
        }
        let stood_for = self.stuck_since.map(|since| input.time - since + TIME_ROUNDING);
        plan.takeover_request = plan.no_drivable_lane.needs_takeover(&plan.trajectory)
            || stood_for.is_some_and(|seconds| seconds >= params.standstill_time);

        let hard = pace.firm().peak().midpoint(pace.emergency().peak());
        self.is_emergency = match soon {
            Some(point) if point.acceleration < -hard => true,
            Some(point) if point.acceleration >= 0.0 => false,
            _ => self.is_emergency,
        };
        plan.hazard_lights = self.is_emergency || plan.takeover_request;
    }
}

/// Whether no light, traffic or caller is going to lift the stop of `plan`.
fn is_dead_end(plan: &Plan) -> bool {
    let Some(stop) = plan.trajectory.stop else { return false };
    match stop.reason {
        StopReason::DrivableArea => true,
        StopReason::LaneChangeWait => plan.needs_new_route,
        StopReason::Obstacle | StopReason::AvoidanceWait | StopReason::DetectionArea => {
            let object = stop.subject.and_then(Subject::object);
            plan.avoidance.unsafe_object.is_none() && object.is_none_or(|id| stays(plan, id))
        }
        _ => false,
    }
}

/// Whether the object `id` stands, and is no vehicle that waits for a light.
fn stays(plan: &Plan, id: ObjectId) -> bool {
    let Some(object) = plan.tracks.objects.iter().find(|object| object.id == id) else {
        return false;
    };
    let stops = plan.traffic_rules.constraints.stops();
    let is_red = stops.iter().any(|stop| stop.reason == StopReason::TrafficLight);
    object.is_stationary() && !(is_red && object.class.is_vehicle())
}
