//! Routes.

use laneplan::lanelet_core::Waypoint;
use pyo3::prelude::*;

use crate::convert::arrays::{self, Array};
use crate::convert::sequences::Numbers;

/// A way across a map.
#[pyclass(frozen, module = "laneplan")]
pub(crate) struct Route(pub laneplan::Route);

#[pymethods]
impl Route {
    /// The ids of its lanelets: one list, and one more for each lane change.
    #[getter]
    fn legs(&self) -> Vec<Vec<i64>> {
        let ids = |leg: &laneplan::Route| leg.steps().iter().map(|step| step.lane.id).collect();
        self.0.legs().iter().map(ids).collect()
    }

    /// The reference line of each leg, as rows of x, y, yaw, curvature and station.
    #[getter]
    fn lines<'py>(&self, py: Python<'py>) -> PyResult<Vec<Array<'py>>> {
        self.0.legs().iter().map(|leg| arrays::of_path(py, leg.reference_line())).collect()
    }

    /// The station of the start.
    #[getter]
    fn start(&self) -> f64 {
        self.0.start()
    }

    /// The station of the goal.
    #[getter]
    fn goal(&self) -> f64 {
        self.0.legs().last().unwrap_or(&self.0).goal()
    }

    /// In metres.
    #[getter]
    pub(crate) fn length(&self) -> f64 {
        self.goal() - self.start()
    }

    fn __repr__(&self) -> String {
        format!("<Route: {:.1} m through {:?}>", self.length(), self.legs())
    }
}

pub(crate) fn waypoint(pose: Numbers<3>, height: Option<f64>) -> Waypoint {
    match height {
        Some(height) => Waypoint::at_height(pose.pose(), height),
        None => pose.pose().into(),
    }
}
