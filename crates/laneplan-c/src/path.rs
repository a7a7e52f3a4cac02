//! What the map-free stages give.

use std::ffi::{CString, c_char};

use laneplan::mpt::Failure;
use laneplan::path_core::{Misuse, Path};

use crate::geometry::LaneplanPose;
use crate::pointers::{free, growing, shared, write, write_all};
use crate::status::{LaneplanStatus, c_text, guarded};

/// A path that has been fitted, smoothed or optimised.
#[derive(Debug)]
pub struct LaneplanPath {
    path: Path,
    checked_until: f64,
    failure_station: f64,
    failure: CString,
    misuse: CString,
}

/// How far a path can be trusted.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct LaneplanPathSummary {
    /// Its sizeof.
    pub size: usize,
    /// The station up to which the stage has done its work. Beyond that, the path joins the input.
    pub checked_until: f64,
    /// The first station at which it cannot be driven, if there is a `failure`.
    pub failure_station: f64,
    /// Why it cannot be driven there. It is empty if it can.
    pub failure: *const c_char,
    /// How the stage has been called wrongly. Unless this is empty, the path is not to be driven.
    pub misuse: *const c_char,
}

/// One place on a path.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct LaneplanPathPoint {
    /// Its sizeof.
    pub size: usize,
    /// That of the rear axle.
    pub pose: LaneplanPose,
    /// Positive to the left.
    pub curvature: f64,
    /// Metres along the line that was given.
    pub station: f64,
}

growing! {
    LaneplanPathSummary until misuse: *const c_char;
    LaneplanPathPoint until station: f64;
}

impl LaneplanPath {
    pub(crate) fn new(
        path: Path,
        checked_until: f64,
        failure: Option<Failure>,
        misuse: Option<Misuse>,
    ) -> Self {
        Self {
            path,
            checked_until,
            failure_station: failure.map_or(0.0, |failure| failure.station),
            failure: failure.map(|failure| c_text(failure.cause)).unwrap_or_default(),
            misuse: misuse.map(c_text).unwrap_or_default(),
        }
    }

    fn summary(&self) -> LaneplanPathSummary {
        LaneplanPathSummary {
            size: 0,
            checked_until: self.checked_until,
            failure_station: self.failure_station,
            failure: self.failure.as_ptr(),
            misuse: self.misuse.as_ptr(),
        }
    }

    fn points(&self) -> impl ExactSizeIterator<Item = LaneplanPathPoint> {
        self.path.points().iter().map(|point| LaneplanPathPoint {
            size: 0,
            pose: point.pose().into(),
            curvature: point.curvature,
            station: point.station,
        })
    }
}

/// How far the path has been checked, and where it fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_path_summary(
    path: *const LaneplanPath,
    summary: *mut LaneplanPathSummary,
) -> LaneplanStatus {
    // SAFETY: The caller's pointers.
    guarded(|| unsafe { write("summary", summary, shared("path", path)?.summary()) })
}

/// The path's points, as `laneplan_plan_trajectory` gives a trajectory's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_path_points(
    path: *const LaneplanPath,
    points: *mut LaneplanPathPoint,
    capacity: usize,
    count: *mut usize,
) -> LaneplanStatus {
    // SAFETY: The caller's pointers.
    guarded(|| unsafe {
        write_all("points", points, capacity, count, shared("path", path)?.points())
    })
}

/// Frees a path. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_path_free(path: *mut LaneplanPath) -> LaneplanStatus {
    // SAFETY: The caller's handle.
    unsafe { free(path) }
}
