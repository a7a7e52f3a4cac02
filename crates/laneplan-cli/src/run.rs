//! `laneplan run`: one drive, and everything that is written about it.

use std::path::Path;
use std::time::Instant;

use laneplan::lanelet_core::Rule;
use laneplan::lanelet_osm::Projection;
use laneplan::{Map, Planner};
use laneplan_commonroad::Solution;
use laneplan_sim::{Actor, Foresight, Scenario, Simulation};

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
    solution: Option<&Path>,
    options: &RunOptions,
) -> Result<String, Failure> {
    let mut claims = Claims::default();
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xml")) {
        if projection.is_some() {
            return Err(Failure::new("--projection", "a CommonRoad scenario is in metres already"));
        }
        let loaded =
            laneplan_commonroad::read(&claims.bytes(path, laneplan_commonroad::MAX_FILE_SIZE)?)
                .in_file(path)?;
        let extras = Extras {
            claims,
            warnings: loaded.warnings,
            solution: Some((Solution::new(&loaded.problem), solution)),
            ..Extras::default()
        };
        return drive(path, &loaded.map, loaded.scenario, options, extras);
    }
    if solution.is_some() {
        return Err(Failure::new("--solution", "it is only for a CommonRoad scenario"));
    }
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
    Ok(drive(path, &loaded.map, scenario, options, Extras { claims, ..Extras::default() })? + &note)
}

/// What comes with a scenario.
#[derive(Default)]
pub(crate) struct Extras<'a> {
    pub claims: Claims,
    /// To be put in place with the drive's own.
    pub outputs: Vec<Output>,
    pub warnings: Vec<String>,
    /// For a CommonRoad scenario, which ends once it is solved: its solution, and where that goes.
    pub solution: Option<(Solution, Option<&'a Path>)>,
}

/// Drives the scenario called `name`, writes what `options` asks for, and returns the summary.
pub(crate) fn drive(
    name: &Path,
    map: &Map,
    mut scenario: Scenario,
    options: &RunOptions,
    extras: Extras<'_>,
) -> Result<String, Failure> {
    let Extras { mut claims, mut outputs, mut warnings, mut solution } = extras;
    if options.no_predictions {
        scenario.objects.iter_mut().for_each(|actor| actor.prediction = Foresight::None);
    }
    if let Some(path) = &options.params {
        scenario.params =
            claims.yaml(path, |bytes| laneplan_files::read_params(bytes, &scenario.params))?;
    }
    warnings.splice(..0, scenario.warnings());
    let mut simulation = Simulation::new(map, &scenario)
        .map_err(|error| {
            warnings
                .iter()
                .take(1)
                .fold(error.to_string(), |error, hint| format!("{error}. Note {hint}"))
        })
        .in_file(name)?;
    // What is written needs each driver's whole track, which a rehearsal gives.
    if scenario.objects.iter().any(Actor::is_driven) {
        let mut rehearsal = simulation.clone();
        while rehearsal.step().in_file(name)?.is_some() {}
        scenario.objects = rehearsal.objects().to_vec();
    }
    let mut log = claims.create_if(options.json.as_deref())?.map(Log::begin).transpose()?;
    let solution_file = claims.create_if(solution.as_ref().and_then(|solution| solution.1))?;
    let picture = claims.create_if(options.svg.as_deref())?;
    let mut replay =
        claims.create_if(options.html.as_deref())?.map(|page| (page, Replay::new(&scenario, map)));
    let mut summary = Summary::new(&scenario);
    let mut routes = vec![simulation.planner().route().clone()];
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
        if solution.as_mut().is_some_and(|(solution, _)| {
            solution.add(&cycle);
            solution.is_solved()
        }) {
            break;
        }
    }
    let outcome = summary.outcome(
        solution.as_ref().map_or(simulation.has_arrived(), |solution| solution.0.is_solved()),
    );
    outputs.extend(
        solution_file
            .zip(solution)
            .map(|(file, solution)| file.with(&solution.0.to_xml()))
            .transpose()?,
    );
    let title = name.file_stem().unwrap_or_default().to_string_lossy();
    outputs.extend(log.map(Log::finish).transpose()?);
    outputs.extend(
        picture
            .map(|file| file.with(&svg::drive(map, &routes, &scenario, &summary, &outcome)))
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
