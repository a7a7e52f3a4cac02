//! Places, and the vehicle's state.

use laneplan::lanelet_core::Waypoint;
use laneplan::{Point, Pose, VehicleState};

use crate::pointers::{array, flag, growing, read, reserved};
use crate::status::Result;

/// A place in the map's frame, or a vector. It never grows.
#[repr(C)]
#[derive(Debug, Clone, Copy, Default)]
#[allow(missing_docs, reason = "the names say it all")]
pub struct LaneplanPoint {
    pub x: f64,
    pub y: f64,
}

/// A place and a heading. It never grows.
#[repr(C)]
#[derive(Debug, Clone, Copy, Default)]
#[allow(missing_docs, reason = "the names say it all")]
pub struct LaneplanPose {
    pub x: f64,
    pub y: f64,
    pub yaw: f64,
}

/// Where a route starts or ends.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct LaneplanWaypoint {
    /// Its sizeof.
    pub size: usize,
    /// That of the rear axle.
    pub pose: LaneplanPose,
    /// The height of the road there, which tells a bridge from the road below it.
    pub height: f64,
    /// Whether `height` is known.
    pub has_height: u32,
    /// Zero.
    pub reserved: u32,
}

/// Where the vehicle is, and how fast it goes.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct LaneplanState {
    /// Its sizeof.
    pub size: usize,
    /// That of the rear axle.
    pub pose: LaneplanPose,
    /// In the gear that it is in.
    pub speed: f64,
    /// As measured.
    pub acceleration: f64,
    /// That of the front wheels, as measured.
    pub steering_angle: f64,
    /// Whether `acceleration` is known.
    pub has_acceleration: u32,
    /// Whether `steering_angle` is known.
    pub has_steering_angle: u32,
}

growing! {
    LaneplanWaypoint until reserved: u32;
    LaneplanState until has_steering_angle: u32;
}

impl From<LaneplanPoint> for Point {
    fn from(point: LaneplanPoint) -> Self {
        Self::new(point.x, point.y)
    }
}

impl From<LaneplanPose> for Pose {
    fn from(pose: LaneplanPose) -> Self {
        Self::new(pose.x, pose.y, pose.yaw)
    }
}

impl From<Pose> for LaneplanPose {
    fn from(pose: Pose) -> Self {
        Self { x: pose.x, y: pose.y, yaw: pose.yaw }
    }
}

pub(crate) unsafe fn points(
    name: &str,
    first: *const LaneplanPoint,
    count: usize,
) -> Result<Vec<Point>> {
    // SAFETY: The caller's pointer and count, unchanged.
    Ok(unsafe { array(name, first, count) }?.iter().map(|&point| point.into()).collect())
}

pub(crate) unsafe fn waypoint(name: &str, waypoint: *const LaneplanWaypoint) -> Result<Waypoint> {
    // SAFETY: The caller's pointer, unchanged.
    let given = unsafe { read(name, waypoint) }?;
    reserved(given.reserved)?;
    let mut waypoint = Waypoint::from(Pose::from(given.pose));
    waypoint.height = flag("has_height", given.has_height)?.then_some(given.height);
    Ok(waypoint)
}

pub(crate) unsafe fn state(state: *const LaneplanState) -> Result<VehicleState> {
    // SAFETY: The caller's pointer, unchanged.
    let given = unsafe { read("state", state) }?;
    let mut state = VehicleState::new(given.pose.into(), given.speed);
    state.acceleration =
        flag("has_acceleration", given.has_acceleration)?.then_some(given.acceleration);
    state.steering_angle =
        flag("has_steering_angle", given.has_steering_angle)?.then_some(given.steering_angle);
    Ok(state)
}
