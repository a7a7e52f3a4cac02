//! Fitting a path to waypoints, and the elastic band.

use laneplan::elastic_band;
use pyo3::prelude::*;

use crate::convert::sequences::Rows;
use crate::convert::tree::{self, Tree};
use crate::error::raise;
use crate::stages::misuse::Misuse;
use crate::stages::path::{Path, PathLike};

/// A smooth path that the vehicle can steer, within `max_distance` metres of rough rows of (x, y).
#[pyfunction]
#[pyo3(signature = (waypoints, max_distance, vehicle = None))]
pub(crate) fn fit(
    py: Python<'_>,
    waypoints: Rows,
    max_distance: f64,
    vehicle: Tree<'_, '_>,
) -> PyResult<Path> {
    let waypoints = waypoints.points()?;
    let vehicle = tree::read(vehicle)?;
    py.detach(|| elastic_band::fit(&waypoints, &vehicle, max_distance)).map(Path).map_err(raise)
}

/// The smoothing stage. It reads the `elastic_band` section of `params`, and remembers its last result.
#[pyclass(module = "laneplan.stages")]
pub(crate) struct ElasticBand(elastic_band::ElasticBand);

#[pymethods]
impl ElasticBand {
    #[new]
    #[pyo3(signature = (params = None))]
    fn new(params: Tree<'_, '_>) -> PyResult<Self> {
        elastic_band::ElasticBand::new(tree::params(params)?.elastic_band).map(Self).map_err(raise)
    }

    /// Smooths the first `num_points` of `path`. Its start stays, and so does its end if that is a goal.
    fn plan(&mut self, py: Python<'_>, path: PathLike) -> PyResult<Smoothed> {
        py.detach(|| self.0.plan(&path.0)).map(Smoothed).map_err(raise)
    }

    /// Smooths all of `path`. It starts afresh, and leaves no memory.
    fn plan_whole(&mut self, py: Python<'_>, path: PathLike) -> PyResult<Smoothed> {
        py.detach(|| self.0.plan_whole(&path.0)).map(Smoothed).map_err(raise)
    }

    /// Forgets the last result.
    fn reset(&mut self) {
        self.0.reset();
    }
}

/// What the elastic band gives.
#[pyclass(frozen, module = "laneplan.stages")]
pub(crate) struct Smoothed(elastic_band::Output);

#[pymethods]
impl Smoothed {
    /// The whole path.
    #[getter]
    fn path(&self) -> Path {
        Path(self.0.path.clone())
    }

    /// False if the solver's result was refused, so that the path has the input's shape.
    #[getter]
    fn is_smoothed(&self) -> bool {
        self.0.is_smoothed
    }

    /// The station up to which it is smoothed. Beyond that it joins the input.
    #[getter]
    fn smoothed_until(&self) -> f64 {
        self.0.smoothed_until
    }

    /// Set where the input is too rough for the band, and needs `fit` first.
    #[getter]
    fn misuse(&self) -> Option<Misuse> {
        self.0.misuse.map(Misuse)
    }

    fn __repr__(&self) -> String {
        let misuse = self.0.misuse.map(|misuse| format!(", but {misuse}")).unwrap_or_default();
        format!("<Smoothed: until {:.1} m{misuse}>", self.0.smoothed_until)
    }
}
