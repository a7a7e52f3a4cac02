//! Moving a path sideways.

use laneplan::shift_line::{self, Shifter};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::convert::sequences::Items;
use crate::error::raise;
use crate::stages::path::{Path, PathLike};
use crate::values::shift_line::ShiftLine;

/// `path` moved sideways by `lines` that continue one another, with a point every `spacing` metres.
#[pyfunction]
#[pyo3(signature = (path, lines, spacing = 0.5))]
pub(crate) fn shift(path: PathLike, lines: Items<ShiftLine>, spacing: f64) -> PyResult<Path> {
    shifter(lines)?.apply_resampled(&path.0, spacing).map(Path).map_err(raise)
}

/// The offset at each of `stations`, of `lines` that continue one another.
#[pyfunction]
pub(crate) fn shift_offsets(
    py: Python<'_>,
    lines: Items<ShiftLine>,
    stations: Items<f64>,
) -> PyResult<Bound<'_, PyArray1<f64>>> {
    let shifter = shifter(lines)?;
    Ok(PyArray1::from_iter(py, stations.0.iter().map(|&station| shifter.at(station).offset)))
}

/// One list of lines from several: at each place, the largest left shift plus the largest right shift.
#[pyfunction]
pub(crate) fn merge_shifts(manoeuvres: Items<Items<ShiftLine>>) -> PyResult<Vec<ShiftLine>> {
    let manoeuvres: Vec<_> = manoeuvres.0.into_iter().map(unwrapped).collect();
    Ok(shift_line::merge(&manoeuvres).map_err(raise)?.into_iter().map(ShiftLine).collect())
}

/// The metres that a shift takes at this lateral jerk and speed.
#[pyfunction]
pub(crate) fn shift_distance(shift: f64, jerk: f64, speed: f64) -> PyResult<f64> {
    shift_line::shift_distance(shift, jerk, speed).map_err(raise)
}

fn shifter(lines: Items<ShiftLine>) -> PyResult<Shifter> {
    Shifter::from_lines(unwrapped(lines)).map_err(raise)
}

fn unwrapped(lines: Items<ShiftLine>) -> Vec<shift_line::ShiftLine> {
    lines.0.into_iter().map(|line| line.0).collect()
}
