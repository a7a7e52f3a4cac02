//! How a stage has been called wrongly.

use laneplan::path_core;
use pyo3::prelude::*;

use crate::convert::kinds::MisuseKind;
use crate::convert::names::Name;

/// How a stage has been called wrongly. `str` gives a sentence for a person.
#[pyclass(frozen, module = "laneplan.stages")]
pub(crate) struct Misuse(pub path_core::Misuse);

#[pymethods]
impl Misuse {
    /// What is wrong.
    #[getter]
    fn kind(&self) -> Name<MisuseKind> {
        Name(self.0.into())
    }

    /// For `UNBOUNDED` and `ROUGH_PATH`, where.
    #[getter]
    fn station(&self) -> Option<f64> {
        use path_core::Misuse::{RoughPath, Unbounded};
        match self.0 {
            Unbounded { station, .. } | RoughPath { station, .. } => Some(station),
            _ => None,
        }
    }

    /// For `WRONG_STATION`, the metres from the place at that station to the pose.
    #[getter]
    fn distance(&self) -> Option<f64> {
        match self.0 {
            path_core::Misuse::WrongStation { distance, .. } => Some(distance),
            _ => None,
        }
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __repr__(&self) -> String {
        format!("<Misuse: {}>", self.0)
    }
}
