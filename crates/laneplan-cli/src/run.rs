//! `laneplan run`: one drive, from its files to its summary.

use std::path::Path;
use std::time::Instant;

use laneplan::lanelet_osm::{Projection, Warning};
use laneplan::{Map, Route};
use laneplan_commonroad::Solution;
use laneplan_sim::{Actor, Foresight, Scenario, Simulation, Witness};

use crate::args::RunOptions;
use crate::failure::{Failure, InFile, printable};
use crate::html::Replay;
use crate::log::Log;
use crate::output::{Claims, Output, commit};
use crate::summary::Summary;
use crate::svg;

/// Warnings shown in the terminal, and ids in each.
const SHOWN_WARNINGS: usize = 20;
const SHOWN_IDS: usize = 20;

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
            witness: Some(loaded.witness()),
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
    let of_map: Vec<Warning> = loaded.all_warnings().cloned().collect();
    let note = match of_map.len() {
        0 => String::new(),
        count => {
            printable(&format!(
                "map        {count} warnings: `laneplan map {}` lists them",
                map_path.display()
            )) + "\n"
        }
    };
    Ok(drive(path, &loaded.map, scenario, options, Extras { claims, of_map, ..Extras::default() })?
        + &note)
}

/// What comes with a scenario.
#[derive(Default)]
pub(crate) struct Extras<'a> {
    pub claims: Claims,
    /// To be put in place with the drive's own.
    pub outputs: Vec<Output>,
    pub warnings: Vec<String>,
    /// The map's warnings, of which those on the route are shown.
    pub of_map: Vec<Warning>,
    /// One that judges by the scenario's own format.
    pub witness: Option<Witness>,
    /// For a CommonRoad scenario, which ends once it is solved: its solution, and where that goes.
    pub solution: Option<(Solution, Option<&'a Path>)>,
}

/// Drives the scenario called `name`, writes what `options` asks for, and returns the summary. A drive
/// that ends in an error is written up to there.
pub(crate) fn drive(
    name: &Path,
    map: &Map,
    mut scenario: Scenario,
    options: &RunOptions,
    extras: Extras<'_>,
) -> Result<String, Failure> {
    let Extras { mut claims, mut outputs, mut warnings, of_map, witness, solution } = extras;
    apply(options, &mut scenario, &mut claims)?;
    warnings.splice(..0, scenario.warnings());
    let mut simulation = start(map, &mut scenario, warnings.first()).in_file(name)?;
    let mut log = claims.create_if(options.json.as_deref())?.map(Log::begin).transpose()?;
    let (mut solution, solution_path) = solution.unzip();
    let solution_file = claims.create_if(solution_path.flatten())?;
    let picture = claims.create_if(options.svg.as_deref())?;
    let mut replay =
        claims.create_if(options.html.as_deref())?.map(|page| (page, Replay::new(&scenario, map)));
    let mut summary = Summary::new(&scenario);
    let mut witness = witness.unwrap_or_else(|| Witness::new(map));
    let mut routes = vec![simulation.planner().route().clone()];

    let epoch = Instant::now();
    let error = loop {
        let cycle = match simulation.step_timed(|| epoch.elapsed().as_secs_f64()) {
            Ok(Some(cycle)) => cycle,
            end => break end.err(),
        };
        let route = simulation.planner().route();
        if routes
            .last()
            .is_some_and(|last| (last.goal(), last.steps()) != (route.goal(), route.steps()))
        {
            routes.push(route.clone());
        }
        if let Some(error) = &cycle.refused_goal {
            warnings.push(format!("the new goal at {:.1} s was refused: {error}", cycle.time));
        }
        summary.add(&cycle);
        witness.add(&cycle, &simulation);
        if let Some(log) = &mut log {
            log.add(&cycle, &scenario)?;
        }
        if let Some((_, replay)) = &mut replay {
            replay.add(&cycle, route);
        }
        if let Some(solution) = &mut solution {
            solution.add(&cycle);
            if solution.is_solved() {
                break None;
            }
        }
    };

    let has_arrived = solution.as_ref().map_or(simulation.has_arrived(), Solution::is_solved);
    let outcome = witness.outcome(has_arrived, error.as_ref().map(ToString::to_string));
    let sentence = summary.outcome(&outcome);
    if let Some(error) = &error
        && summary.states.is_empty()
    {
        return Err(Failure::new(name.display(), error));
    }
    if let Some((file, solution)) = solution_file.zip(solution) {
        outputs.push(file.with(&solution.to_xml())?);
    }
    if let Some(log) = log {
        outputs.push(log.finish(&outcome)?);
    }
    if let Some(file) = picture {
        outputs.push(file.with(&svg::drive(map, &routes, &scenario, &summary, &sentence))?);
    }
    if let Some((file, replay)) = replay {
        let title = name.file_stem().unwrap_or_default().to_string_lossy();
        outputs.push(file.with(&replay.page(&title, &sentence, &routes))?);
    }
    commit(outputs)?;
    if error.is_some() {
        return Err(Failure::new(name.display(), sentence));
    }
    warnings.splice(..0, on_routes(&of_map, &routes));
    Ok(summary.text(&sentence, witness.least_gap()) + &listed(&warnings))
}

fn apply(
    options: &RunOptions,
    scenario: &mut Scenario,
    claims: &mut Claims,
) -> Result<(), Failure> {
    if options.no_predictions {
        for actor in &mut scenario.objects {
            actor.prediction = Foresight::None;
        }
    }
    if let Some(path) = &options.params {
        scenario.params =
            claims.yaml(path, |bytes| laneplan_files::read_params(bytes, &scenario.params))?;
    }
    Ok(())
}

/// The simulation at its start. What is written needs each driver's whole track, which `scenario` gets from a rehearsal.
fn start(map: &Map, scenario: &mut Scenario, hint: Option<&String>) -> Result<Simulation, String> {
    let simulation = Simulation::new(map, scenario).map_err(|error| match hint {
        Some(hint) => format!("{error}. Note {hint}"),
        None => error.to_string(),
    })?;
    if scenario.objects.iter().any(Actor::is_driven) {
        let mut rehearsal = simulation.clone();
        while let Ok(Some(_)) = rehearsal.step() {}
        scenario.objects = rehearsal.objects().to_vec();
    }
    Ok(simulation)
}

fn on_routes(of_map: &[Warning], routes: &[Route]) -> Vec<String> {
    let mut found = Vec::new();
    for warning in
        routes.iter().flat_map(|route| of_map.iter().filter_map(|warning| warning.on(route)))
    {
        let text = format!("on the route, {warning:.SHOWN_IDS$}");
        if !found.contains(&text) {
            found.push(text);
        }
    }
    found
}

fn listed(warnings: &[String]) -> String {
    let line = |warning: &String| format!("warning    {}\n", printable(warning));
    let mut text: String = warnings.iter().take(SHOWN_WARNINGS).map(line).collect();
    if warnings.len() > SHOWN_WARNINGS {
        text += &line(&format!("and {} more", warnings.len() - SHOWN_WARNINGS));
    }
    text
}
