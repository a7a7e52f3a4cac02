//! A change of offset from a path.

use laneplan::shift_line;
use pyo3::prelude::*;

use crate::error::raise;

/// A smooth change from one offset to another, between two stations. Offsets are positive to the left.
#[pyclass(frozen, from_py_object, module = "laneplan")]
#[derive(Clone)]
pub(crate) struct ShiftLine(pub shift_line::ShiftLine);

#[pymethods]
impl ShiftLine {
    #[new]
    fn new(start: f64, end: f64, start_offset: f64, end_offset: f64) -> PyResult<Self> {
        shift_line::ShiftLine::new(start..end, start_offset, end_offset).map(Self).map_err(raise)
    }

    /// The two lines that hold `offset` from `start` to `end`, each `length` metres long.
    #[staticmethod]
    fn out_and_back(start: f64, end: f64, offset: f64, length: f64) -> PyResult<[Self; 2]> {
        let lines = shift_line::ShiftLine::out_and_back(start..end, offset, length);
        Ok(lines.map_err(raise)?.map(Self))
    }

    /// The same line, shaped to keep within a lateral `acceleration` at `speed` with the least jerk.
    fn with_acceleration_limit(&self, speed: f64, acceleration: f64) -> PyResult<Self> {
        self.0.with_acceleration_limit(speed, acceleration).map(Self).map_err(raise)
    }

    /// The highest speed at which it keeps within a lateral `jerk` and `acceleration`.
    fn max_speed(&self, jerk: f64, acceleration: f64) -> PyResult<f64> {
        self.0.max_speed(jerk, acceleration).map_err(raise)
    }

    /// The station where it starts.
    #[getter]
    fn start(&self) -> f64 {
        self.0.start()
    }

    /// The station where it ends.
    #[getter]
    fn end(&self) -> f64 {
        self.0.end()
    }

    /// The offset before it.
    #[getter]
    fn start_offset(&self) -> f64 {
        self.0.from()
    }

    /// The offset after it.
    #[getter]
    fn end_offset(&self) -> f64 {
        self.0.to()
    }

    fn __repr__(&self) -> String {
        let start = format!("{:.2} m at {:.1} m", self.0.from(), self.0.start());
        format!("<ShiftLine: from {start} to {:.2} m at {:.1} m>", self.0.to(), self.0.end())
    }
}
