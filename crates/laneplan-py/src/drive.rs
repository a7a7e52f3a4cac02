//! Whole drives, of either format.

use std::time::Instant;

use laneplan::{Pose, StopReason};
use laneplan_report::{Drive, Summary, Views};
use laneplan_sim::Outcome;
use laneplan_sim::files::ScenarioFile;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::convert::names::Name;
use crate::convert::{arrays, tree};
use crate::error::raise;
use crate::interrupt::Interrupt;
use crate::map::Map;

/// The paths of the map and the vehicle file that a scenario names.
#[pyfunction]
pub(crate) fn scenario_paths(content: &[u8]) -> PyResult<(String, Option<String>)> {
    ScenarioFile::read(content).map(|file| (file.map, file.vehicle)).map_err(raise)
}

/// A scenario with its map. `params` is the text of a parameter file.
#[pyclass(frozen, module = "laneplan._laneplan")]
pub(crate) struct Case {
    case: laneplan_report::Case,
    /// What could not be used of its files.
    warnings: Vec<String>,
}

/// What is kept of the cycles of a drive, and how it ended.
struct Driven {
    rows: Vec<[f64; 5]>,
    stop_reason: Option<StopReason>,
    refusals: Vec<String>,
    outcome: Outcome,
    summary: Result<Summary, laneplan_report::Error>,
}

#[pymethods]
impl Case {
    #[staticmethod]
    fn scenario(content: &[u8], map: &Map, vehicle: Option<&[u8]>, params: &str) -> PyResult<Self> {
        let mut scenario = ScenarioFile::read(content).map_err(raise)?.scenario;
        if let Some(vehicle) = vehicle {
            scenario.vehicle = laneplan_files::read_vehicle(vehicle).map_err(raise)?;
        }
        scenario.params = tree::params_over(params, &scenario.params)?;
        let warnings = map.loaded.all_warnings().map(|warning| warning.to_string()).collect();
        Ok(Self { case: laneplan_report::Case::on_file(&map.loaded, scenario), warnings })
    }

    #[staticmethod]
    fn commonroad(py: Python<'_>, content: &[u8], params: &str) -> PyResult<Self> {
        let mut loaded = py.detach(|| laneplan_commonroad::read(content)).map_err(raise)?;
        loaded.scenario.params = tree::params_over(params, &loaded.scenario.params)?;
        Ok(Self { warnings: loaded.warnings.clone(), case: loaded.into() })
    }

    /// Drives it, and gives the fields of Python's `Drive`.
    fn drive<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let driven = py.detach(|| drive(self.case.clone(), Views::default()))?;
        let outcome = driven.outcome;
        let solution = driven.summary.ok().and_then(|summary| summary.solution);
        let warnings =
            [self.warnings.clone(), self.case.scenario.warnings(), driven.refusals].concat();
        let fields = PyDict::new(py);
        fields.set_item("_states", arrays::of_rows(py, driven.rows)?)?;
        fields.set_item("outcome", outcome.to_string())?;
        fields.set_item("arrived", outcome.arrived)?;
        fields.set_item("collision", outcome.collision.map(|first| (first.time, first.object)))?;
        fields.set_item("left_road_at", outcome.left_road_at)?;
        fields.set_item("error", outcome.error)?;
        fields.set_item("stop_reason", driven.stop_reason.map(Name))?;
        fields.set_item("_warnings", warnings)?;
        fields.set_item("solution", solution)?;
        Ok(fields)
    }

    /// Drives it, and gives the page of its replay.
    fn replay(&self, py: Python<'_>, title: String) -> PyResult<Vec<u8>> {
        let mut case = self.case.clone();
        case.title = title;
        py.detach(|| {
            let mut page = Vec::new();
            let mut views = Views::default();
            views.html = Some(&mut page);
            drive(case, views)?.summary.map_err(raise)?;
            Ok(page)
        })
    }
}

fn drive(case: laneplan_report::Case, views: Views<'_>) -> PyResult<Driven> {
    let mut drive = Drive::start(case, views).map_err(raise)?;
    let mut rows = Vec::new();
    let mut stop_reason = None;
    let mut refusals = Vec::new();
    let mut interrupt = Interrupt::new();
    let epoch = Instant::now();
    while let Some(cycle) = drive.step(|| epoch.elapsed().as_secs_f64()).map_err(raise)? {
        let Pose { x, y, yaw, .. } = cycle.state.pose;
        rows.push([cycle.time, x, y, yaw, cycle.state.speed]);
        stop_reason = cycle.plan.trajectory.stop.map(|stop| stop.reason);
        refusals.extend(cycle.refused_goal.map(|error| format!("a new goal was refused: {error}")));
        interrupt.check()?;
    }
    Ok(Driven { rows, stop_reason, refusals, outcome: drive.outcome(), summary: drive.finish() })
}
