//! The planner's calls.

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use laneplan::{Input, Light, MoveId, ObjectId};
use laneplan_recording::Recorder;
use laneplan_sim::LightScript;
use pyo3::prelude::*;

use crate::convert::sequences::{Items, Numbers};
use crate::convert::tree::{self, Tree};
use crate::cycle::plan::Plan;
use crate::cycle::request::Request;
use crate::error::{raise, raise_planner};
use crate::map::Map;
use crate::route::{Route, waypoint};
use crate::values::object::Objects;
use crate::values::state;

/// The whole planner. `vehicle` and `params` are dicts with the keys of a scenario file's. With `record`,
/// it writes every call to that file, for `laneplan replay`.
#[pyclass(module = "laneplan")]
pub(crate) struct Planner {
    recorder: Recorder<File>,
    is_recorded: bool,
}

#[pymethods]
impl Planner {
    #[new]
    #[pyo3(signature = (map, route, vehicle = None, params = None, *, record = None))]
    fn new(
        py: Python<'_>,
        map: &Map,
        route: &Route,
        vehicle: Tree<'_, '_>,
        params: Tree<'_, '_>,
        record: Option<PathBuf>,
    ) -> PyResult<Self> {
        let map = &map.loaded.map;
        let vehicle = tree::read(vehicle)?;
        let params = tree::params(params)?;
        py.detach(|| {
            // Made first in any case, so that bad input leaves an earlier recording as it is.
            let planner =
                laneplan::Planner::new(map, &route.0, vehicle, params.clone()).map_err(raise)?;
            let recorder = match &record {
                Some(path) => {
                    Recorder::new(map, &route.0, vehicle, params, create(path)?).map_err(raise)?
                }
                None => planner.into(),
            };
            Ok(Self { recorder, is_recorded: record.is_some() })
        })
    }

    /// Plans one cycle for a rear axle at `pose`, while other threads run.
    ///
    /// `lights` maps ids to states such as "red" or "red+left". `approved` approves whichever move waits,
    /// and `approved_move` only that with this id. `acceleration` and `steering_angle` are measured.
    /// `sensor_range` is in metres. `in_control` says whether the vehicle follows the plans. With `lenient`,
    /// a malformed object, light or request is listed in `Plan.input_errors`, and raises nothing.
    /// A light's state that is no colour still raises.
    #[pyo3(signature = (
        time, pose, speed, objects = Objects::default(), lights = BTreeMap::new(), approved = false, *,
        acceleration = None, steering_angle = None, requests = Items::default(), sensor_range = None,
        approved_move = None, in_control = true, lenient = false,
    ))]
    fn plan(
        &mut self,
        py: Python<'_>,
        time: f64,
        pose: Numbers<3>,
        speed: f64,
        objects: Objects,
        lights: BTreeMap<i64, String>,
        approved: bool,
        acceleration: Option<f64>,
        steering_angle: Option<f64>,
        requests: Items<Py<Request>>,
        sensor_range: Option<f64>,
        approved_move: Option<u64>,
        in_control: bool,
        lenient: bool,
    ) -> PyResult<Plan> {
        let objects = objects.cloned();
        let lights: Vec<Light> =
            lights.iter().map(|(&id, state)| light(id, state)).collect::<PyResult<_>>()?;
        let requests: Vec<_> = requests.0.iter().map(|request| request.get().0).collect();
        let mut input =
            Input::new(time, state::measured(pose, speed, acceleration, steering_angle))
                .with_objects(&objects)
                .with_lights(&lights)
                .with_requests(&requests)
                .with_approval(approved)
                .with_control(in_control);
        input.sensor_range = sensor_range;
        input.approved_move = approved_move.map(MoveId);
        input.is_lenient = lenient;
        py.detach(|| self.recorder.plan(&input)).map(Plan).map_err(raise_planner)
    }

    /// Drives to `goal` from the next cycle on. If it cannot be reached, the old route stays.
    #[pyo3(signature = (goal, *, height = None))]
    fn set_goal(&mut self, py: Python<'_>, goal: Numbers<3>, height: Option<f64>) -> PyResult<()> {
        py.detach(|| self.recorder.set_goal(waypoint(goal, height))).map_err(raise_planner)
    }

    /// Drives `route` from the next cycle on. If the vehicle is not on it, the old route stays.
    fn set_route(&mut self, py: Python<'_>, route: &Route) -> PyResult<()> {
        py.detach(|| self.recorder.set_route(&route.0)).map_err(raise_planner)
    }

    /// Finds a route from the vehicle's real `pose` to the same goal, as after an `OffRouteError`.
    #[pyo3(signature = (pose, *, height = None))]
    fn reroute(&mut self, py: Python<'_>, pose: Numbers<3>, height: Option<f64>) -> PyResult<()> {
        py.detach(|| self.recorder.reroute(waypoint(pose, height))).map_err(raise_planner)
    }

    /// Plans with the keys of `params` from the next cycle on. The others keep their values.
    fn set_params(&mut self, py: Python<'_>, params: &Bound<'_, PyAny>) -> PyResult<()> {
        let params = tree::params_over(&tree::params_text(Some(params))?, self.recorder.params())?;
        py.detach(|| self.recorder.set_params(params)).map_err(raise)
    }

    /// Forgets everything from earlier cycles, the time included.
    fn reset(&mut self) {
        self.recorder.reset();
    }

    /// Gives the object `id` a name in the recording, from the next cycle on.
    fn name_object(&mut self, id: u64, name: &str) {
        self.recorder.name_object(ObjectId(id), name);
    }

    /// A copy of all parameters in force.
    #[getter]
    fn params<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        Ok(pythonize::pythonize(py, self.recorder.params())?)
    }

    /// The route that it drives.
    #[getter]
    fn route(&self) -> Route {
        Route(self.recorder.route().clone())
    }

    /// Why the recording has ended. The planning goes on without it.
    #[getter]
    fn recording_error(&self) -> Option<String> {
        if !self.is_recorded {
            return None;
        }
        self.recorder.failure().map(ToString::to_string)
    }

    fn __repr__(&self) -> String {
        format!("<Planner: on a route of {:.1} m>", self.route().length())
    }
}

fn light(id: i64, state: &str) -> PyResult<Light> {
    LightScript::new(id, &[(0.0, state)]).at(0.0).ok_or_else(|| {
        raise(format!("light {id}: the state `{state:.40}` is not red, amber, green or unknown"))
    })
}

fn create(path: &Path) -> io::Result<File> {
    File::create(path)
        .map_err(|cause| io::Error::new(cause.kind(), format!("{}: {cause}", path.display())))
}
