//! Where MPT's path cannot be driven.

use laneplan::mpt::{self, Cause};
use laneplan::path_core::Side;
use pyo3::prelude::*;

use crate::convert::kinds::CauseKind;
use crate::convert::names::Name;

/// The first place at which a path cannot be driven. `str` gives a sentence for a person.
#[pyclass(frozen, module = "laneplan.stages")]
pub(crate) struct Failure(pub mpt::Failure);

#[pymethods]
impl Failure {
    /// The rear axle's station there.
    #[getter]
    fn station(&self) -> f64 {
        self.0.station
    }

    /// What is wrong.
    #[getter]
    fn cause(&self) -> Name<CauseKind> {
        Name(self.0.cause.into())
    }

    /// For `BOUND`, the one that the body would cross.
    #[getter]
    fn side(&self) -> Option<Name<Side>> {
        match self.0.cause {
            Cause::Bound(side) => Some(Name(side)),
            _ => None,
        }
    }

    /// For `OBJECT`, its id.
    #[getter]
    fn object(&self) -> Option<u64> {
        match self.0.cause {
            Cause::Object(id) => Some(id.0),
            _ => None,
        }
    }

    pub(crate) fn __str__(&self) -> String {
        format!("at {:.1} m {}", self.0.station, self.0.cause)
    }

    fn __repr__(&self) -> String {
        format!("<Failure: {}>", self.__str__())
    }
}
