//! Searching in free space, alone and within a planner's cycle, against the yardstick.

use std::path::PathBuf;
use std::time::Instant;

use laneplan::freespace::{self, Outcome, Problem};
use laneplan_benches::Result;
use laneplan_benches::drives::Drive;
use laneplan_sim::files::ScenarioFile;

use crate::best_of;
use crate::cycles::{cycle_times, yardstick};
use crate::table::{Target, row};

const ROUNDS: usize = 5;

/// On the problems in `files` that have a way, or with none on the project's own.
pub(crate) fn against_yardstick(files: &[PathBuf]) -> Result<()> {
    let mut problems: Vec<(String, Problem)> = Vec::new();
    for path in files {
        let bytes = std::fs::read(path)?;
        let is_tpcap = path.extension().is_some_and(|extension| extension == "csv");
        let problem = if is_tpcap {
            laneplan_files::read_tpcap(&bytes)?
        } else {
            laneplan_files::read_parking(&bytes)?.0
        };
        problems.push((path.file_stem().unwrap_or_default().to_string_lossy().into(), problem));
    }
    if files.is_empty() {
        problems.extend(
            laneplan_benches::parking::named()
                .into_iter()
                .map(|(name, problem)| (name.into(), problem)),
        );
    }
    let slalom = yardstick();
    let mut unit = f64::INFINITY;
    let mut measure_unit =
        || best_of(3, || Ok(slalom.solve()?.0)).map(|seconds| unit = unit.min(seconds));
    let mut times = Vec::new();
    for (name, problem) in problems {
        let solve = || {
            let started = Instant::now();
            let is_found =
                matches!(freespace::plan(&problem, &Default::default())?, Outcome::Found(_));
            if is_found { Ok(started.elapsed().as_secs_f64()) } else { Err("no way".into()) }
        };
        times.extend(best_of(ROUNDS, solve).map(|seconds| (seconds, name)));
        measure_unit()?;
    }
    let cycles = cycle_times(vec![drives()?], ROUNDS, &mut measure_unit)?.concat();
    times.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (seconds, name) in times.iter().take(4) {
        row(&format!("A way, {name} / yardstick"), *seconds, unit, Target::AtMost(25.0));
    }
    row(
        "Worst cycle while parking / yardstick",
        cycles[cycles.len() - 1],
        unit,
        Target::AtMost(1.0),
    );
    Ok(())
}

/// Into a gap, into one that is too short, and into a bay.
fn drives() -> Result<Vec<Drive>> {
    let map =
        laneplan::lanelet_osm::read(include_bytes!("../../../../fixtures/lot.osm"), None)?.map;
    let gap = ScenarioFile::read(include_bytes!("../../../../fixtures/kerb.yaml"))?.scenario;
    let bay = ScenarioFile::read(include_bytes!("../../../../fixtures/lot.yaml"))?.scenario;
    let mut too_short = gap.clone();
    for car in &mut too_short.objects {
        car.length += 1.2;
    }
    Ok([gap, too_short, bay].map(|scenario| Drive(map.clone(), scenario)).into())
}
