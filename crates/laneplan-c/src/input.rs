//! The input of one cycle.

use laneplan::lanelet_core::Turn;
use laneplan::{Colour, Input, Light, MoveId, Request};

use crate::geometry::{LaneplanPoint, LaneplanState, state};
use crate::object::{LaneplanObject, objects};
use crate::pointers::{choice, flag, growing, read, read_all, reserved};
use crate::status::Result;

/// What a traffic light's round lamps show.
#[repr(u32)]
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it all")]
pub enum LaneplanColour {
    Unknown = 0,
    Red = 1,
    Amber = 2,
    Green = 3,
}

const COLOURS: [(u32, Colour); 4] = [
    (LaneplanColour::Unknown as u32, Colour::Unknown),
    (LaneplanColour::Red as u32, Colour::Red),
    (LaneplanColour::Amber as u32, Colour::Amber),
    (LaneplanColour::Green as u32, Colour::Green),
];

/// A traffic light that is seen in this cycle.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct LaneplanLight {
    /// Its sizeof.
    pub size: usize,
    /// That of its regulatory element.
    pub id: i64,
    /// A `LaneplanColour`.
    pub colour: u32,
    /// Whether it shows a green arrow to the left.
    pub left_arrow: u32,
    /// Likewise straight on.
    pub straight_arrow: u32,
    /// Likewise to the right.
    pub right_arrow: u32,
}

/// What a request asks for, and which of its fields count.
#[repr(u32)]
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum LaneplanRequestKind {
    /// The front bumper may not pass `place`.
    StopAt = 1,
    /// `speed` is a limit everywhere.
    MaxSpeed = 2,
    /// `speed` is a limit while any of the body is between `place` and `last_place`.
    MaxSpeedBetween = 3,
    /// The rear axle reaches `place` no sooner than in `time` seconds.
    Arrive = 4,
    /// The same, at `speed`.
    ArriveAtSpeed = 5,
    /// The rear axle is between `place` and `last_place`, at one moment from `time` to `last_time`
    /// seconds from now, at a speed from `speed` to `last_speed`.
    Appointment = 6,
}

/// A wish of the caller's. It lasts for as long as it is given.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
#[allow(missing_docs, reason = "`LaneplanRequestKind` says what each means")]
pub struct LaneplanRequest {
    /// Its sizeof.
    pub size: usize,
    /// A `LaneplanRequestKind`.
    pub kind: u32,
    /// Zero.
    pub reserved: u32,
    pub place: LaneplanPoint,
    pub last_place: LaneplanPoint,
    pub time: f64,
    pub last_time: f64,
    pub speed: f64,
    pub last_speed: f64,
}

/// The input of one cycle.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct LaneplanInput {
    /// Its sizeof.
    pub size: usize,
    /// In seconds, on any clock that does not run backwards.
    pub time: f64,
    /// The vehicle now.
    pub state: *const LaneplanState,
    /// What is detected around it.
    pub objects: *const LaneplanObject,
    /// How many.
    pub object_count: usize,
    /// The traffic lights that are seen in this cycle.
    pub lights: *const LaneplanLight,
    /// How many.
    pub light_count: usize,
    /// The caller's stops and speed limits.
    pub requests: *const LaneplanRequest,
    /// How many.
    pub request_count: usize,
    /// How far the sensors see. The vehicle drives no faster than it can stop within that.
    pub sensor_range: f64,
    /// The move that an operator approves, from a summary's `awaiting_approval`.
    pub approved_move: u64,
    /// Whether `sensor_range` is given.
    pub has_sensor_range: u32,
    /// Whether `approved_move` is given.
    pub has_approved_move: u32,
    /// Whether an operator approves whichever move waits.
    pub approved: u32,
    /// Whether someone else drives, so that the vehicle does not follow the plans: the opposite of `is_in_control`.
    pub is_driven_manually: u32,
    /// Whether a malformed object, light or request is left out or made safe, and is no error. A null
    /// pointer, or an enum or a flag out of range, still is one.
    pub is_lenient: u32,
    /// Zero.
    pub reserved: u32,
}

growing! {
    LaneplanLight until right_arrow: u32;
    LaneplanRequest until last_speed: f64;
    LaneplanInput until reserved: u32;
}

/// Calls `plan` with what `input` stands for.
pub(crate) unsafe fn with_input<T>(
    input: *const LaneplanInput,
    plan: impl FnOnce(&Input<'_>) -> Result<T>,
) -> Result<T> {
    // SAFETY: The caller's pointer.
    let given = unsafe { read("input", input) }?;
    reserved(given.reserved)?;
    // SAFETY: A pointer within the caller's struct.
    let state = unsafe { state(given.state) }?;
    // SAFETY: A pointer and its count within the caller's struct.
    let objects = unsafe { objects(given.objects, given.object_count) }?;
    // SAFETY: Likewise.
    let lights = unsafe { read_all("lights", given.lights, given.light_count, light) }?;
    // SAFETY: Likewise.
    let requests = unsafe { read_all("requests", given.requests, given.request_count, request) }?;
    let mut input = Input::new(given.time, state)
        .with_objects(&objects)
        .with_lights(&lights)
        .with_requests(&requests)
        .with_approval(flag("approved", given.approved)?)
        .with_control(!flag("is_driven_manually", given.is_driven_manually)?);
    input.is_lenient = flag("is_lenient", given.is_lenient)?;
    if flag("has_sensor_range", given.has_sensor_range)? {
        input = input.with_sensor_range(given.sensor_range);
    }
    if flag("has_approved_move", given.has_approved_move)? {
        input = input.with_approved_move(MoveId(given.approved_move));
    }
    plan(&input)
}

fn light(given: &LaneplanLight) -> Result<Light> {
    let mut light = Light::new(given.id, choice("colour", given.colour, &COLOURS)?);
    for (name, is_shown, turn) in [
        ("left_arrow", given.left_arrow, Turn::Left),
        ("straight_arrow", given.straight_arrow, Turn::Straight),
        ("right_arrow", given.right_arrow, Turn::Right),
    ] {
        if flag(name, is_shown)? {
            light = light.with_arrow(turn);
        }
    }
    Ok(light)
}

fn request(given: &LaneplanRequest) -> Result<Request> {
    use LaneplanRequestKind as Kind;

    reserved(given.reserved)?;
    let LaneplanRequest { time, last_time, speed, last_speed, .. } = *given;
    let between = [given.place.into(), given.last_place.into()];
    let [place, last_place] = between;
    let appointment =
        Request::Appointment { between, times: [time, last_time], speeds: [speed, last_speed] };
    let meanings = [
        (Kind::StopAt as u32, Request::StopAt(place)),
        (Kind::MaxSpeed as u32, Request::MaxSpeed(speed)),
        (Kind::MaxSpeedBetween as u32, Request::MaxSpeedBetween(place, last_place, speed)),
        (Kind::Arrive as u32, Request::Arrive(place, time, None)),
        (Kind::ArriveAtSpeed as u32, Request::Arrive(place, time, Some(speed))),
        (Kind::Appointment as u32, appointment),
    ];
    choice("kind", given.kind, &meanings)
}
