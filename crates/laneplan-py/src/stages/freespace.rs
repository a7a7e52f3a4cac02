//! A way forwards and backwards among obstacles.

use laneplan::freespace::{self, Outcome, Problem, Search, SearchStatus};
use laneplan::{Gear, Pose};
use laneplan_files::name_of;
use pyo3::prelude::*;

use crate::convert::arrays::{self, Array};
use crate::convert::names::Name;
use crate::convert::sequences::{Items, Numbers, Rows};
use crate::convert::tree::{self, Tree};
use crate::error::raise;
use crate::interrupt::Interrupt;

/// Steps of the search between two looks for Ctrl-C: some milliseconds.
const STEPS_AT_A_TIME: usize = 1000;

/// Searches for a way forwards and backwards between two poses of the rear axle.
///
/// The body touches none of the polygons `obstacles`, and stays in the polygon `area`. Each is rows of (x, y).
/// `params` may have `margin`, `min_margin`, `min_leg_length` and `max_steps`.
#[pyfunction]
#[pyo3(signature = (start, goal, obstacles = Items::default(), *, area = None, vehicle = None, params = None))]
pub(crate) fn search(
    py: Python<'_>,
    start: Numbers<3>,
    goal: Numbers<3>,
    obstacles: Items<Rows>,
    area: Option<Rows>,
    vehicle: Tree<'_, '_>,
    params: Tree<'_, '_>,
) -> PyResult<SearchOutcome> {
    let obstacles = obstacles.0.iter().map(Rows::points).collect::<PyResult<_>>()?;
    let mut problem =
        Problem::new(tree::read(vehicle)?, start.pose(), goal.pose()).with_obstacles(obstacles);
    if let Some(area) = area {
        problem = problem.within(area.points()?);
    }
    let params = tree::read(params)?;
    py.detach(|| {
        let mut search = Search::new(&problem, &params).map_err(raise)?;
        let mut interrupt = Interrupt::new();
        loop {
            if let Some(outcome) = search.advance(STEPS_AT_A_TIME) {
                return Ok(SearchOutcome(outcome.clone()));
            }
            interrupt.check()?;
        }
    })
}

/// How a search has ended.
#[pyclass(frozen, module = "laneplan.stages")]
pub(crate) struct SearchOutcome(Outcome);

#[pymethods]
impl SearchOutcome {
    /// Whether there is a way, and if not, why.
    #[getter]
    fn status(&self) -> Name<SearchStatus> {
        Name(self.0.status())
    }

    /// The way, if one was found.
    #[getter]
    fn way(&self) -> Option<Way> {
        match &self.0 {
            Outcome::Found(way) => Some(Way(way.clone())),
            _ => None,
        }
    }

    fn __repr__(&self) -> String {
        format!("<SearchOutcome: {}>", name_of(self.0.status()))
    }
}

/// From the start to the goal.
#[pyclass(frozen, module = "laneplan.stages")]
pub(crate) struct Way(freespace::Way);

#[pymethods]
impl Way {
    /// With a change of gear between each two. There are none if the start is the goal.
    #[getter]
    fn legs(&self) -> Vec<Leg> {
        self.0.legs.iter().cloned().map(Leg).collect()
    }

    /// The metres that the rear axle drives.
    #[getter]
    fn length(&self) -> f64 {
        self.0.length()
    }

    /// The metres around the body that are free all the way: at most the `margin` that was wished for.
    #[getter]
    fn margin(&self) -> f64 {
        self.0.margin
    }

    fn __repr__(&self) -> String {
        format!("<Way: {:.1} m in {} legs>", self.0.length(), self.0.legs.len())
    }
}

/// Arcs in one gear.
#[pyclass(frozen, module = "laneplan.stages")]
pub(crate) struct Leg(freespace::Leg);

#[pymethods]
impl Leg {
    /// Which way it is driven.
    #[getter]
    fn gear(&self) -> Name<Gear> {
        Name(self.0.gear())
    }

    /// In metres.
    #[getter]
    fn length(&self) -> f64 {
        self.0.length()
    }

    /// Rows of x, y, yaw, curvature and the distance from its start, at most `spacing` metres apart.
    #[pyo3(signature = (spacing = 0.1))]
    fn points<'py>(&self, py: Python<'py>, spacing: f64) -> PyResult<Array<'py>> {
        let rows = self.0.points(spacing).into_iter().map(|point| {
            let Pose { x, y, yaw, .. } = point.pose;
            [x, y, yaw, point.curvature, point.distance]
        });
        arrays::of_rows(py, rows)
    }

    fn __repr__(&self) -> String {
        format!("<Leg: {:.1} m {}>", self.0.length(), name_of(self.0.gear()))
    }
}
