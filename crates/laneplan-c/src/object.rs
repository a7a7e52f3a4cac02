//! Detections.

use laneplan::{Object, ObjectClass, Prediction, TurnSignal, Vector};

use crate::geometry::{LaneplanPoint, LaneplanPose, points};
use crate::pointers::{array, choice, flag, growing, read_all, reserved};
use crate::status::Result;

/// What kind of thing an object is.
#[repr(u32)]
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it all")]
pub enum LaneplanObjectClass {
    Unknown = 0,
    Car = 1,
    Truck = 2,
    Bus = 3,
    Trailer = 4,
    Motorcycle = 5,
    Bicycle = 6,
    Pedestrian = 7,
}

const CLASSES: [(u32, ObjectClass); 8] = [
    (LaneplanObjectClass::Unknown as u32, ObjectClass::Unknown),
    (LaneplanObjectClass::Car as u32, ObjectClass::Car),
    (LaneplanObjectClass::Truck as u32, ObjectClass::Truck),
    (LaneplanObjectClass::Bus as u32, ObjectClass::Bus),
    (LaneplanObjectClass::Trailer as u32, ObjectClass::Trailer),
    (LaneplanObjectClass::Motorcycle as u32, ObjectClass::Motorcycle),
    (LaneplanObjectClass::Bicycle as u32, ObjectClass::Bicycle),
    (LaneplanObjectClass::Pedestrian as u32, ObjectClass::Pedestrian),
];

/// What an indicator shows.
#[repr(u32)]
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it all")]
pub enum LaneplanTurnSignal {
    None = 0,
    Left = 1,
    Right = 2,
}

pub(crate) const SIGNALS: [(u32, TurnSignal); 3] = [
    (LaneplanTurnSignal::None as u32, TurnSignal::None),
    (LaneplanTurnSignal::Left as u32, TurnSignal::Left),
    (LaneplanTurnSignal::Right as u32, TurnSignal::Right),
];

/// One way that an object may move from now on.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct LaneplanPrediction {
    /// Its sizeof.
    pub size: usize,
    /// From 0 to 1.
    pub probability: f64,
    /// Seconds between poses.
    pub time_step: f64,
    /// The object's centre, starting now.
    pub poses: *const LaneplanPose,
    /// How many.
    pub pose_count: usize,
}

/// A detected object.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct LaneplanObject {
    /// Its sizeof.
    pub size: usize,
    /// Unique within a cycle.
    pub id: u64,
    /// Its centre and heading.
    pub pose: LaneplanPose,
    /// Along its heading.
    pub length: f64,
    /// Across its heading.
    pub width: f64,
    /// In the map's frame.
    pub velocity: LaneplanPoint,
    /// Where it may go. With none, the planner predicts it, and MPT alone has it keep its velocity.
    pub predictions: *const LaneplanPrediction,
    /// How many.
    pub prediction_count: usize,
    /// An outline in place of `length` and `width`: x ahead of its centre, and y to the left.
    pub polygon: *const LaneplanPoint,
    /// How many corners that has.
    pub corner_count: usize,
    /// A `LaneplanObjectClass`.
    pub object_class: u32,
    /// A `LaneplanTurnSignal`.
    pub turn_signal: u32,
    /// Whether it shows hazard lights.
    pub hazard_lights: u32,
    /// Zero.
    pub reserved: u32,
}

growing! {
    LaneplanPrediction until pose_count: usize;
    LaneplanObject until reserved: u32;
}

pub(crate) unsafe fn objects(first: *const LaneplanObject, count: usize) -> Result<Vec<Object>> {
    // SAFETY: The caller's pointer and count, and those within each struct.
    unsafe { read_all("objects", first, count, |given| object(given)) }
}

unsafe fn object(given: &LaneplanObject) -> Result<Object> {
    reserved(given.reserved)?;
    let class = choice("object_class", given.object_class, &CLASSES)?;
    let mut object = Object::new(given.id, class, given.pose.into(), given.length, given.width)
        .with_velocity(Vector::new(given.velocity.x, given.velocity.y))
        .with_turn_signal(choice("turn_signal", given.turn_signal, &SIGNALS)?)
        .with_hazard_lights(flag("hazard_lights", given.hazard_lights)?);
    // SAFETY: The caller's pointer and count, and those within each struct.
    object.predictions = unsafe {
        read_all("predictions", given.predictions, given.prediction_count, |one| prediction(one))
    }?;
    // SAFETY: The caller's pointer and count.
    let corners = unsafe { points("polygon", given.polygon, given.corner_count) }?;
    if !corners.is_empty() {
        object = object.with_polygon(corners.iter().map(|corner| corner.coords).collect());
    }
    Ok(object)
}

unsafe fn prediction(given: &LaneplanPrediction) -> Result<Prediction> {
    // SAFETY: The caller's pointer and count.
    let poses = unsafe { array("poses", given.poses, given.pose_count) }?;
    let poses = poses.iter().map(|&pose| pose.into()).collect();
    Ok(Prediction::new(given.probability, given.time_step, poses))
}
