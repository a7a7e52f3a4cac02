//! One way that an object may move.

use pyo3::prelude::*;

use crate::convert::arrays::{self, Array};
use crate::convert::sequences::Rows;

/// One way that an object may move: the poses of its centre from now on, `time_step` seconds apart.
#[pyclass(frozen, module = "laneplan")]
pub(crate) struct Prediction(pub laneplan::Prediction);

#[pymethods]
impl Prediction {
    #[new]
    pub(crate) fn new(probability: f64, time_step: f64, poses: Rows) -> PyResult<Self> {
        Ok(Self(laneplan::Prediction::new(probability, time_step, poses.poses()?)))
    }

    /// How likely it is, from 0 to 1.
    #[getter]
    fn probability(&self) -> f64 {
        self.0.probability
    }

    /// Seconds between poses.
    #[getter]
    fn time_step(&self) -> f64 {
        self.0.time_step
    }

    /// Rows of x, y and yaw.
    #[getter]
    fn poses<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        arrays::of_poses(py, &self.0.poses)
    }

    fn __repr__(&self) -> String {
        let laneplan::Prediction { probability, time_step, poses, .. } = &self.0;
        format!(
            "<Prediction: probability {probability}, {} poses {time_step} s apart>",
            poses.len()
        )
    }
}
