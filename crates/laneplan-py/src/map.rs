//! Maps and routes.

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::convert::{self, Tree, Triple, pose, raise};

/// A Lanelet2 map, from the bytes of its OSM files. `load_map` opens them.
#[pyclass(frozen, module = "laneplan")]
pub(crate) struct Map {
    pub loaded: laneplan::lanelet_osm::Loaded,
    /// What was left out of it, or is not obeyed.
    #[pyo3(get)]
    pub warnings: Vec<String>,
}

#[pymethods]
impl Map {
    #[new]
    #[pyo3(signature = (tiles, projector = None))]
    fn new(py: Python<'_>, tiles: Vec<PyBackedBytes>, projector: Option<&[u8]>) -> PyResult<Self> {
        let projection =
            projector.map(laneplan_files::read_projection).transpose().map_err(raise)?;
        let tiles: Vec<&[u8]> = tiles.iter().map(AsRef::as_ref).collect();
        let loaded = py.detach(|| match tiles[..] {
            [only] => laneplan::lanelet_osm::read(only, projection.as_ref()),
            _ => laneplan::lanelet_osm::read_tiles(&tiles, projection.as_ref()),
        });
        let loaded = loaded.map_err(raise)?;
        Ok(Self { warnings: loaded.all_warnings().map(ToString::to_string).collect(), loaded })
    }

    /// The shortest route between two poses of the rear axle, each (x, y, yaw).
    #[pyo3(signature = (start, goal, params = None))]
    fn route(
        &self,
        py: Python<'_>,
        start: Triple,
        goal: Triple,
        params: Tree<'_, '_>,
    ) -> PyResult<Route> {
        let params = convert::params(params, &Default::default())?;
        py.detach(|| {
            laneplan::Route::shortest(&self.loaded.map, pose(start), pose(goal), &params.route)
        })
        .map(Route)
        .map_err(raise)
    }
}

/// A way across a map.
#[pyclass(frozen, module = "laneplan")]
pub(crate) struct Route(pub laneplan::Route);

#[pymethods]
impl Route {
    /// The ids of its lanelets: one list, and one more for each lane change.
    #[getter]
    fn legs(&self) -> Vec<Vec<i64>> {
        self.0
            .legs()
            .iter()
            .map(|leg| leg.steps().iter().map(|step| step.lane.id).collect())
            .collect()
    }

    /// In metres.
    #[getter]
    fn length(&self) -> f64 {
        self.0.legs().last().unwrap_or(&self.0).goal() - self.0.start()
    }
}
