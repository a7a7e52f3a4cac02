//! Maps, and their lanelets.

use laneplan::lanelet_core::{self, LaneletKind};
use laneplan::lanelet_osm;
use laneplan_files::name_of;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::convert::arrays::{self, Array};
use crate::convert::names::Name;
use crate::convert::sequences::{Items, Numbers};
use crate::convert::tree::{self, Tree};
use crate::error::raise;
use crate::route::{Route, waypoint};

/// A Lanelet2 map, from the bytes of its OSM files and of its projector file. `load_map` opens them.
#[pyclass(frozen, module = "laneplan")]
pub(crate) struct Map {
    pub loaded: lanelet_osm::Loaded,
}

#[pymethods]
impl Map {
    #[new]
    #[pyo3(signature = (tiles, projector = None))]
    fn new(
        py: Python<'_>,
        tiles: Items<PyBackedBytes>,
        projector: Option<&[u8]>,
    ) -> PyResult<Self> {
        let projection =
            projector.map(laneplan_files::read_projection).transpose().map_err(raise)?;
        let tiles: Vec<&[u8]> = tiles.0.iter().map(AsRef::as_ref).collect();
        let loaded = py.detach(|| match tiles[..] {
            [only] => lanelet_osm::read(only, projection.as_ref()),
            _ => lanelet_osm::read_tiles(&tiles, projection.as_ref()),
        });
        Ok(Self { loaded: loaded.map_err(raise)? })
    }

    /// What was left out of it, or is not obeyed.
    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.loaded.all_warnings().map(ToString::to_string).collect()
    }

    /// Every lanelet, in order of id.
    #[getter]
    fn lanelets(&self) -> Vec<Lanelet> {
        self.loaded.map.lanelets().iter().cloned().map(Lanelet).collect()
    }

    /// The route between two poses of the rear axle, each (x, y, yaw): the shortest, or that through the
    /// ids `lanelets`. The height of the road at an end tells a bridge from the road below it.
    #[pyo3(signature = (start, goal, params = None, *, lanelets = None, start_height = None, goal_height = None))]
    fn route(
        &self,
        py: Python<'_>,
        start: Numbers<3>,
        goal: Numbers<3>,
        params: Tree<'_, '_>,
        lanelets: Option<Items<i64>>,
        start_height: Option<f64>,
        goal_height: Option<f64>,
    ) -> PyResult<Route> {
        let map = &self.loaded.map;
        let start = waypoint(start, start_height);
        let goal = waypoint(goal, goal_height);
        let params = tree::params(params)?.route;
        let route = py.detach(|| match lanelets {
            Some(ids) => laneplan::Route::through(map, &ids.0, start, goal, &params),
            None => laneplan::Route::shortest(map, start, goal, &params),
        });
        route.map(Route).map_err(raise)
    }

    fn __repr__(&self) -> String {
        format!("<Map: {} lanelets>", self.loaded.map.lanelets().len())
    }
}

/// A stretch of one lane, between a left and a right bound.
#[pyclass(frozen, module = "laneplan")]
pub(crate) struct Lanelet(lanelet_core::Lanelet);

#[pymethods]
impl Lanelet {
    /// Unique among the map's lanelets.
    #[getter]
    fn id(&self) -> i64 {
        self.0.id
    }

    /// What it is for.
    #[getter]
    fn kind(&self) -> Name<LaneletKind> {
        Name(self.0.kind)
    }

    /// The x and y of its left bound, in driving order.
    #[getter]
    fn left<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        arrays::of_points(py, self.0.left.xy())
    }

    /// Likewise of its right bound.
    #[getter]
    fn right<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        arrays::of_points(py, self.0.right.xy())
    }

    /// The x and y along its left bound and back along its right.
    #[getter]
    fn outline<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        arrays::of_points(py, self.0.outline())
    }

    /// In m/s, where it is known.
    #[getter]
    fn speed_limit(&self) -> Option<f64> {
        self.0.speed_limit
    }

    /// The ids of the regulatory elements that apply to it, lights included.
    #[getter]
    fn regulatory_elements(&self) -> Vec<i64> {
        self.0.regulatory_elements.clone()
    }

    fn __repr__(&self) -> String {
        format!("<Lanelet {}: {}>", self.0.id, name_of(self.0.kind).to_lowercase())
    }
}
