//! The path that goes from stage to stage.

use laneplan::path_core::{self, PathPoint, SpeedLimit};
use laneplan::{Pose, Stop, StopReason};
use pyo3::prelude::*;

use crate::convert::arrays::{self, Array};
use crate::convert::names::Name;
use crate::convert::sequences::Rows;
use crate::error::raise;
use crate::values::limit;

/// A line with its stops and speed limits, which carry over from stage to stage. It has its goal at its end.
///
/// Rows of (x, y) give a polyline, and rows of (x, y, yaw) the smooth curve through them, both with stations
/// from zero. Rows of (x, y, yaw, curvature, station) are taken as they are.
#[pyclass(frozen, module = "laneplan.stages")]
pub(crate) struct Path(pub path_core::Path);

/// A `Path`, or the rows to make one from.
pub(crate) struct PathLike(pub path_core::Path);

impl FromPyObject<'_, '_> for PathLike {
    type Error = PyErr;

    fn extract(path: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        match path.cast::<Path>() {
            Ok(path) => Ok(Self(path.get().0.clone())),
            Err(_) => Ok(Self(Path::new(path.extract()?)?.0)),
        }
    }
}

#[pymethods]
impl Path {
    #[new]
    fn new(points: Rows) -> PyResult<Self> {
        let path = if points.of_width::<2>().is_some() {
            path_core::Path::from_points(&points.points()?)
        } else if points.of_width::<3>().is_some() {
            path_core::Path::from_poses(&points.poses()?)
        } else if let Some(rows) = points.of_width() {
            with_stations(rows)
        } else {
            return Err(
                points.wrong_width("(x, y), (x, y, yaw) or (x, y, yaw, curvature, station)")
            );
        };
        path.map(Self).map_err(raise)
    }

    /// Rows of x, y, yaw, curvature and station.
    #[getter]
    fn points<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        arrays::of_path(py, &self.0)
    }

    /// The station of its first point.
    #[getter]
    fn start(&self) -> f64 {
        self.0.start()
    }

    /// The station of its last point.
    #[getter]
    fn end(&self) -> f64 {
        self.0.end()
    }

    /// The station and the reason of each stop, nearest first.
    #[getter]
    fn stops(&self) -> Vec<(f64, Name<StopReason>)> {
        self.0.stops().iter().map(|stop| (stop.station, Name(stop.reason))).collect()
    }

    /// The speed limits, among them those that MPT's swerves need.
    #[getter]
    fn limits(&self) -> Vec<limit::SpeedLimit> {
        self.0.limits().iter().cloned().map(limit::SpeedLimit).collect()
    }

    /// The same, with a place that the rear axle must not pass.
    fn with_stop(&self, station: f64) -> PyResult<Self> {
        let mut path = self.0.clone();
        path.add_stop(Stop::new(station, StopReason::Requested)).map_err(raise)?;
        Ok(Self(path))
    }

    /// The same, with a limit in m/s between two stations. The lowest of overlapping ones holds.
    fn with_limit(&self, start: f64, end: f64, speed: f64) -> PyResult<Self> {
        let mut path = self.0.clone();
        path.add_limit(SpeedLimit::new(start..end, speed)).map_err(raise)?;
        Ok(Self(path))
    }

    /// The same with no goal: a stretch of a longer drive.
    fn open_ended(&self) -> Self {
        Self(self.0.clone().open_ended())
    }

    /// What a cycle at `station` needs of a long path: from 5 m behind that to `length` ahead.
    fn ahead_of(&self, station: f64, length: f64) -> PyResult<Self> {
        self.0.ahead_of(station, length).map(Self).map_err(raise)
    }

    fn __repr__(&self) -> String {
        let count = self.0.points().len();
        format!("<Path: {count} points from {:.1} to {:.1} m>", self.start(), self.end())
    }
}

fn with_stations(rows: &[[f64; 5]]) -> Result<path_core::Path, path_core::Error> {
    let points = rows.iter().map(|&[x, y, yaw, curvature, station]| {
        let pose = Pose::new(x, y, yaw);
        PathPoint::new(pose.position(), pose.direction(), curvature, station)
    });
    let mut path = path_core::Path::from_path_points(points.collect())?;
    path.add_stop(Stop::new(path.end(), StopReason::Goal))?;
    Ok(path)
}
