//! Whole cycles and map loading: against a yardstick, and against themselves at ten times the size.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

use laneplan::lanelet_osm;
use laneplan_benches::Result;
use laneplan_benches::drives::{Drive, street};
use laneplan_benches::peers::Conic;
use laneplan_benches::problems::Course;
use laneplan_benches::sparse::Sparse;
use laneplan_sim::files::ScenarioFile;

use crate::best_of;
use crate::table::{Table, Target};

/// Replays of a drive. Each cycle's time is the least of them.
const REPLAYS: usize = 7;

pub(crate) fn against_yardstick(table: &mut Table, scenarios: &[PathBuf]) -> Result<()> {
    let slalom = Conic::new(&Sparse::new(&Course::Slalom.textbook(100), true));
    let yardstick = best_of(100, || Ok(slalom.solve()?.0))?;
    let given: Vec<Drive> = scenarios.iter().map(|path| read(path)).collect::<Result<_>>()?;
    let own = [
        ("avoidance", Drive::avoidance(2, 2)?),
        ("bus", Drive::bus(5.8)?),
        ("bus that does not fit", Drive::bus(3.5)?),
    ];
    for (name, drives) in
        own.map(|(name, drive)| (name, vec![drive])).into_iter().chain([("given scenarios", given)])
    {
        let times = cycle_times(&drives)?;
        if let Some(worst) = times.last() {
            table.add(
                &format!("Median cycle, {name} / yardstick"),
                quantile(&times, 0.5),
                yardstick,
                Target::AtMost(0.1),
            );
            let work = format!("99th percentile cycle, {name} / yardstick");
            table.add(&work, quantile(&times, 0.99), yardstick, Target::AtMost(0.5));
            println!("| Worst cycle, {name} | {:.1} µs | | |", worst * 1e6);
        }
    }
    Ok(())
}

pub(crate) fn scaling(table: &mut Table) -> Result<()> {
    let median = |drive: Drive| -> Result<f64> { Ok(quantile(&cycle_times(&[drive])?, 0.5)) };
    let base = median(Drive::avoidance(8, 8)?)?;
    table.add(
        "Median cycle, horizon of 1000 / 100 points",
        median(Drive::avoidance(8, 8)?.with_horizon(1000))?,
        base,
        Target::AtMost(12.0),
    );
    table.add(
        "Median cycle, route of 20 / 2 km",
        median(Drive::avoidance(80, 80)?)?,
        base,
        Target::AtMost(1.2),
    );
    table.add(
        "Median cycle, map of 20 / 2 km",
        median(Drive::avoidance(8, 80)?)?,
        base,
        Target::AtMost(1.2),
    );
    table.add(
        "Median cycle, 200 / 20 objects",
        median(Drive::crowded(200)?)?,
        median(Drive::crowded(20)?)?,
        Target::AtMost(3.0),
    );
    let [large, small] = [290, 29].map(|blocks| street(blocks).to_osm());
    let load = |osm: &str| {
        best_of(REPLAYS, || {
            let started = Instant::now();
            lanelet_osm::read(osm.as_bytes(), None)?;
            Ok(started.elapsed().as_secs_f64())
        })
    };
    let work = format!(
        "Loading a map of {:.0} / {:.1} MB",
        large.len() as f64 / 1e6,
        small.len() as f64 / 1e6
    );
    table.add(&work, load(&large)?, load(&small)?, Target::AtMost(12.0));
    Ok(())
}

/// The time of every cycle of the drives, in order of size.
fn cycle_times(drives: &[Drive]) -> Result<Vec<f64>> {
    let mut all = Vec::new();
    for drive in drives {
        let recording = drive.record()?;
        let mut least = recording.replay()?;
        for _ in 1..REPLAYS {
            least
                .iter_mut()
                .zip(recording.replay()?)
                .for_each(|(least, time)| *least = least.min(time));
        }
        all.extend(least);
    }
    all.sort_by(f64::total_cmp);
    Ok(all)
}

fn quantile(sorted: &[f64], share: f64) -> f64 {
    sorted[((sorted.len() - 1) as f64 * share).round() as usize]
}

fn read(path: &Path) -> Result<Drive> {
    let file = ScenarioFile::read(&fs::read(path)?)?;
    Ok(Drive(
        lanelet_osm::read(&fs::read(path.with_file_name(&file.map))?, None)?.map,
        file.scenario,
    ))
}
