//! What is wrong with a trajectory.

use laneplan::trajectory_validator::Check;
use pyo3::prelude::*;

use crate::convert::names::Name;

/// The first place at which a check fails. `str` gives a sentence for a person.
#[pyclass(frozen, module = "laneplan")]
pub(crate) struct Violation(pub laneplan::Violation);

#[pymethods]
impl Violation {
    /// The check.
    #[getter]
    fn check(&self) -> Name<Check> {
        Name(self.0.check)
    }

    /// Seconds along the trajectory.
    #[getter]
    fn time(&self) -> f64 {
        self.0.time
    }

    /// What was measured, in SI units.
    #[getter]
    fn value(&self) -> f64 {
        self.0.value
    }

    /// The most that is allowed.
    #[getter]
    fn limit(&self) -> f64 {
        self.0.limit
    }

    /// For a contact, the id of the object.
    #[getter]
    fn object(&self) -> Option<u64> {
        self.0.object.map(|id| id.0)
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __repr__(&self) -> String {
        format!("<Violation: {}>", self.0)
    }
}
