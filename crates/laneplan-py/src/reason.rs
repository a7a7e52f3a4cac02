//! One thing that slows, stops or steers the vehicle.

use laneplan::{Effect, Subject};
use pyo3::prelude::*;
use yaml_serde::to_value;

use crate::convert::word;

/// One thing that slows, stops or steers the vehicle. `str` gives a sentence for a person.
#[pyclass(frozen, module = "laneplan")]
pub(crate) struct Reason(pub laneplan::Reason);

#[pymethods]
impl Reason {
    /// "stop", "limit" or "move".
    #[getter]
    fn effect(&self) -> String {
        part_of(self.0.effect, "effect")
    }

    /// What it is for, such as "traffic_light", "bend" or "pass".
    #[getter]
    fn reason(&self) -> String {
        part_of(self.0.effect, "reason")
    }

    /// The speed of a limit, in m/s.
    #[getter]
    fn speed(&self) -> Option<f64> {
        self.0.speed
    }

    /// The x and y of the rear axle from which it holds.
    #[getter]
    fn position(&self) -> (f64, f64) {
        (self.0.position.x, self.0.position.y)
    }

    /// The id of the object that it is about.
    #[getter]
    fn object(&self) -> Option<u64> {
        self.0.subject.and_then(Subject::object).map(|id| id.0)
    }

    /// The id of the lanelet or of the regulatory element that it is about.
    #[getter]
    fn element(&self) -> Option<i64> {
        self.0.subject.and_then(Subject::element)
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __repr__(&self) -> String {
        format!("<Reason: {}>", self.0)
    }
}

fn part_of(effect: Effect, key: &str) -> String {
    word(to_value(effect).map(|parts| parts[key].clone()))
}
