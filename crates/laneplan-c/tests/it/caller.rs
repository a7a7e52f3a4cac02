//! What a caller in C does before it plans.

use std::ffi::{CStr, c_char, c_void};
use std::ptr::{null, null_mut};

use laneplan_c::*;

pub(crate) const OSM: &[u8] = include_bytes!("../../../../examples/cpp/road.osm");

/// A struct with its defaults and its size.
pub(crate) fn sized<T: Copy>() -> T {
    let mut value = std::mem::MaybeUninit::<T>::zeroed();
    unsafe {
        value.as_mut_ptr().cast::<usize>().write(size_of::<T>());
        value.assume_init()
    }
}

pub(crate) fn text(text: *const c_char) -> String {
    unsafe { CStr::from_ptr(text) }.to_string_lossy().into_owned()
}

#[track_caller]
pub(crate) fn ok(status: LaneplanStatus) {
    assert_eq!(status, LaneplanStatus::Ok, "{}", text(laneplan_message()));
}

pub(crate) fn at(x: f64, y: f64) -> LaneplanPose {
    LaneplanPose { x, y, yaw: 0.0 }
}

pub(crate) fn waypoint(x: f64) -> LaneplanWaypoint {
    LaneplanWaypoint { pose: at(x, 0.0), ..sized() }
}

pub(crate) type ListCall<H, T> =
    unsafe extern "C" fn(*const H, *mut T, usize, *mut usize) -> LaneplanStatus;

/// Asks for the count, and then for the values.
pub(crate) fn list<H, T: Copy>(call: ListCall<H, T>, handle: *const H) -> Vec<T> {
    let mut count = 0;
    ok(unsafe { call(handle, null_mut(), 0, &mut count) });
    let mut values = vec![sized(); count];
    ok(unsafe { call(handle, values.as_mut_ptr(), count, &mut count) });
    values
}

/// A recorded planner for the default car, from 5 m to 180 m along the road.
pub(crate) struct Caller {
    pub map: *mut LaneplanMap,
    pub route: *mut LaneplanRoute,
    pub planner: *mut LaneplanPlanner,
    pub recording: *mut Vec<u8>,
}

unsafe extern "C" fn append(context: *mut c_void, bytes: *const u8, length: usize) -> i32 {
    unsafe { (*context.cast::<Vec<u8>>()).extend(std::slice::from_raw_parts(bytes, length)) };
    0
}

impl Caller {
    pub(crate) fn new() -> Self {
        let mut map = null_mut();
        let mut route = null_mut();
        let mut planner = null_mut();
        let recording: *mut Vec<u8> = Box::into_raw(Box::default());
        let file = LaneplanBytes { data: OSM.as_ptr(), length: OSM.len() };
        unsafe {
            ok(laneplan_map_read(&file, 1, null(), &mut map));
            ok(laneplan_route_find(map, &waypoint(5.0), &waypoint(180.0), null(), &mut route));
            let write = Some(append as _);
            let context = recording.cast();
            ok(laneplan_planner_new_recorded(
                map,
                route,
                null(),
                null(),
                write,
                context,
                &mut planner,
            ));
        }
        Self { map, route, planner, recording }
    }
}

impl Drop for Caller {
    fn drop(&mut self) {
        unsafe {
            ok(laneplan_map_free(self.map));
            ok(laneplan_route_free(self.route));
            ok(laneplan_planner_free(self.planner));
            drop(Box::from_raw(self.recording));
        }
    }
}
