//! Python's enums, made from the names that the library's variants have in files and logs.

use laneplan::{
    avoidance, freespace, lane_change, lanelet_core, manoeuvre, no_drivable_lane, reversing,
    trajectory_validator,
};
use laneplan_files::name_of;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::sync::PyOnceLock;
use pyo3::types::IntoPyDict;
use serde::Serialize;
use serde::de::value::StrDeserializer;
use serde::de::{self, DeserializeOwned};

use crate::convert::kinds::{CauseKind, EffectKind, MisfitKind, MisuseKind, RejectionKind};
use crate::error::raise;

/// A variant. It goes to Python as a member of its enum, and comes from there as any `str`.
#[derive(Clone, Copy)]
pub(crate) struct Name<T>(pub T);

/// An enum that Python has too.
pub(crate) trait Named: Serialize + DeserializeOwned {
    fn class(py: Python<'_>) -> PyResult<&Bound<'_, PyAny>>;
}

macro_rules! enums {
    ($($class:ident: $type:ty,)*) => {
        $(impl Named for $type {
            fn class(py: Python<'_>) -> PyResult<&Bound<'_, PyAny>> {
                static CLASS: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
                let make = || make_class(py, stringify!($class), variants::<Self>());
                Ok(CLASS.get_or_try_init(py, make)?.bind(py))
            }
        })*

        pub(crate) fn add_enums(module: &Bound<'_, PyModule>) -> PyResult<()> {
            $(module.add(stringify!($class), <$type>::class(module.py())?)?;)*
            Ok(())
        }
    };
}

enums! {
    AvoidanceState: avoidance::State,
    Check: trajectory_validator::Check,
    Decision: laneplan::Decision,
    Effect: EffectKind,
    FailureCause: CauseKind,
    Gear: laneplan::Gear,
    Intent: manoeuvre::Intent,
    LaneChangeState: lane_change::State,
    LaneletKind: lanelet_core::LaneletKind,
    LimitReason: laneplan::LimitReason,
    Misfit: MisfitKind,
    MisuseKind: MisuseKind,
    NoDrivableLaneState: no_drivable_lane::State,
    ObjectClass: laneplan::ObjectClass,
    RejectionKind: RejectionKind,
    ReversingState: reversing::State,
    SearchStatus: freespace::SearchStatus,
    Side: laneplan::path_core::Side,
    StopReason: laneplan::StopReason,
    TurnSignal: laneplan::TurnSignal,
    Verdict: avoidance::Verdict,
}

fn make_class(py: Python<'_>, class: &str, variants: &[&str]) -> PyResult<Py<PyAny>> {
    let members: Vec<_> =
        variants.iter().map(|name| (name.to_uppercase(), name.to_lowercase())).collect();
    let keywords = [("module", "laneplan")].into_py_dict(py)?;
    let base = py.import("laneplan._name")?.getattr("Name")?;
    Ok(base.call((class, members), Some(&keywords))?.unbind())
}

impl<'py, T: Named> IntoPyObject<'py> for Name<T> {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        T::class(py)?.get_item(name_of(self.0).to_uppercase())
    }
}

impl<T: Named> FromPyObject<'_, '_> for Name<T> {
    type Error = PyErr;

    fn extract(text: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let text: PyBackedStr = text.extract()?;
        T::deserialize(StrDeserializer::<de::value::Error>::new(&text)).map(Self).map_err(raise)
    }
}

/// The names of the variants of `T`, which serde lists when it meets one that is unknown.
fn variants<T: DeserializeOwned>() -> &'static [&'static str] {
    T::deserialize(StrDeserializer::<Expected>::new("")).err().map_or(&[], |expected| expected.0)
}

#[derive(Debug, thiserror::Error)]
#[error("expected one of {0:?}")]
struct Expected(&'static [&'static str]);

impl de::Error for Expected {
    fn custom<T>(_: T) -> Self {
        Self(&[])
    }

    fn unknown_variant(_: &str, expected: &'static [&'static str]) -> Self {
        Self(expected)
    }
}
