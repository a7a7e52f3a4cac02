//! The numpy arrays that results are given as, and their columns.

use laneplan::path_core::Path;
use laneplan::{Point, Pose, Trajectory};
use numpy::{PyArray1, PyArray2, PyArrayMethods};
use pyo3::prelude::*;

pub(crate) type Array<'py> = Bound<'py, PyArray2<f64>>;

pub(crate) fn of_rows<const N: usize>(
    py: Python<'_>,
    rows: impl IntoIterator<Item = [f64; N]>,
) -> PyResult<Array<'_>> {
    let rows: Vec<[f64; N]> = rows.into_iter().collect();
    let shape = [rows.len(), N];
    PyArray1::from_vec(py, rows.into_flattened()).reshape(shape)
}

/// x and y.
pub(crate) fn of_points(
    py: Python<'_>,
    points: impl IntoIterator<Item = Point>,
) -> PyResult<Array<'_>> {
    of_rows(py, points.into_iter().map(|point| [point.x, point.y]))
}

/// x, y and yaw.
pub(crate) fn of_poses<'py>(py: Python<'py>, poses: &[Pose]) -> PyResult<Array<'py>> {
    of_rows(py, poses.iter().map(|pose| [pose.x, pose.y, pose.yaw]))
}

/// x, y, yaw, curvature and station.
pub(crate) fn of_path<'py>(py: Python<'py>, path: &Path) -> PyResult<Array<'py>> {
    let rows = path.points().iter().map(|point| {
        let Pose { x, y, yaw, .. } = point.pose();
        [x, y, yaw, point.curvature, point.station]
    });
    of_rows(py, rows)
}

/// x, y, yaw, speed, time, acceleration and curvature.
pub(crate) fn of_trajectory<'py>(py: Python<'py>, trajectory: &Trajectory) -> PyResult<Array<'py>> {
    let rows = trajectory.points.iter().map(|point| {
        let Pose { x, y, yaw, .. } = point.pose();
        [x, y, yaw, point.speed, point.time, point.acceleration, point.curvature]
    });
    of_rows(py, rows)
}
