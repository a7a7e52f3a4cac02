//! What the records hold. Their names, and the order of a cycle's fields, are the format.

use std::borrow::Cow;

use laneplan::lanelet_core::{RouteRecipe, Waypoint};
use laneplan::{
    Input, Light, Map, MoveId, Object, ObjectId, Params, Plan, Request, Vehicle, VehicleState,
};
use serde::{Deserialize, Serialize};

/// The first record.
#[derive(Serialize, Deserialize)]
pub(crate) struct Header {
    pub map: Map,
    pub route: RouteRecipe,
    pub vehicle: Vehicle,
    pub params: Params,
}

/// Each one after it.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Record<'a> {
    /// It is written before the planner runs, so it is there even if that never returns.
    Plan(Cycle<'a>),
    /// The digest of that plan, or none if the cycle was refused.
    Planned(Option<u32>),
    SetRoute(RouteRecipe),
    SetGoal(Waypoint),
    Reroute(Waypoint),
    SetParams(Box<Params>),
    Reset,
    Name(ObjectId, Cow<'a, str>),
}

/// An [`Input`].
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Cycle<'a> {
    time: f64,
    state: VehicleState,
    objects: Cow<'a, [Object]>,
    approved: bool,
    lights: Cow<'a, [Light]>,
    requests: Cow<'a, [Request]>,
    sensor_range: Option<f64>,
    approved_move: Option<MoveId>,
    is_in_control: bool,
    is_lenient: bool,
}

impl<'a> Cycle<'a> {
    pub(crate) fn of(input: &Input<'a>) -> Self {
        Self {
            time: input.time,
            state: input.state,
            objects: input.objects.into(),
            approved: input.approved,
            lights: input.lights.into(),
            requests: input.requests.into(),
            sensor_range: input.sensor_range,
            approved_move: input.approved_move,
            is_in_control: input.is_in_control,
            is_lenient: input.is_lenient,
        }
    }

    pub(crate) fn input(&self) -> Input<'_> {
        let mut input = Input::new(self.time, self.state)
            .with_objects(&self.objects)
            .with_approval(self.approved)
            .with_lights(&self.lights)
            .with_requests(&self.requests)
            .with_control(self.is_in_control);
        input.sensor_range = self.sensor_range;
        input.approved_move = self.approved_move;
        input.is_lenient = self.is_lenient;
        input
    }
}

/// The CRC-32 of what a vehicle is told to do: every bit of the trajectory's points, and the signals.
/// `bytes` is room to work in.
pub(crate) fn digest(plan: &Plan, bytes: &mut Vec<u8>) -> u32 {
    bytes.clear();
    for point in &plan.trajectory.points {
        let numbers = [
            point.position.x,
            point.position.y,
            point.direction.x,
            point.direction.y,
            point.curvature,
            point.speed,
            point.acceleration,
            point.time,
        ];
        bytes.extend_from_slice(numbers.map(f64::to_le_bytes).as_flattened());
    }
    let flags = [plan.hazard_lights, plan.takeover_request, plan.needs_new_route];
    bytes.extend(flags.map(u8::from));
    bytes.push(plan.turn_signal as u8);
    if plan.trajectory.gear == laneplan::Gear::Reverse {
        bytes.push(1);
    }
    crc32fast::hash(bytes)
}
