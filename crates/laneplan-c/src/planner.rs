//! The whole planner.

use std::ffi::{c_char, c_void};

use laneplan::Planner;
use laneplan_files::read_params;
use laneplan_recording::Recorder;

use crate::geometry::{LaneplanWaypoint, waypoint};
use crate::input::{LaneplanInput, with_input};
use crate::map::{LaneplanMap, LaneplanRoute, params, vehicle};
use crate::plan::LaneplanPlan;
use crate::pointers::{check, create, exclusive, free, shared, text};
use crate::recorder::{Callback, LaneplanWrite};
use crate::status::{Fault, LaneplanStatus, Result, bad_argument, guarded};

/// The whole planner, for one vehicle.
#[derive(Debug)]
pub struct LaneplanPlanner {
    recorder: Recorder<Callback>,
}

/// Makes a planner. `vehicle_yaml` is the text of Autoware's `vehicle_info.param.yaml`, or only the
/// dimensions that differ from the default car's. `params_yaml` is the text of a parameter file. Either may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_planner_new(
    map: *const LaneplanMap,
    route: *const LaneplanRoute,
    vehicle_yaml: *const c_char,
    params_yaml: *const c_char,
    planner: *mut *mut LaneplanPlanner,
) -> LaneplanStatus {
    // SAFETY: The caller's pointers.
    unsafe {
        create("planner", planner, || {
            let map = &shared("map", map)?.map;
            let route = &shared("route", route)?.route;
            let vehicle = vehicle(vehicle_yaml)?;
            let recorder = Planner::new(map, route, vehicle, params(params_yaml)?)?.into();
            Ok(LaneplanPlanner { recorder })
        })
    }
}

/// Makes a planner that records every call, for `laneplan replay`. `context` is handed to `write` until
/// the planner is freed, and may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_planner_new_recorded(
    map: *const LaneplanMap,
    route: *const LaneplanRoute,
    vehicle_yaml: *const c_char,
    params_yaml: *const c_char,
    write: LaneplanWrite,
    context: *mut c_void,
    planner: *mut *mut LaneplanPlanner,
) -> LaneplanStatus {
    // SAFETY: The caller's pointers.
    unsafe {
        create("planner", planner, || {
            let write = write.ok_or_else(|| bad_argument("`write` is null".into()))?;
            let map = &shared("map", map)?.map;
            let route = &shared("route", route)?.route;
            let vehicle = vehicle(vehicle_yaml)?;
            let writer = Callback { write, context };
            let recorder = Recorder::new(map, route, vehicle, params(params_yaml)?, writer)?;
            Ok(LaneplanPlanner { recorder })
        })
    }
}

/// Plans one cycle. The same inputs in the same order give the same plans, bit for bit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_planner_plan(
    planner: *mut LaneplanPlanner,
    input: *const LaneplanInput,
    plan: *mut *mut LaneplanPlan,
) -> LaneplanStatus {
    // SAFETY: The caller's pointers.
    unsafe {
        create("plan", plan, || {
            let recorder = &mut exclusive("planner", planner)?.recorder;
            with_input(input, |input| Ok(LaneplanPlan::new(recorder.plan(input)?)))
        })
    }
}

/// The body of a call that changes the planner between two cycles.
unsafe fn change(
    planner: *mut LaneplanPlanner,
    body: impl FnOnce(&mut Recorder<Callback>) -> Result<()>,
) -> LaneplanStatus {
    // SAFETY: The caller's handle.
    guarded(|| body(&mut unsafe { exclusive("planner", planner) }?.recorder))
}

/// Drives to `goal` from the next cycle on. If it cannot be reached, the old route stays.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_planner_set_goal(
    planner: *mut LaneplanPlanner,
    goal: *const LaneplanWaypoint,
) -> LaneplanStatus {
    // SAFETY: The caller's pointers.
    unsafe { change(planner, |planner| Ok(planner.set_goal(waypoint("goal", goal)?)?)) }
}

/// Drives `route` from the next cycle on. If the vehicle is not on it, the old route stays.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_planner_set_route(
    planner: *mut LaneplanPlanner,
    route: *const LaneplanRoute,
) -> LaneplanStatus {
    // SAFETY: The caller's pointers.
    unsafe { change(planner, |planner| Ok(planner.set_route(&shared("route", route)?.route)?)) }
}

/// Finds a route from the vehicle's real pose to the same goal, as after `LANEPLAN_STATUS_OFF_ROUTE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_planner_reroute(
    planner: *mut LaneplanPlanner,
    pose: *const LaneplanWaypoint,
) -> LaneplanStatus {
    // SAFETY: The caller's pointers.
    unsafe { change(planner, |planner| Ok(planner.reroute(waypoint("pose", pose)?)?)) }
}

/// Plans with the keys of a parameter file from the next cycle on. The others keep their values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_planner_set_params(
    planner: *mut LaneplanPlanner,
    params_yaml: *const c_char,
) -> LaneplanStatus {
    // SAFETY: The caller's pointers.
    unsafe {
        change(planner, |planner| {
            check("params_yaml", params_yaml)?;
            Ok(planner.set_params(read_params(text(params_yaml), planner.params())?)?)
        })
    }
}

/// Forgets everything from earlier cycles, the time included.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_planner_reset(planner: *mut LaneplanPlanner) -> LaneplanStatus {
    // SAFETY: The caller's handle.
    unsafe {
        change(planner, |planner| {
            planner.reset();
            Ok(())
        })
    }
}

/// Returns `LANEPLAN_STATUS_NOT_RECORDING` if the planner has no recorder, or if that has failed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_planner_check_recording(
    planner: *const LaneplanPlanner,
) -> LaneplanStatus {
    // SAFETY: The caller's handle.
    guarded(|| match unsafe { shared("planner", planner) }?.recorder.failure() {
        Some(cause) => {
            Err(Fault { status: LaneplanStatus::NotRecording, message: cause.to_string() })
        }
        None => Ok(()),
    })
}

/// Frees a planner. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_planner_free(planner: *mut LaneplanPlanner) -> LaneplanStatus {
    // SAFETY: The caller's handle.
    unsafe { free(planner) }
}
