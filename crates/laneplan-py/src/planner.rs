//! One cycle: what goes in, and what comes out.

use std::collections::BTreeMap;

use laneplan::{Input, Light, Prediction, Vector, VehicleState};
use laneplan_sim::LightScript;
use pyo3::prelude::*;
use yaml_serde::{from_value, to_value};

use crate::convert::{self, Table, Tree, Triple, raise, table, value, word};
use crate::map::{Map, Route};
use crate::reason::Reason;

/// A detection. `pose` is its centre's, `velocity` is in the map's frame, and `prediction` is a time
/// step with the poses from now on.
#[pyclass(frozen, module = "laneplan")]
pub(crate) struct Object(laneplan::Object);

#[pymethods]
impl Object {
    #[new]
    #[pyo3(signature = (id, kind, pose, length, width, velocity = (0.0, 0.0), prediction = None, hazard_lights = false, turn_signal = "none"))]
    #[allow(clippy::too_many_arguments, reason = "Python passes them by name")]
    fn new(
        id: u64,
        kind: &str,
        pose: Triple,
        length: f64,
        width: f64,
        velocity: (f64, f64),
        prediction: Option<(f64, Vec<Triple>)>,
        hazard_lights: bool,
        turn_signal: &str,
    ) -> PyResult<Self> {
        let mut object = laneplan::Object::new(
            id,
            from_value(kind.into()).map_err(raise)?,
            convert::pose(pose),
            length,
            width,
        )
        .with_velocity(Vector::new(velocity.0, velocity.1))
        .with_hazard_lights(hazard_lights)
        .with_turn_signal(from_value(turn_signal.into()).map_err(raise)?);
        if let Some((step, poses)) = prediction {
            object = object.with_prediction(Prediction::new(
                1.0,
                step,
                poses.into_iter().map(convert::pose).collect(),
            ));
        }
        Ok(Self(object))
    }
}

/// The whole planner. `vehicle` and `params` are dicts with the keys of a scenario file's.
#[pyclass(module = "laneplan")]
pub(crate) struct Planner(laneplan::Planner);

#[pymethods]
impl Planner {
    #[new]
    #[pyo3(signature = (map, route, vehicle = None, params = None))]
    fn new(
        py: Python<'_>,
        map: &Map,
        route: &Route,
        vehicle: Tree<'_, '_>,
        params: Tree<'_, '_>,
    ) -> PyResult<Self> {
        let vehicle = vehicle.map(|tree| from_value(value(tree)?).map_err(raise)).transpose()?;
        let params = convert::params(params, &Default::default())?;
        py.detach(|| {
            laneplan::Planner::new(&map.loaded.map, &route.0, vehicle.unwrap_or_default(), params)
        })
        .map(Self)
        .map_err(raise)
    }

    /// Plans one cycle for a rear axle at `pose`, while other threads run. `lights` maps ids to states
    /// such as "red" or "red+left".
    #[pyo3(signature = (time, pose, speed, objects = Vec::new(), lights = BTreeMap::new(), approved = false))]
    #[allow(clippy::too_many_arguments, reason = "Python passes them by name")]
    fn plan(
        &mut self,
        py: Python<'_>,
        time: f64,
        pose: Triple,
        speed: f64,
        objects: Vec<Py<Object>>,
        lights: BTreeMap<i64, String>,
        approved: bool,
    ) -> PyResult<Plan> {
        let objects: Vec<laneplan::Object> =
            objects.iter().map(|object| object.get().0.clone()).collect();
        let light = |(id, state): (i64, String)| {
            let light = LightScript::new(id, &[(0.0, &state)]).at(0.0);
            light.ok_or_else(|| {
                raise(format!(
                    "light {id}: the state `{state:.40}` is not red, amber, green or unknown"
                ))
            })
        };
        let lights: Vec<Light> = lights.into_iter().map(light).collect::<PyResult<_>>()?;
        let input = Input::new(time, VehicleState::new(convert::pose(pose), speed))
            .with_objects(&objects)
            .with_lights(&lights)
            .with_approval(approved);
        py.detach(|| self.0.plan(&input)).map(Plan).map_err(raise)
    }

    /// Drives to `goal` from the next cycle on. If it cannot be reached, the old route stays.
    fn set_goal(&mut self, py: Python<'_>, goal: Triple) -> PyResult<()> {
        py.detach(|| self.0.set_goal(convert::pose(goal))).map_err(raise)
    }

    /// Forgets everything from earlier cycles, the time included.
    fn reset(&mut self) {
        self.0.reset();
    }
}

/// The result of one cycle.
#[pyclass(frozen, module = "laneplan")]
pub(crate) struct Plan(laneplan::Plan);

#[pymethods]
impl Plan {
    /// One row for each point: x, y, yaw, speed, time, acceleration and curvature.
    #[getter]
    fn trajectory<'py>(&self, py: Python<'py>) -> Table<'py> {
        let rows = self.0.trajectory.points.iter().map(|p| {
            [p.position.x, p.position.y, p.pose().yaw, p.speed, p.time, p.acceleration, p.curvature]
        });
        table(py, &rows.collect::<Vec<[f64; 7]>>())
    }

    /// What the nearest stop is for.
    #[getter]
    fn stop_reason(&self) -> Option<String> {
        self.0.trajectory.stop.map(|stop| word(to_value(stop.reason)))
    }

    /// "none", "left" or "right".
    #[getter]
    fn turn_signal(&self) -> String {
        word(to_value(self.0.turn_signal))
    }

    /// Whether the driver has to take over.
    #[getter]
    fn takeover_request(&self) -> bool {
        self.0.takeover_request
    }

    /// Whether the hazard lights are on.
    #[getter]
    fn hazard_lights(&self) -> bool {
        self.0.hazard_lights
    }

    /// Everything that now slows, stops or steers the vehicle, nearest first.
    #[getter]
    fn reasons(&self) -> Vec<Reason> {
        self.0.reasons().into_iter().map(Reason).collect()
    }

    /// Whether a lane change has been missed, and there is no other way to the goal.
    #[getter]
    fn needs_new_route(&self) -> bool {
        self.0.needs_new_route
    }

    /// Why each object is or is not passed, by its id.
    #[getter]
    fn verdicts(&self) -> BTreeMap<u64, String> {
        self.0
            .avoidance
            .objects
            .iter()
            .map(|object| (object.id.0, word(to_value(object.verdict))))
            .collect()
    }

    /// What the speeds do about each object, by its id.
    #[getter]
    fn decisions(&self) -> BTreeMap<u64, String> {
        self.0
            .decisions
            .iter()
            .map(|decided| (decided.id.0, word(to_value(decided.decision))))
            .collect()
    }
}
