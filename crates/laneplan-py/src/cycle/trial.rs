//! A candidate manoeuvre, and why it lost.

use laneplan::manoeuvre::{self, Intent};
use laneplan_files::name_of;
use pyo3::prelude::*;

use crate::convert::names::Name;
use crate::cycle::rejection::Rejection;

/// A candidate that a cycle tried, and why it lost.
#[pyclass(frozen, module = "laneplan")]
pub(crate) struct Trial(pub manoeuvre::Trial);

#[pymethods]
impl Trial {
    /// That of its next move. With none, it follows the lane.
    #[getter]
    fn intent(&self) -> Option<Name<Intent>> {
        self.0.intent.map(Name)
    }

    /// Why it is not admissible.
    #[getter]
    fn rejection(&self) -> Option<Rejection> {
        self.0.rejection.map(Rejection)
    }

    /// Whether it won. If none is admissible, one that is rejected does.
    #[getter]
    fn is_chosen(&self) -> bool {
        self.0.is_chosen
    }

    fn __repr__(&self) -> String {
        let intent = self.0.intent.map_or("follow the lane".into(), name_of);
        let result = if self.0.is_chosen { "chosen" } else { "not chosen" };
        let rejection = self.0.rejection.map(|cause| format!(": {cause}")).unwrap_or_default();
        format!("<Trial: {intent}, {result}{rejection}>")
    }
}
