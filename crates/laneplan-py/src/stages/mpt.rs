//! Making a path steerable, with the whole body inside its bounds.

use laneplan::{ObjectId, Vehicle, mpt, path_core};
use pyo3::prelude::*;

use crate::convert::sequences::Numbers;
use crate::convert::tree::{self, Tree};
use crate::error::raise;
use crate::stages::bounds::BoundsLike;
use crate::stages::failure::Failure;
use crate::stages::misuse::Misuse;
use crate::stages::path::{Path, PathLike};
use crate::values::object::Objects;
use crate::values::state;

/// Model predictive trajectory. It reads the `mpt` section of `params`, and remembers its last result.
///
/// `bounds` is a left and a right one: two distances from the path, or two arrays of (x, y) that run its way.
/// `station` is roughly the vehicle's, for a path that passes it more than once.
#[pyclass(module = "laneplan.stages")]
pub(crate) struct Mpt {
    stage: mpt::Mpt,
    vehicle: Vehicle,
    params: mpt::Params,
}

#[pymethods]
impl Mpt {
    #[new]
    #[pyo3(signature = (vehicle = None, params = None))]
    fn new(vehicle: Tree<'_, '_>, params: Tree<'_, '_>) -> PyResult<Self> {
        let vehicle = tree::read(vehicle)?;
        let params = tree::params(params)?.mpt;
        Ok(Self { stage: mpt::Mpt::new(vehicle, params.clone()).map_err(raise)?, vehicle, params })
    }

    /// Optimises the stretch ahead of the vehicle, and goes on from the last cycle's. A place has to keep
    /// its station from cycle to cycle: call `reset` before a path that starts elsewhere.
    #[pyo3(signature = (
        time, pose, speed, path, bounds, objects = Objects::default(), *, steering_angle = None, station = None,
    ))]
    fn plan(
        &mut self,
        py: Python<'_>,
        time: f64,
        pose: Numbers<3>,
        speed: f64,
        path: PathLike,
        bounds: BoundsLike,
        objects: Objects,
        steering_angle: Option<f64>,
        station: Option<f64>,
    ) -> PyResult<Optimised> {
        let state = state::measured(pose, speed, None, steering_angle);
        let bounds = bounds.beside(&path.0)?;
        let objects = objects.cloned();
        let mut input = mpt::Input::new(time, state, &path.0, &bounds).with_objects(&objects);
        input.station = station;
        py.detach(|| self.stage.plan(&input)).map(Optimised::from).map_err(raise)
    }

    /// Optimises and checks all of the path from the vehicle on, with no memory of other calls.
    #[pyo3(signature = (
        pose, speed, path, bounds, objects = Objects::default(), *, steering_angle = None, station = None,
    ))]
    fn plan_whole(
        &self,
        py: Python<'_>,
        pose: Numbers<3>,
        speed: f64,
        path: PathLike,
        bounds: BoundsLike,
        objects: Objects,
        steering_angle: Option<f64>,
        station: Option<f64>,
    ) -> PyResult<Optimised> {
        let state = state::measured(pose, speed, None, steering_angle);
        let bounds = bounds.beside(&path.0)?;
        let objects = objects.cloned();
        let mut input = mpt::Input::new(0.0, state, &path.0, &bounds).with_objects(&objects);
        input.station = station;
        let whole = py.detach(|| mpt::plan_whole(&input, &self.vehicle, &self.params));
        whole.map(Optimised::from).map_err(raise)
    }

    /// Forgets the last result and the time, so that the next cycle starts from the vehicle's pose.
    fn reset(&mut self) {
        self.stage.reset();
    }
}

/// What MPT gives.
#[pyclass(frozen, module = "laneplan.stages")]
pub(crate) struct Optimised {
    path: path_core::Path,
    /// The station up to which the path is optimised and checked. Beyond that it joins the input.
    #[pyo3(get)]
    checked_until: f64,
    failure: Option<mpt::Failure>,
    /// The ids of the objects that it goes round.
    #[pyo3(get)]
    passed: Vec<u64>,
    /// From `plan_whole`, the ids of the objects that the body would touch. To stop for them is left to the speeds.
    #[pyo3(get)]
    in_the_way: Option<Vec<u64>>,
    misuse: Option<path_core::Misuse>,
}

#[pymethods]
impl Optimised {
    /// From the vehicle to the input's end, with the input's stops and limits.
    #[getter]
    fn path(&self) -> Path {
        Path(self.path.clone())
    }

    /// The first station at which the path cannot be driven, and why. It has a stop before that.
    #[getter]
    fn failure(&self) -> Option<Failure> {
        self.failure.map(Failure)
    }

    /// How the stage has been called wrongly, as with swapped bounds. The path is then not to be driven.
    #[getter]
    fn misuse(&self) -> Option<Misuse> {
        self.misuse.map(Misuse)
    }

    fn __repr__(&self) -> String {
        let failure = self.failure().map(|failure| failure.__str__());
        let misuse = self.misuse.map(|misuse| misuse.to_string());
        let fault = misuse.or(failure).map(|text| format!(", but {text}"));
        format!("<Optimised: until {:.1} m{}>", self.checked_until, fault.unwrap_or_default())
    }
}

impl From<mpt::Output> for Optimised {
    fn from(output: mpt::Output) -> Self {
        Self {
            path: output.path,
            checked_until: output.optimised_until,
            failure: output.failure,
            passed: numbers(&output.passed),
            in_the_way: None,
            misuse: output.misuse,
        }
    }
}

impl From<mpt::WholePath> for Optimised {
    fn from(whole: mpt::WholePath) -> Self {
        Self {
            path: whole.path,
            checked_until: whole.checked_until,
            failure: whole.failure,
            passed: numbers(&whole.passed),
            in_the_way: Some(numbers(&whole.in_the_way)),
            misuse: whole.misuse,
        }
    }
}

fn numbers(ids: &[ObjectId]) -> Vec<u64> {
    ids.iter().map(|id| id.0).collect()
}
