//! The elastic band and MPT, on plain arrays.

use std::ffi::c_char;

use laneplan::Vehicle;
use laneplan::elastic_band::{ElasticBand, fit};
use laneplan::mpt::{self, Mpt};
use laneplan::path_core::{Bounds, Path};

use crate::geometry::{self, LaneplanPoint, LaneplanState, state};
use crate::map::{params, vehicle};
use crate::object::{LaneplanObject, objects};
use crate::path::LaneplanPath;
use crate::pointers::{create, exclusive, flag, free, growing, read, shared};
use crate::status::{LaneplanStatus, Result, guarded};

/// Makes a path that the vehicle can steer, within `max_distance` metres of rough waypoints.
/// `vehicle_yaml` is as for `laneplan_planner_new`, and may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_band_fit(
    waypoints: *const LaneplanPoint,
    waypoint_count: usize,
    max_distance: f64,
    vehicle_yaml: *const c_char,
    path: *mut *mut LaneplanPath,
) -> LaneplanStatus {
    // SAFETY: The caller's pointers.
    unsafe {
        create("path", path, || {
            let waypoints = geometry::points("waypoints", waypoints, waypoint_count)?;
            let path = fit(&waypoints, &vehicle(vehicle_yaml)?, max_distance)?;
            let end = path.end();
            Ok(LaneplanPath::new(path, end, None, None))
        })
    }
}

/// Smooths a line of any length with the elastic band. `params_yaml` is the text of a parameter file, or null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_band_smooth(
    points: *const LaneplanPoint,
    point_count: usize,
    params_yaml: *const c_char,
    path: *mut *mut LaneplanPath,
) -> LaneplanStatus {
    // SAFETY: The caller's pointers.
    unsafe {
        create("path", path, || {
            let line = Path::from_points(&geometry::points("points", points, point_count)?)?;
            let output = ElasticBand::new(params(params_yaml)?.elastic_band)?.plan_whole(&line)?;
            Ok(LaneplanPath::new(output.path, output.smoothed_until, None, output.misuse))
        })
    }
}

/// MPT: it makes a path steerable, and keeps the whole body inside its bounds.
#[derive(Debug)]
pub struct LaneplanMpt {
    mpt: Mpt,
    vehicle: Vehicle,
    params: mpt::Params,
}

/// What MPT plans from.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct LaneplanMptInput {
    /// Its sizeof.
    pub size: usize,
    /// In seconds, on any clock that does not run backwards.
    pub time: f64,
    /// The vehicle now.
    pub state: *const LaneplanState,
    /// The line to follow.
    pub points: *const LaneplanPoint,
    /// How many points it has.
    pub point_count: usize,
    /// The left bound, which runs the same way.
    pub left: *const LaneplanPoint,
    /// How many points it has.
    pub left_count: usize,
    /// The right bound.
    pub right: *const LaneplanPoint,
    /// How many points it has.
    pub right_count: usize,
    /// What is around the vehicle.
    pub objects: *const LaneplanObject,
    /// How many.
    pub object_count: usize,
    /// Roughly the vehicle's, for a line that passes it more than once.
    pub station: f64,
    /// Whether `station` is given.
    pub has_station: u32,
    /// Whether the line is a stretch of a longer drive. Otherwise its end is a goal.
    pub is_open_ended: u32,
}

growing! {
    LaneplanMptInput until is_open_ended: u32;
}

/// Makes an MPT stage. The texts are as for `laneplan_planner_new`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_mpt_new(
    vehicle_yaml: *const c_char,
    params_yaml: *const c_char,
    mpt: *mut *mut LaneplanMpt,
) -> LaneplanStatus {
    // SAFETY: The caller's pointers.
    unsafe {
        create("mpt", mpt, || {
            let vehicle = vehicle(vehicle_yaml)?;
            let params = params(params_yaml)?.mpt;
            Ok(LaneplanMpt { mpt: Mpt::new(vehicle, params.clone())?, vehicle, params })
        })
    }
}

/// Optimises the stretch ahead of the vehicle, and goes on from the last cycle's. Stations count from the
/// line's first point, so keep that the same from cycle to cycle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_mpt_plan(
    mpt: *mut LaneplanMpt,
    input: *const LaneplanMptInput,
    path: *mut *mut LaneplanPath,
) -> LaneplanStatus {
    // SAFETY: The caller's pointers.
    unsafe {
        create("path", path, || {
            let mpt = &mut exclusive("mpt", mpt)?.mpt;
            let output = with_input(input, |input| mpt.plan(input))?;
            let path = LaneplanPath::new(
                output.path,
                output.optimised_until,
                output.failure,
                output.misuse,
            );
            Ok(path.with_objects(&output.passed, &[]))
        })
    }
}

/// Optimises and checks all of the line from the vehicle on, with no memory of other calls.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_mpt_plan_whole(
    mpt: *const LaneplanMpt,
    input: *const LaneplanMptInput,
    path: *mut *mut LaneplanPath,
) -> LaneplanStatus {
    // SAFETY: The caller's pointers.
    unsafe {
        create("path", path, || {
            let LaneplanMpt { vehicle, params, .. } = shared("mpt", mpt)?;
            let whole = with_input(input, |input| mpt::plan_whole(input, vehicle, params))?;
            let path =
                LaneplanPath::new(whole.path, whole.checked_until, whole.failure, whole.misuse);
            Ok(path.with_objects(&whole.passed, &whole.in_the_way))
        })
    }
}

/// Forgets the last cycle's path and its time, as before a line that starts elsewhere.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_mpt_reset(mpt: *mut LaneplanMpt) -> LaneplanStatus {
    guarded(|| {
        // SAFETY: The caller's handle.
        unsafe { exclusive("mpt", mpt) }?.mpt.reset();
        Ok(())
    })
}

/// Frees an MPT stage. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_mpt_free(mpt: *mut LaneplanMpt) -> LaneplanStatus {
    // SAFETY: The caller's handle.
    unsafe { free(mpt) }
}

/// Calls `plan` with what `input` stands for.
unsafe fn with_input<T>(
    input: *const LaneplanMptInput,
    plan: impl FnOnce(&mpt::Input<'_>) -> std::result::Result<T, mpt::Error>,
) -> Result<T> {
    // SAFETY: The caller's pointer.
    let given = unsafe { read("input", input) }?;
    // SAFETY: A pointer within the caller's struct.
    let state = unsafe { state(given.state) }?;
    // SAFETY: A pointer and its count within the caller's struct.
    let objects = unsafe { objects(given.objects, given.object_count) }?;
    // SAFETY: Likewise.
    let line = unsafe { geometry::points("points", given.points, given.point_count) }?;
    // SAFETY: Likewise.
    let left = unsafe { geometry::points("left", given.left, given.left_count) }?;
    // SAFETY: Likewise.
    let right = unsafe { geometry::points("right", given.right, given.right_count) }?;
    let mut line = Path::from_points(&line)?;
    if flag("is_open_ended", given.is_open_ended)? {
        line = line.open_ended();
    }
    let bounds = Bounds::along(&line, &left, &right)?;
    let mut input = mpt::Input::new(given.time, state, &line, &bounds).with_objects(&objects);
    input.station = flag("has_station", given.has_station)?.then_some(given.station);
    Ok(plan(&input)?)
}
