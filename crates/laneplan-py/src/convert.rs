//! Between Python's values and the library's.

use laneplan::{Params, Pose};
use numpy::{PyArray1, PyArray2, PyArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use yaml_serde::Value;

pyo3::create_exception!(
    laneplan,
    Error,
    PyValueError,
    "Bad input. The message is the library's own."
);

/// x, y and yaw.
pub(crate) type Triple = (f64, f64, f64);
/// A dict, or `None`.
pub(crate) type Tree<'a, 'py> = Option<&'a Bound<'py, PyAny>>;
pub(crate) type Table<'py> = PyResult<Bound<'py, PyArray2<f64>>>;

/// Levels of dicts and lists. A dict that holds itself has no end of them.
const MAX_DEPTH: usize = 16;

pub(crate) fn raise(cause: impl ToString) -> PyErr {
    Error::new_err(cause.to_string())
}

pub(crate) fn pose((x, y, yaw): Triple) -> Pose {
    Pose::new(x, y, yaw)
}

pub(crate) fn value(tree: &Bound<'_, PyAny>) -> PyResult<Value> {
    check_depth(tree, MAX_DEPTH)?;
    pythonize::depythonize(tree).map_err(raise)
}

fn check_depth(tree: &Bound<'_, PyAny>, left: usize) -> PyResult<()> {
    let inner = tree.call_method0("values").unwrap_or_else(|_| tree.clone());
    let Some(mut items) =
        inner.try_iter().ok().filter(|_| !tree.is_instance_of::<pyo3::types::PyString>())
    else {
        return Ok(());
    };
    let left = left.checked_sub(1).ok_or_else(|| raise("the values are nested too deeply"))?;
    items.try_for_each(|item| check_depth(&item?, left))
}

/// `base` with the keys of `tree`.
pub(crate) fn params(tree: Tree<'_, '_>, base: &Params) -> PyResult<Params> {
    let Some(tree) = tree else { return Ok(base.clone()) };
    laneplan_files::read_params(
        yaml_serde::to_string(&value(tree)?).map_err(raise)?.as_bytes(),
        base,
    )
    .map_err(raise)
}

/// A variant's name, as the files and logs have it.
pub(crate) fn word(variant: Result<Value, yaml_serde::Error>) -> String {
    variant.ok().and_then(|value| value.as_str().map(String::from)).unwrap_or_default()
}

pub(crate) fn table<'py, const N: usize>(py: Python<'py>, rows: &[[f64; N]]) -> Table<'py> {
    PyArray1::from_slice(py, rows.as_flattened()).reshape([rows.len(), N])
}
