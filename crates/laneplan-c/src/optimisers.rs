//! The elastic band and MPT, on plain arrays.

use std::ffi::c_char;

use laneplan::Vehicle;
use laneplan::elastic_band::{ElasticBand, fit};
use laneplan::mpt::{self, Mpt};
use laneplan::path_core::{Bounds, Path};
use laneplan_files::read_dimensions;

use crate::geometry::{self, LaneplanPoint, LaneplanState, state};
use crate::map::params;
use crate::object::{LaneplanObject, objects};
use crate::path::LaneplanPath;
use crate::pointers::{create, exclusive, free, growing, read, shared, text};
use crate::status::{LaneplanStatus, Result};

/// Makes a path that the vehicle can steer, within `max_distance` metres of rough waypoints.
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
            let path = fit(&waypoints, &read_dimensions(text(vehicle_yaml))?, max_distance)?;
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
}

growing! {
    LaneplanMptInput until object_count: usize;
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
            let vehicle = read_dimensions(text(vehicle_yaml))?;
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
            Ok(LaneplanPath::new(
                output.path,
                output.optimised_until,
                output.failure,
                output.misuse,
            ))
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
            Ok(LaneplanPath::new(whole.path, whole.checked_until, whole.failure, whole.misuse))
        })
    }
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
    // SAFETY: The caller's pointer, and the pointers and counts within its struct.
    unsafe {
        let given = read("input", input)?;
        let line =
            Path::from_points(&geometry::points("points", given.points, given.point_count)?)?;
        let left = geometry::points("left", given.left, given.left_count)?;
        let right = geometry::points("right", given.right, given.right_count)?;
        let bounds = Bounds::along(&line, &left, &right)?;
        let objects = objects(given.objects, given.object_count)?;
        let input = mpt::Input::new(given.time, state(given.state)?, &line, &bounds);
        Ok(plan(&input.with_objects(&objects))?)
    }
}
