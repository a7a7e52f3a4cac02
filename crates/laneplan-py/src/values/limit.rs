//! What holds the speed down.

use laneplan::{LimitReason, Subject, path_core};
use laneplan_files::name_of;
use pyo3::prelude::*;

use crate::convert::names::Name;

/// A limit that holds while the rear axle is within a stretch.
#[pyclass(frozen, module = "laneplan")]
pub(crate) struct SpeedLimit(pub path_core::SpeedLimit);

#[pymethods]
impl SpeedLimit {
    /// The first and the last station of the stretch.
    #[getter]
    fn stations(&self) -> (f64, f64) {
        (self.0.stations.start, self.0.stations.end)
    }

    /// The highest speed, in m/s.
    #[getter]
    fn speed(&self) -> f64 {
        self.0.speed
    }

    /// Why.
    #[getter]
    fn reason(&self) -> Name<LimitReason> {
        Name(self.0.reason)
    }

    /// The id of the object that it is for.
    #[getter]
    fn object(&self) -> Option<u64> {
        self.0.subject.and_then(Subject::object).map(|id| id.0)
    }

    /// The id of the lanelet or of the regulatory element that it is for.
    #[getter]
    fn element(&self) -> Option<i64> {
        self.0.subject.and_then(Subject::element)
    }

    fn __repr__(&self) -> String {
        let (start, end) = self.stations();
        let reason = name_of(self.0.reason);
        format!("<SpeedLimit: {:.1} m/s from {start:.1} to {end:.1} m, {reason}>", self.0.speed)
    }
}
