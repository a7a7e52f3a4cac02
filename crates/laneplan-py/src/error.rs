//! The exceptions.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pyo3::create_exception!(
    laneplan,
    Error,
    PyValueError,
    "Bad input. The message is the library's own."
);

pyo3::create_exception!(
    laneplan,
    OffRouteError,
    Error,
    "The vehicle is not on its route. `Planner.reroute` finds a new one."
);

pub(crate) fn raise(cause: impl ToString) -> PyErr {
    Error::new_err(cause.to_string())
}

/// As [`raise`], with a class of its own for the error that a caller can recover from.
pub(crate) fn raise_planner(cause: laneplan::Error) -> PyErr {
    match cause {
        laneplan::Error::OffRoute { .. } => OffRouteError::new_err(cause.to_string()),
        _ => raise(cause),
    }
}
