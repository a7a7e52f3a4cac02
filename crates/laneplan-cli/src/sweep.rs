//! `laneplan sweep`: many random drives, on all cores.

use std::fs;
use std::path::Path;

use indicatif::{ProgressBar, ProgressStyle};
use laneplan::Map;
use laneplan::lanelet_osm::Projection;
use laneplan_sim::files::ScenarioFile;
use laneplan_sim::sweep::{self, Fault, Judgement};
use laneplan_sim::{Road, Scenario};
use rayon::prelude::*;

use crate::args::SweepOptions;
use crate::failure::{Failure, InFile};
use crate::output::{Claims, commit};
use crate::tally::Tally;

/// A failure's scenario runs on for this many seconds after its fault.
const AFTERMATH: f64 = 5.0;

/// Where the failures go.
struct Folder<'a> {
    path: &'a Path,
    claims: Claims,
}

pub(crate) fn run(
    options: &SweepOptions,
    projection: Option<&Projection>,
) -> Result<Tally, Failure> {
    let mut claims = Claims::default();
    let given = match &options.map {
        Some(path) => Some((path, claims.map(path, projection)?.map)),
        None => None,
    };
    let out = Folder { path: &options.out, claims };
    let progress = progress_bar(options.count);
    let drives = (0..options.count).into_par_iter().map(|index| {
        let seed = options.seed.wrapping_add(index.into());
        let judgement = match &given {
            Some((path, map)) => on_map(seed, path, map, &out),
            None => generated(seed, &out),
        };
        progress.inc(1);
        Ok((seed, judgement?))
    });
    let drives: Result<Vec<(u64, Judgement)>, Failure> = drives.collect();
    progress.finish_and_clear();
    Ok(Tally::new(drives?))
}

fn progress_bar(count: u32) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} drives, {eta} left");
    ProgressBar::new(count.into())
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

fn generated(seed: u64, folder: &Folder<'_>) -> Result<Judgement, Failure> {
    let failure = |cause| Failure::new(format!("seed {seed}"), cause);
    let (road, case) = sweep::generate(seed).map_err(failure)?;
    let map = road.map().map_err(failure)?;
    let judgement = sweep::judge(&map, &case.scenario, case.must_arrive).map_err(failure)?;
    if let Some(fault) = &judgement.fault {
        folder.save(seed, fault, case.scenario, &format!("seed-{seed}.osm"), Some(&road))?;
    }
    Ok(judgement)
}

fn on_map(seed: u64, path: &Path, map: &Map, folder: &Folder<'_>) -> Result<Judgement, Failure> {
    let case = sweep::on_map(map, seed)
        .ok_or("the map has no route that is long enough to drive")
        .in_file(path)?;
    let judgement = sweep::judge(map, &case.scenario, case.must_arrive).in_file(path)?;
    if let Some(fault) = &judgement.fault {
        let absolute = std::path::absolute(path).in_file(path)?;
        folder.save(seed, fault, case.scenario, &absolute.to_string_lossy(), None)?;
    }
    Ok(judgement)
}

impl Folder<'_> {
    /// Writes a drive that has failed as a scenario on `map`, with the road if that was generated.
    fn save(
        &self,
        seed: u64,
        fault: &Fault,
        mut scenario: Scenario,
        map: &str,
        road: Option<&Road>,
    ) -> Result<(), Failure> {
        fs::create_dir_all(self.path).in_file(self.path)?;
        scenario.duration = scenario.duration.min((fault.time + AFTERMATH).ceil());
        let path = self.path.join(format!("seed-{seed}.yaml"));
        let text = ScenarioFile::new(map, scenario).to_yaml().in_file(&path)?;
        let mut claims = self.claims.clone();
        let mut outputs = Vec::new();
        if let Some(road) = road {
            outputs.push(claims.create(&self.path.join(map))?.with(&road.to_osm())?);
        }
        outputs.push(claims.create(&path)?.with(&format!("# {fault}\n{text}"))?);
        commit(outputs)
    }
}
