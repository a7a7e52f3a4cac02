//! `laneplan run`: one drive, and everything that is written about it.

use std::fs;
use std::path::Path;
use std::time::Instant;

use laneplan::Map;
use laneplan_sim::{Scenario, Simulation};

use crate::args::RunOptions;
use crate::failure::{Failure, InFile};
use crate::html::Replay;
use crate::log::Log;
use crate::summary::Summary;
use crate::{load, svg};

pub(crate) fn from_file(path: &Path, options: &RunOptions) -> Result<String, Failure> {
    let (scenario, map_path) = load::scenario(path)?;
    let loaded = load::map(&map_path)?;
    let note = match loaded.warnings.len() {
        0 => String::new(),
        count => format!(
            "map        {count} warnings: `laneplan map {}` lists them\n",
            map_path.display()
        ),
    };
    Ok(drive(path, &loaded.map, scenario, options)? + &note)
}

/// Drives the scenario called `name`, writes what `options` asks for, and returns the summary.
pub(crate) fn drive(
    name: &Path,
    map: &Map,
    mut scenario: Scenario,
    options: &RunOptions,
) -> Result<String, Failure> {
    if let Some(path) = &options.params {
        scenario.params = load::params(path, &scenario.params)?;
    }
    let mut simulation = Simulation::new(map, &scenario).in_file(name)?;
    let route = simulation.planner().route().clone();
    let mut log = options.json.as_deref().map(Log::create).transpose()?;
    let mut replay = options.html.as_deref().map(|path| (path, Replay::new(&scenario, &route)));
    let mut summary = Summary::new(&scenario);
    let epoch = Instant::now();
    while let Some(cycle) = simulation.step_timed(|| epoch.elapsed().as_secs_f64()).in_file(name)? {
        summary.add(&cycle);
        log.as_mut().map(|log| log.add(&cycle, &scenario)).transpose()?;
        replay.iter_mut().for_each(|(_, replay)| replay.add(&cycle));
    }
    log.map(Log::finish).transpose()?;
    let outcome = summary.outcome(simulation.has_arrived());
    if let Some(path) = &options.svg {
        fs::write(path, svg::drive(map, &route, &scenario, &summary.states, &outcome))
            .in_file(path)?;
    }
    if let Some((path, replay)) = replay {
        let title = name.file_stem().unwrap_or_default().to_string_lossy();
        fs::write(path, replay.page(&title, &outcome, map)).in_file(path)?;
    }
    Ok(summary.text(&outcome))
}
