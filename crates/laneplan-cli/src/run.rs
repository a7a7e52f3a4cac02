//! `laneplan run`: one drive, from its files to its summary.

use std::io::Write;
use std::path::Path;
use std::time::Instant;

use laneplan::lanelet_osm::Projection;
use laneplan_report::{Case, Drive, printable};
use laneplan_sim::{Foresight, Scenario};

use crate::args::RunOptions;
use crate::failure::{Failure, InFile};
use crate::output::{Claims, Output, commit};
use crate::views::{ViewFiles, title, warning_lines};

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
        let bytes = claims.bytes(path, laneplan_commonroad::MAX_FILE_SIZE)?;
        let case = laneplan_commonroad::read(&bytes).in_file(path)?.into();
        drop(bytes);
        return drive(path, case, options, Files { claims, solution, ..Files::default() });
    }
    if solution.is_some() {
        return Err(Failure::new("--solution", "it is only for a CommonRoad scenario"));
    }
    let (scenario, map_path) = claims.scenario(path)?;
    let loaded = claims.map(&map_path, projection)?;
    let case = Case::on_file(&loaded, scenario);
    let mut text = drive(path, case, options, Files { claims, ..Files::default() })?;
    let count = loaded.all_warnings().count();
    if count > 0 {
        let map = printable(&map_path.to_string_lossy());
        text += &format!("map        {count} warnings: `laneplan map {map}` lists them\n");
    }
    Ok(text)
}

/// The files of a drive, beside those that its options name.
#[derive(Default)]
pub(crate) struct Files<'a> {
    pub claims: Claims,
    /// To be put in place with the drive's own.
    pub outputs: Vec<Output>,
    /// Where a CommonRoad scenario's solution goes.
    pub solution: Option<&'a Path>,
}

/// Drives the case called `name`, writes what `options` asks for, and returns the summary. A drive
/// that ends in an error is written up to there.
pub(crate) fn drive(
    name: &Path,
    mut case: Case,
    options: &RunOptions,
    files: Files<'_>,
) -> Result<String, Failure> {
    let Files { mut claims, mut outputs, solution } = files;
    apply(options, &mut case.scenario, &mut claims)?;
    case.title = title(name);
    case.is_recorded = options.record.is_some();
    let mut view_files = ViewFiles::create(&options.views, &mut claims)?;
    let solution_file = claims.create_if(solution)?;
    let mut recording = claims.create_if(options.record.as_deref())?;

    let failure = |error| Failure::of_report(name, error);
    let mut drive = Drive::start(case, view_files.views()).map_err(failure)?;
    let epoch = Instant::now();
    let mut is_over = false;
    while !is_over {
        is_over = drive.step(|| epoch.elapsed().as_secs_f64()).map_err(failure)?.is_none();
        if let Some(output) = &mut recording {
            output.file.write_all(&drive.take_recording()).in_file(&output.name)?;
        }
    }
    let summary = drive.finish().map_err(failure)?;

    if let Some((file, solution)) = solution_file.zip(summary.solution) {
        outputs.push(file.with(&solution)?);
    }
    commit(outputs.into_iter().chain(recording).chain(view_files.into_outputs()))?;
    let warnings = warning_lines(&summary.warnings);
    if summary.outcome.error.is_some() {
        drop(std::io::stderr().write_all(warnings.as_bytes()));
        return Err(Failure::new(name.display(), summary.sentence));
    }
    Ok(summary.text + &warnings)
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
