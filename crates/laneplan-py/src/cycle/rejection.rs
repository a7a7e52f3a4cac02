//! Why a candidate is not admissible.

use laneplan::manoeuvre::{self, Encounter};
use pyo3::prelude::*;

use crate::convert::kinds::{MisfitKind, RejectionKind};
use crate::convert::names::Name;

/// Why a candidate is not admissible. A figure is `None` unless its kind has it. `str` gives a
/// sentence for a person.
#[pyclass(frozen, module = "laneplan")]
pub(crate) struct Rejection(pub manoeuvre::Rejection);

#[pymethods]
impl Rejection {
    /// The test that it has failed.
    #[getter]
    fn kind(&self) -> Name<RejectionKind> {
        Name(self.0.into())
    }

    /// The id of the object that it is about.
    #[getter]
    fn object(&self) -> Option<u64> {
        self.0.object().map(|id| id.0)
    }

    /// For `DOES_NOT_FIT`, why not.
    #[getter]
    fn misfit(&self) -> Option<Name<MisfitKind>> {
        match self.0 {
            manoeuvre::Rejection::DoesNotFit(misfit) => Some(Name(misfit.into())),
            _ => None,
        }
    }

    /// For `UNSAFE` and `TOO_CLOSE`, the seconds until the object is too close.
    #[getter]
    fn time(&self) -> Option<f64> {
        self.encounter().map(|encounter| encounter.time)
    }

    /// The metres to it then.
    #[getter]
    fn gap(&self) -> Option<f64> {
        self.encounter().map(|encounter| encounter.gap)
    }

    /// The gap that it should have.
    #[getter]
    fn needs(&self) -> Option<f64> {
        self.encounter().map(|encounter| encounter.needs)
    }

    /// For `STANDS_IN_ONCOMING_LANE`, how many metres into it.
    #[getter]
    fn depth(&self) -> Option<f64> {
        match self.0 {
            manoeuvre::Rejection::StandsInOncomingLane { depth, .. } => Some(depth),
            _ => None,
        }
    }

    /// For `TRAPPED`, the metres beyond the last place from which the vehicle can go on.
    #[getter]
    fn excess(&self) -> Option<f64> {
        match self.0 {
            manoeuvre::Rejection::Trapped { excess, .. } => Some(excess),
            _ => None,
        }
    }

    /// For `HARD_BRAKING`, in m/s².
    #[getter]
    fn deceleration(&self) -> Option<f64> {
        match self.0 {
            manoeuvre::Rejection::HardBraking { deceleration, .. } => Some(deceleration),
            _ => None,
        }
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __repr__(&self) -> String {
        format!("<Rejection: {}>", self.0)
    }
}

impl Rejection {
    fn encounter(&self) -> Option<Encounter> {
        use manoeuvre::Rejection::{TooClose, Unsafe};
        match self.0 {
            Unsafe(encounter) | TooClose(encounter) => Some(encounter),
            _ => None,
        }
    }
}
