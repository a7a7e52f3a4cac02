//! What the map-free stages give.

use std::ffi::{CString, c_char};
use std::ops::Range;

use laneplan::mpt::Failure;
use laneplan::path_core::{Misuse, ObjectId, Path};
use laneplan_files::name_of;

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
    limits: Vec<Limit>,
    objects: Vec<LaneplanPathObject>,
}

#[derive(Debug)]
struct Limit {
    stations: Range<f64>,
    speed: f64,
    reason: CString,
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
    /// Why it cannot be driven there. It is empty if it can. An object that it does not go round is no
    /// failure: see `laneplan_path_objects`.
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
    /// Metres along the line that was given, or along the path itself if that has been fitted.
    pub station: f64,
}

/// A speed limit that a path needs, or a stop on it.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct LaneplanPathLimit {
    /// Its sizeof.
    pub size: usize,
    /// The rear axle's station from which it holds.
    pub start: f64,
    /// That up to which it holds. For a stop, it is `start`.
    pub end: f64,
    /// It is 0 for a stop.
    pub speed: f64,
    /// What it is for, such as "goal" or "drivable_area".
    pub reason: *const c_char,
}

/// An object that MPT has met.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct LaneplanPathObject {
    /// Its sizeof.
    pub size: usize,
    /// As it was given.
    pub id: u64,
    /// Whether the path goes round it. Otherwise the body would touch it, and the caller has to stop before it.
    pub is_passed: u32,
    /// Zero.
    pub reserved: u32,
}

growing! {
    LaneplanPathLimit until reason: *const c_char;
    LaneplanPathObject until reserved: u32;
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
        let stops = path.stops().iter().map(|stop| Limit {
            stations: stop.station..stop.station,
            speed: 0.0,
            reason: c_text(name_of(stop.reason)),
        });
        let limits = path.limits().iter().map(|limit| Limit {
            stations: limit.stations.clone(),
            speed: limit.speed,
            reason: c_text(name_of(limit.reason)),
        });
        Self {
            limits: stops.chain(limits).collect(),
            objects: Vec::new(),
            path,
            checked_until,
            failure_station: failure.map_or(0.0, |failure| failure.station),
            failure: failure.map(|failure| c_text(failure.cause)).unwrap_or_default(),
            misuse: misuse.map(c_text).unwrap_or_default(),
        }
    }

    pub(crate) fn with_objects(mut self, passed: &[ObjectId], in_the_way: &[ObjectId]) -> Self {
        for (ids, is_passed) in [(passed, 1), (in_the_way, 0)] {
            let object =
                |id: &ObjectId| LaneplanPathObject { size: 0, id: id.0, is_passed, reserved: 0 };
            self.objects.extend(ids.iter().map(object));
        }
        self
    }

    fn limits(&self) -> impl ExactSizeIterator<Item = LaneplanPathLimit> {
        self.limits.iter().map(|limit| LaneplanPathLimit {
            size: 0,
            start: limit.stations.start,
            end: limit.stations.end,
            speed: limit.speed,
            reason: limit.reason.as_ptr(),
        })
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

/// Likewise its stops, nearest first, and then its speed limits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_path_limits(
    path: *const LaneplanPath,
    limits: *mut LaneplanPathLimit,
    capacity: usize,
    count: *mut usize,
) -> LaneplanStatus {
    // SAFETY: The caller's pointers.
    guarded(|| unsafe {
        write_all("limits", limits, capacity, count, shared("path", path)?.limits())
    })
}

/// Likewise the objects that it goes round. `laneplan_mpt_plan_whole` also lists those that stay in its way.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_path_objects(
    path: *const LaneplanPath,
    objects: *mut LaneplanPathObject,
    capacity: usize,
    count: *mut usize,
) -> LaneplanStatus {
    // SAFETY: The caller's pointers.
    guarded(|| unsafe {
        write_all(
            "objects",
            objects,
            capacity,
            count,
            shared("path", path)?.objects.iter().copied(),
        )
    })
}

/// Frees a path. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn laneplan_path_free(path: *mut LaneplanPath) -> LaneplanStatus {
    // SAFETY: The caller's handle.
    unsafe { free(path) }
}
