//! `laneplan sweep`: many random drives, on all cores.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use indicatif::{ProgressBar, ProgressStyle};
use laneplan::Map;
use laneplan::lanelet_osm::Projection;
use laneplan_report::printable;
use laneplan_sim::files::ScenarioFile;
use laneplan_sim::sweep::{self, ExcuseKind, Judgement, Violations};
use laneplan_sim::{Road, Scenario};
use rayon::prelude::*;

use crate::args::SweepOptions;
use crate::failure::{Failure, InFile};
use crate::output::{Claims, commit};

/// Failures listed in the terminal. All are written.
const SHOWN_FAILURES: usize = 50;

/// Where the failures go.
struct Folder<'a> {
    path: &'a Path,
    claims: Claims,
}

/// Returns the report, and whether every drive passed.
pub(crate) fn run(
    options: &SweepOptions,
    projection: Option<&Projection>,
) -> Result<(String, bool), Failure> {
    let mut claims = Claims::default();
    let given = options
        .map
        .as_deref()
        .map(|path| Ok((path, claims.map(path, projection)?.map)))
        .transpose()?;
    let out = Folder { path: &options.out, claims };
    let progress = ProgressBar::new(options.count.into());
    progress.set_style(
        ProgressStyle::with_template("{wide_bar} {pos}/{len} drives, {eta} left")
            .unwrap_or_else(|_| ProgressStyle::default_bar()),
    );
    let seeds =
        (0..options.count).into_par_iter().map(|index| options.seed.wrapping_add(index.into()));
    let drives = seeds.map(|seed| {
        let judgement = match &given {
            Some((path, map)) => on_map(seed, path, map, &out),
            None => generated(seed, &out),
        };
        progress.inc(1);
        Ok((seed, judgement?))
    });
    let drives: Result<Vec<(u64, Judgement)>, Failure> = drives.collect();
    progress.finish_and_clear();
    Ok(report(&drives?, &options.out))
}

fn generated(seed: u64, folder: &Folder<'_>) -> Result<Judgement, Failure> {
    let name = format!("seed {seed}");
    let (road, case) = sweep::generate(seed).in_file(Path::new(&name))?;
    let judgement = road
        .map()
        .and_then(|map| sweep::judge(&map, &case.scenario, case.must_arrive))
        .in_file(Path::new(&name))?;
    save_failure(
        seed,
        &judgement,
        case.scenario,
        &format!("seed-{seed}.osm"),
        Some(&road),
        folder,
    )?;
    Ok(judgement)
}

fn on_map(seed: u64, path: &Path, map: &Map, folder: &Folder<'_>) -> Result<Judgement, Failure> {
    let case = sweep::on_map(map, seed)
        .ok_or("the map has no route that is long enough to drive")
        .in_file(path)?;
    let judgement = sweep::judge(map, &case.scenario, case.must_arrive).in_file(path)?;
    let absolute = std::path::absolute(path).in_file(path)?;
    save_failure(seed, &judgement, case.scenario, &absolute.to_string_lossy(), None, folder)?;
    Ok(judgement)
}

/// If the drive failed, writes it as a scenario on `map`, with the road if that was generated.
fn save_failure(
    seed: u64,
    judgement: &Judgement,
    mut scenario: Scenario,
    map: &str,
    road: Option<&Road>,
    folder: &Folder<'_>,
) -> Result<(), Failure> {
    let Some(fault) = &judgement.fault else { return Ok(()) };
    fs::create_dir_all(folder.path).in_file(folder.path)?;
    scenario.duration = scenario.duration.min((fault.time + 5.0).ceil());
    let mut claims = folder.claims.clone();
    let path = folder.path.join(format!("seed-{seed}.yaml"));
    let text = ScenarioFile::new(map, scenario).to_yaml().in_file(&path)?;
    let road =
        road.map(|road| claims.create(&folder.path.join(map))?.with(&road.to_osm())).transpose()?;
    commit(road.into_iter().chain([claims.create(&path)?.with(&format!("# {fault}\n{text}"))?]))
}

fn report(drives: &[(u64, Judgement)], folder: &Path) -> (String, bool) {
    let total = |count: fn(&Judgement) -> usize| {
        drives.iter().map(|(_, judgement)| count(judgement)).sum::<usize>()
    };
    let (failed, arrived) = (
        total(|j| j.fault.is_some().into()),
        total(|j| (j.has_arrived && j.fault.is_none()).into()),
    );
    let faults = drives.iter().filter_map(|(seed, judgement)| {
        Some(format!("seed {seed}: {}", judgement.fault.as_ref()?))
    });
    let mut lines: Vec<String> = faults.take(SHOWN_FAILURES).map(|line| printable(&line)).collect();
    let excuses = || {
        drives.iter().flat_map(|(seed, judgement)| {
            judgement.excuses.iter().map(move |excuse| (seed, excuse))
        })
    };
    lines.splice(..0, excuses().map(|(seed, excuse)| printable(&format!("seed {seed}: {excuse}"))));
    lines.splice(..0, violation_lines(drives));
    lines.push(format!(
        "drives    {}: {arrived} arrived, {} stopped for a reason, {failed} failed",
        drives.len(),
        drives.len() - arrived - failed
    ));
    let mut kinds = BTreeMap::new();
    for (_, excuse) in excuses() {
        *kinds.entry(excuse.kind).or_insert(0) += 1;
    }
    let touched =
        total(|j| j.excuses.iter().any(|excuse| excuse.kind <= ExcuseKind::Struck).into());
    lines.push(format!("contacts  excused in {touched} drives"));
    lines.extend(kinds.iter().map(|(kind, count)| format!("excused   {count}: {kind}")));
    lines.extend(violation_totals(drives));
    lines.push(format!("cycles    {}", total(|j| j.cycles)));
    lines.push(format!(
        "solver    {} QPs, of which {} fell back to Clarabel",
        total(|j| j.solves),
        total(|j| j.fallbacks)
    ));
    if failed > 0 {
        lines.push(printable(&format!(
            "replay    laneplan run {} --html replay.html",
            folder.join("seed-SEED.yaml").display()
        )));
    }
    (lines.join("\n") + "\n", failed == 0)
}

/// The first violation of each check in each drive.
fn violation_lines(drives: &[(u64, Judgement)]) -> Vec<String> {
    let mut lines = Vec::new();
    for (seed, judgement) in drives {
        for Violations { cycles, time, first, .. } in judgement.violations.values() {
            lines
                .push(format!("seed {seed}: violated at {time:.1} s, in {cycles} cycles: {first}"));
        }
    }
    lines
}

/// The drives and the cycles that violate each check.
fn violation_totals(drives: &[(u64, Judgement)]) -> Vec<String> {
    let mut totals = BTreeMap::new();
    for (check, found) in drives.iter().flat_map(|(_, judgement)| &judgement.violations) {
        let (drives, cycles) = totals.entry(check).or_insert((0, 0));
        *drives += 1;
        *cycles += found.cycles;
    }
    if totals.is_empty() {
        return vec!["violated  0".into()];
    }
    let line =
        |(check, (drives, cycles))| format!("violated  {drives} in {cycles} cycles: {check}");
    totals.into_iter().map(line).collect()
}
