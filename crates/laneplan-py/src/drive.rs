//! Whole drives, of either format.

use laneplan_commonroad::Solution;
use laneplan_sim::files::ScenarioFile;
use laneplan_sim::{Outcome, Scenario, Simulation, Witness};
use pyo3::prelude::*;

use crate::convert::{self, Table, Tree, raise, table, word};
use crate::map::Map;

/// How a drive went.
#[pyclass(frozen, module = "laneplan")]
pub(crate) struct Drive {
    rows: Vec<[f64; 5]>,
    outcome: Outcome,
    /// What the nearest stop was for at the end.
    #[pyo3(get)]
    stop_reason: Option<String>,
    /// What could not be used, or is probably not meant.
    #[pyo3(get)]
    warnings: Vec<String>,
    /// For a CommonRoad scenario, the text of its solution file.
    #[pyo3(get)]
    solution: Option<String>,
}

#[pymethods]
impl Drive {
    /// Whether it reached its goal, whatever happened on the way.
    #[getter]
    fn arrived(&self) -> bool {
        self.outcome.arrived
    }

    /// In words: a collision, leaving the road, an error, and whether the goal was reached.
    #[getter]
    fn outcome(&self) -> String {
        self.outcome.to_string()
    }

    /// The time of the first contact, and the name of its object.
    #[getter]
    fn collision(&self) -> Option<(f64, String)> {
        self.outcome.collision.as_ref().map(|collision| (collision.time, collision.object.clone()))
    }

    /// The time at which the body first left the road.
    #[getter]
    fn left_road_at(&self) -> Option<f64> {
        self.outcome.left_road_at
    }

    /// What ended it early. `run` raises that, and the exception has the drive as its `drive`.
    #[getter]
    fn error(&self) -> Option<String> {
        self.outcome.error.clone()
    }

    /// One row for each cycle: time, x, y, yaw and speed.
    #[getter]
    fn states<'py>(&self, py: Python<'py>) -> Table<'py> {
        table(py, &self.rows)
    }
}

/// The paths of the map and the vehicle file that a scenario names.
#[pyfunction]
pub(crate) fn scenario_paths(content: &[u8]) -> PyResult<(String, Option<String>)> {
    ScenarioFile::read(content).map(|file| (file.map, file.vehicle)).map_err(raise)
}

#[pyfunction]
pub(crate) fn run_scenario(
    py: Python<'_>,
    content: &[u8],
    map: &Map,
    vehicle: Option<&[u8]>,
    params: Tree<'_, '_>,
) -> PyResult<Drive> {
    let mut scenario = ScenarioFile::read(content).map_err(raise)?.scenario;
    scenario.vehicle =
        vehicle.map_or(Ok(scenario.vehicle), laneplan_files::read_vehicle).map_err(raise)?;
    scenario.params = convert::params(params, &scenario.params)?;
    let loaded = &map.loaded;
    let route = scenario.find_route(&loaded.map).ok();
    let on_route = loaded.all_warnings().filter_map(|warning| warning.on(route.as_ref()?));
    let warnings = on_route
        .map(|warning| format!("on the route, {warning}"))
        .chain(map.warnings.clone())
        .collect();
    let witness = Witness::new(&loaded.map);
    raised(py, py.detach(|| drive(&loaded.map, &scenario, witness, None, warnings)).map_err(raise)?)
}

#[pyfunction]
pub(crate) fn run_commonroad(
    py: Python<'_>,
    content: &[u8],
    params: Tree<'_, '_>,
) -> PyResult<Drive> {
    let mut loaded = py.detach(|| laneplan_commonroad::read(content)).map_err(raise)?;
    loaded.scenario.params = convert::params(params, &loaded.scenario.params)?;
    let witness = loaded.witness();
    let solution = Some(Solution::new(&loaded.problem));
    let drive =
        py.detach(|| drive(&loaded.map, &loaded.scenario, witness, solution, loaded.warnings));
    raised(py, drive.map_err(raise)?)
}

/// `drive`, or the error that ended it, which carries it.
fn raised(py: Python<'_>, drive: Drive) -> PyResult<Drive> {
    let Some(cause) = drive.error() else { return Ok(drive) };
    let error = raise(cause);
    error.value(py).setattr("drive", drive)?;
    Err(error)
}

fn drive(
    map: &laneplan::Map,
    scenario: &Scenario,
    mut witness: Witness,
    mut solution: Option<Solution>,
    mut warnings: Vec<String>,
) -> Result<Drive, laneplan_sim::Error> {
    let (mut simulation, mut rows, mut stop) = (Simulation::new(map, scenario)?, Vec::new(), None);
    warnings.extend(scenario.warnings());
    let mut error = None;
    while !solution.as_ref().is_some_and(Solution::is_solved) {
        let cycle = match simulation.step() {
            Ok(Some(cycle)) => cycle,
            end => {
                error = end.err().map(|cause| cause.to_string());
                break;
            }
        };
        witness.add(&cycle, &simulation);
        rows.push([
            cycle.time,
            cycle.state.pose.x,
            cycle.state.pose.y,
            cycle.state.pose.yaw,
            cycle.state.speed,
        ]);
        warnings.extend(
            cycle.refused_goal.iter().map(|error| format!("a new goal was refused: {error}")),
        );
        solution.iter_mut().for_each(|solution| solution.add(&cycle));
        stop = cycle.plan.trajectory.stop;
    }
    let has_arrived = solution.as_ref().map_or(simulation.has_arrived(), Solution::is_solved);
    Ok(Drive {
        rows,
        outcome: witness.outcome(has_arrived, error),
        stop_reason: stop.map(|stop| word(yaml_serde::to_value(stop.reason))),
        warnings,
        solution: solution.as_ref().map(Solution::to_xml),
    })
}
