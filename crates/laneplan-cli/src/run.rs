//! `laneplan run`: one drive, and everything that is written about it.

use std::path::Path;
use std::time::Instant;

use laneplan::lanelet_core::Rule;
use laneplan::lanelet_osm::Projection;
use laneplan::{Map, Planner};
use laneplan_sim::{Scenario, Simulation};

use crate::args::RunOptions;
use crate::failure::{Failure, InFile, printable};
use crate::html::Replay;
use crate::log::Log;
use crate::output::{Claims, Output, commit};
use crate::summary::Summary;
use crate::svg;

/// Warnings shown in the terminal.
const SHOWN_WARNINGS: usize = 10;

pub(crate) fn from_file(
    path: &Path,
    projection: Option<&Projection>,
    options: &RunOptions,
) -> Result<String, Failure> {
    let mut claims = Claims::default();
    let (scenario, map_path) = claims.scenario(path)?;
    let loaded = claims.map(&map_path, projection)?;
    let note = match loaded.warnings.len() {
        0 => String::new(),
        count => {
            printable(&format!(
                "map        {count} warnings: `laneplan map {}` lists them",
                map_path.display()
            )) + "\n"
        }
    };
    Ok(drive(path, &loaded.map, scenario, options, claims, Vec::new())? + &note)
}

/// Drives the scenario called `name`, writes `outputs` and what `options` asks for, and returns the summary.
pub(crate) fn drive(
    name: &Path,
    map: &Map,
    mut scenario: Scenario,
    options: &RunOptions,
    mut claims: Claims,
    mut outputs: Vec<Output>,
) -> Result<String, Failure> {
    if let Some(path) = &options.params {
        scenario.params =
            claims.yaml(path, |bytes| laneplan_files::read_params(bytes, &scenario.params))?;
    }
    let mut warnings = scenario.warnings();
    let mut simulation = Simulation::new(map, &scenario)
        .map_err(|error| {
            warnings
                .iter()
                .take(1)
                .fold(error.to_string(), |error, hint| format!("{error}. Note {hint}"))
        })
        .in_file(name)?;
    let mut log = claims.create_if(options.json.as_deref())?.map(Log::begin).transpose()?;
    let picture = claims.create_if(options.svg.as_deref())?;
    let mut replay =
        claims.create_if(options.html.as_deref())?.map(|page| (page, Replay::new(&scenario, map)));
    let (mut summary, mut routes) =
        (Summary::new(&scenario), vec![simulation.planner().route().clone()]);
    warnings.extend(ignored(simulation.planner(), map));
    let epoch = Instant::now();
    while let Some(cycle) = simulation.step_timed(|| epoch.elapsed().as_secs_f64()).in_file(name)? {
        let route = simulation.planner().route();
        if routes
            .last()
            .is_some_and(|last| (last.goal(), last.steps()) != (route.goal(), route.steps()))
        {
            routes.push(route.clone());
            warnings.extend(ignored(simulation.planner(), map));
        }
        warnings.extend(
            cycle
                .refused_goal
                .iter()
                .map(|error| format!("the new goal at {:.1} s was refused: {error}", cycle.time)),
        );
        summary.add(&cycle);
        log.as_mut().map(|log| log.add(&cycle, &scenario)).transpose()?;
        replay.iter_mut().for_each(|(_, replay)| replay.add(&cycle, route));
    }
    let outcome = summary.outcome(simulation.has_arrived());
    let title = name.file_stem().unwrap_or_default().to_string_lossy();
    outputs.extend(log.map(Log::finish).transpose()?);
    outputs.extend(
        picture
            .map(|file| file.with(&svg::drive(map, &routes, &scenario, &summary.states, &outcome)))
            .transpose()?,
    );
    outputs.extend(
        replay
            .map(|(file, replay)| file.with(&replay.page(&title, &outcome, &routes)))
            .transpose()?,
    );
    commit(outputs)?;
    let hidden = warnings.len().saturating_sub(SHOWN_WARNINGS);
    let shown = warnings
        .into_iter()
        .take(SHOWN_WARNINGS)
        .chain((hidden > 0).then(|| format!("and {hidden} more")));
    Ok(shown.fold(summary.text(&outcome), |text, warning| {
        text + "warning    " + &printable(&warning) + "\n"
    }))
}

fn ignored(planner: &Planner, map: &Map) -> impl Iterator<Item = String> {
    planner.ignored_elements().into_iter().map(|id| {
        let kind = match map.regulatory_element(id).map(|element| &element.rule) {
            Some(Rule::Other(subtype)) => subtype,
            _ => "broken",
        };
        format!("the route meets regulatory element {id} ({kind}), which laneplan does not obey")
    })
}
