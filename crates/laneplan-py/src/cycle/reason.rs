//! One thing that slows, stops or steers the vehicle.

use laneplan::{Effect, Subject};
use laneplan_files::effect_names;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::convert::kinds::EffectKind;
use crate::convert::names::{Name, Named};

/// One thing that slows, stops or steers the vehicle. `str` gives a sentence for a person.
#[pyclass(frozen, module = "laneplan")]
pub(crate) struct Reason(pub laneplan::Reason);

#[pymethods]
impl Reason {
    /// Whether the vehicle stops, keeps to a speed or moves sideways.
    #[getter]
    fn effect<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let [effect, _] = effect_names(self.0.effect);
        EffectKind::class(py)?.call1((effect,))
    }

    /// What it is for: a `StopReason`, a `LimitReason` or an `Intent`, as the effect has it.
    #[getter]
    fn reason<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        match self.0.effect {
            Effect::Stop(reason) => Name(reason).into_pyobject(py),
            Effect::Limit(reason) => Name(reason).into_pyobject(py),
            Effect::Move(intent) => Name(intent).into_pyobject(py),
            other => {
                let [_, reason] = effect_names(other);
                reason.into_bound_py_any(py)
            }
        }
    }

    /// The station of the rear axle from which it holds.
    #[getter]
    fn station(&self) -> f64 {
        self.0.station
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
