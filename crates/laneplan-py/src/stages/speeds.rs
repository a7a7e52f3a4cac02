//! From a path to motion in time.

use std::collections::BTreeMap;

use laneplan::{Decision, StopReason, speed_profile};
use pyo3::prelude::*;

use crate::convert::arrays::{self, Array};
use crate::convert::names::Name;
use crate::convert::sequences::Numbers;
use crate::convert::tree::{self, Tree};
use crate::error::raise;
use crate::stages::path::PathLike;
use crate::values::limit::SpeedLimit;
use crate::values::object::Objects;
use crate::values::state;

/// The speed stage. It reads the `speed_profile` section of `params`, and carries the acceleration and the
/// decisions from one cycle to the next.
#[pyclass(module = "laneplan.stages")]
pub(crate) struct SpeedProfile(speed_profile::SpeedProfile);

#[pymethods]
impl SpeedProfile {
    #[new]
    #[pyo3(signature = (vehicle = None, params = None))]
    fn new(vehicle: Tree<'_, '_>, params: Tree<'_, '_>) -> PyResult<Self> {
        let params = tree::params(params)?.speed_profile;
        speed_profile::SpeedProfile::new(tree::read(vehicle)?, params).map(Self).map_err(raise)
    }

    /// Plans the speeds along `path`, under its stops and limits. With no limit at all, 30 km/h holds.
    /// `station` is roughly the vehicle's, for a path that passes it more than once.
    #[pyo3(signature = (
        time, pose, speed, path, objects = Objects::default(), *, acceleration = None, station = None,
    ))]
    fn plan(
        &mut self,
        py: Python<'_>,
        time: f64,
        pose: Numbers<3>,
        speed: f64,
        path: PathLike,
        objects: Objects,
        acceleration: Option<f64>,
        station: Option<f64>,
    ) -> PyResult<Speeds> {
        let state = state::measured(pose, speed, acceleration, None);
        let objects = objects.cloned();
        let mut input = speed_profile::Input::new(&path.0, state).with_objects(&objects);
        input.station = station;
        py.detach(|| self.0.plan(time, &input)).map(Speeds).map_err(raise)
    }

    /// Forgets the last cycle, its time included.
    fn reset(&mut self) {
        self.0.reset();
    }
}

/// A trajectory, and what it does about each object.
#[pyclass(frozen, module = "laneplan.stages")]
pub(crate) struct Speeds(speed_profile::Output);

#[pymethods]
impl Speeds {
    /// One row for each point: x, y, yaw, speed, time, acceleration and curvature.
    #[getter]
    fn trajectory<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        arrays::of_trajectory(py, &self.0.trajectory)
    }

    /// What the nearest stop is for.
    #[getter]
    fn stop_reason(&self) -> Option<Name<StopReason>> {
        self.0.trajectory.stop.map(|stop| Name(stop.reason))
    }

    /// The station of that stop.
    #[getter]
    fn stop_station(&self) -> Option<f64> {
        self.0.trajectory.stop.map(|stop| stop.station)
    }

    /// The id of the first object that calls for a stop.
    #[getter]
    fn obstacle(&self) -> Option<u64> {
        self.0.obstacle.map(|id| id.0)
    }

    /// What the speeds do about each object, by its id.
    #[getter]
    fn decisions(&self) -> BTreeMap<u64, Name<Decision>> {
        self.0.decisions.iter().map(|decided| (decided.id.0, Name(decided.decision))).collect()
    }

    /// The limits, bends and leads that hold the speed down.
    #[getter]
    fn limits(&self) -> Vec<SpeedLimit> {
        self.0.limits.iter().cloned().map(SpeedLimit).collect()
    }

    fn __repr__(&self) -> String {
        let count = self.0.trajectory.points.len();
        let Some(stop) = self.0.trajectory.stop else { return format!("<Speeds: {count} points>") };
        format!(
            "<Speeds: {count} points, with a stop at {:.1} m for {}>",
            stop.station, stop.reason
        )
    }
}
