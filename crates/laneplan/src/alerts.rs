//! The takeover request and the hazard lights.

use path_core::check::TIME_ROUNDING;
use path_core::{ObjectId, StopReason, Subject, TurnSignal};
use speed_profile::Pace;

use crate::{Colour, Input, Light, Plan};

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
    /// The time of the last cycle.
    time: Option<f64>,
    /// The seconds of this standstill that have had no end in sight.
    stuck_for: Option<f64>,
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
        let elapsed = input.time - self.time.replace(input.time).unwrap_or(input.time);
        if soon.is_some() || !plan.state.is_standing() {
            self.stuck_for = None;
        } else if is_lasting(plan, input.lights) {
            self.stuck_for = Some(self.stuck_for.map_or(0.0, |seconds| seconds + elapsed));
        }
        plan.takeover_request = plan.no_drivable_lane.needs_takeover(&plan.trajectory)
            || self
                .stuck_for
                .is_some_and(|seconds| seconds + TIME_ROUNDING >= params.standstill_time);

        let hard = pace.firm().peak().midpoint(pace.emergency().peak());
        self.is_emergency = match soon {
            Some(point) if point.acceleration < -hard => true,
            Some(point) if point.acceleration >= 0.0 => false,
            _ => self.is_emergency,
        };
        plan.hazard_lights =
            self.is_emergency || plan.takeover_request || plan.reversing.hazard_lights;
    }
}

/// Whether no light, traffic or caller is going to lift the stop of `plan`.
fn is_lasting(plan: &Plan, lights: &[Light]) -> bool {
    let Some(stop) = plan.trajectory.stop else { return false };
    let object = stop.subject.and_then(Subject::object);
    match stop.reason {
        StopReason::DrivableArea | StopReason::NoWay | StopReason::Search | StopReason::Cusp => {
            true
        }
        StopReason::ReversingWait => object.is_none_or(|id| stays(plan, id)),
        StopReason::TrafficLight => {
            let id = stop.subject.and_then(Subject::element);
            !lights.iter().any(|light| Some(light.id) == id && light.colour != Colour::Unknown)
        }
        StopReason::LaneChangeWait => {
            plan.needs_new_route
                || plan.awaiting_approval().is_some()
                || plan.lane_change.waiting_for.is_some_and(|id| stays(plan, id))
        }
        StopReason::Crosswalk | StopReason::GiveWay => object.is_some_and(|id| stays(plan, id)),
        StopReason::Obstacle | StopReason::AvoidanceWait | StopReason::DetectionArea => {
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
