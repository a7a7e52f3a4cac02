//! `laneplan run`: one drive, from its files to its summary.

use std::io::Write;
use std::path::Path;
use std::time::Instant;

use laneplan::Map;
use laneplan::lanelet_osm::{Projection, Warning};
use laneplan_commonroad::Solution;
use laneplan_sim::{Cycle, Foresight, Scenario, Simulation, Witness};

use crate::args::RunOptions;
use crate::explain::Kind;
use crate::failure::{Failure, InFile, printable};
use crate::moment::{Moment, Truth};
use crate::output::{Claims, Output, commit};
use crate::report::Report;
use crate::scenery::Setting;

/// Ids that are shown in each warning.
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
            setting: Setting {
                goals: loaded.problem.goals().to_vec(),
                added: loaded.added_lanelets().collect(),
                ..Setting::default()
            },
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
    pub setting: Setting,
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
    let Extras { mut claims, mut outputs, warnings, of_map, setting, witness, solution } = extras;
    apply(options, &mut scenario, &mut claims)?;
    let warnings = [scenario.warnings(), warnings].concat();
    let mut simulation = start(map, &scenario, options, warnings.first()).in_file(name)?;
    let witness = witness.unwrap_or_else(|| Witness::new(map));
    let mut report = Report::begin(map, setting.named(name), witness, &options.views, &mut claims)?;
    let (mut solution, solution_path) = solution.unzip();
    let solution_file = claims.create_if(solution_path.flatten())?;
    let mut recording = claims.create_if(options.record.as_deref())?;
    warn_of_route(&mut report, &of_map, &simulation);
    for warning in warnings {
        report.warn(warning);
    }

    let epoch = Instant::now();
    let error = loop {
        let step = simulation.step_timed(|| epoch.elapsed().as_secs_f64());
        if let Some(output) = &mut recording {
            output.file.write_all(&simulation.take_recording()).in_file(&output.name)?;
        }
        let cycle = match step {
            Ok(Some(cycle)) => cycle,
            end => break end.err().map(|error| error.to_string()),
        };
        let mut has_arrived = simulation.has_arrived();
        if let Some(solution) = &mut solution {
            solution.add(&cycle);
            has_arrived = solution.is_solved();
        }
        if add(&mut report, &cycle, &simulation, &scenario, has_arrived)? {
            warn_of_route(&mut report, &of_map, &simulation);
        }
        if has_arrived {
            break None;
        }
    };

    if let Some(error) = &error
        && report.is_empty()
    {
        return Err(Failure::new(name.display(), error));
    }
    let has_failed = error.is_some();
    let finished = report.finish(error, &[])?;
    if let Some((file, solution)) = solution_file.zip(solution) {
        outputs.push(file.with(&solution.to_xml())?);
    }
    commit(outputs.into_iter().chain(recording).chain(finished.outputs))?;
    if has_failed {
        drop(std::io::stderr().write_all(finished.warnings.as_bytes()));
        return Err(Failure::new(name.display(), finished.sentence));
    }
    Ok(finished.summary + &finished.warnings)
}

/// Returns whether the route is a new one.
fn add(
    report: &mut Report,
    cycle: &Cycle,
    simulation: &Simulation,
    scenario: &Scenario,
    has_arrived: bool,
) -> Result<bool, Failure> {
    let planner = simulation.planner();
    let name_of = |id| scenario.name_of(id).to_owned();
    let truths = simulation.truths(cycle.time).into_iter();
    let truths: Vec<Truth> = truths
        .map(|object| Truth::new(name_of(object.id), object, cycle.state.pose, planner))
        .collect();
    let is_new_route = report.add(&Moment {
        time: cycle.time,
        elapsed: cycle.time,
        state: cycle.state,
        truths: &truths,
        detections: &cycle.objects,
        lights: &cycle.lights,
        is_in_control: cycle.is_in_control,
        has_arrived,
        has_own_goals: report.has_own_goals(),
        plan: &cycle.plan,
        planner,
        planning_time: cycle.planning_time,
        name_of: &name_of,
    })?;
    if let Some(error) = &cycle.refused_goal {
        report.warn(format!("the new goal at {:.1} s was refused: {error}", cycle.time));
        report.note(Kind::BadInput, &format!("Refuses a new goal: {error}"));
    }
    Ok(is_new_route)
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

fn start(
    map: &Map,
    scenario: &Scenario,
    options: &RunOptions,
    hint: Option<&String>,
) -> Result<Simulation, String> {
    let simulation = if options.record.is_some() {
        Simulation::recorded(map, scenario)
    } else {
        Simulation::new(map, scenario)
    };
    simulation.map_err(|error| match hint {
        Some(hint) => format!("{error}. Note {hint}"),
        None => error.to_string(),
    })
}

fn warn_of_route(report: &mut Report, of_map: &[Warning], simulation: &Simulation) {
    for warning in of_map.iter().filter_map(|warning| warning.on(simulation.planner().route())) {
        report.warn(format!("on the route, {warning:.SHOWN_IDS$}"));
    }
}
