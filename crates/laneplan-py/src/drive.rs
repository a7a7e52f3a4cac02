//! Whole drives, of either format.

use laneplan_commonroad::Solution;
use laneplan_sim::files::ScenarioFile;
use laneplan_sim::{Scenario, Simulation};
use pyo3::prelude::*;

use crate::convert::{self, Table, Tree, raise, table, word};
use crate::map::Map;

/// How a drive went.
#[pyclass(frozen, module = "laneplan")]
pub(crate) struct Drive {
    rows: Vec<[f64; 5]>,
    /// Whether it reached its goal.
    #[pyo3(get)]
    arrived: bool,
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
    py.detach(|| drive(&map.loaded.map, &scenario, None, map.warnings.clone())).map_err(raise)
}

#[pyfunction]
pub(crate) fn run_commonroad(
    py: Python<'_>,
    content: &[u8],
    params: Tree<'_, '_>,
) -> PyResult<Drive> {
    let mut loaded = py.detach(|| laneplan_commonroad::read(content)).map_err(raise)?;
    loaded.scenario.params = convert::params(params, &loaded.scenario.params)?;
    py.detach(|| {
        drive(&loaded.map, &loaded.scenario, Some(Solution::new(&loaded.problem)), loaded.warnings)
    })
    .map_err(raise)
}

fn drive(
    map: &laneplan::Map,
    scenario: &Scenario,
    mut solution: Option<Solution>,
    mut warnings: Vec<String>,
) -> Result<Drive, laneplan_sim::Error> {
    let (mut simulation, mut rows, mut stop) = (Simulation::new(map, scenario)?, Vec::new(), None);
    warnings.extend(scenario.warnings());
    while !solution.as_ref().is_some_and(Solution::is_solved)
        && let Some(cycle) = simulation.step()?
    {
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
    Ok(Drive {
        rows,
        arrived: solution.as_ref().map_or(simulation.has_arrived(), Solution::is_solved),
        stop_reason: stop.map(|stop| word(yaml_serde::to_value(stop.reason))),
        warnings,
        solution: solution.as_ref().map(Solution::to_xml),
    })
}
