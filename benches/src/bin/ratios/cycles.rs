//! Whole cycles and map loading: against a yardstick, and against themselves at ten times the size.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

use laneplan::lanelet_osm;
use laneplan_benches::Result;
use laneplan_benches::drives::{Drive, Recording, street};
use laneplan_benches::peers::Conic;
use laneplan_benches::problems::Course;
use laneplan_benches::sparse::Sparse;
use laneplan_sim::files::ScenarioFile;

use crate::best_of;
use crate::table::{Target, row};

/// Rounds of measuring. Whatever is compared is measured in each round, so that a slow spell of
/// the machine hits both sides, and each time is the least of the rounds.
const ROUNDS: usize = 15;
/// Each figure, its quantile, and its target as a share of the yardstick.
const TARGETS: [(&str, f64, f64); 3] =
    [("Median", 0.5, 0.02), ("99th percentile", 0.99, 1.0 / 15.0), ("Worst", 1.0, 1.0)];

/// The target for the median cycle among 50 moving objects.
const CROWD_TARGET: f64 = 1.0 / 15.0;

/// The problem whose cold solve by Clarabel is the yardstick.
pub(crate) fn yardstick() -> Conic {
    Conic::new(&Sparse::new(&Course::Slalom.textbook(100), true))
}

pub(crate) fn against_yardstick(scenarios: &[PathBuf]) -> Result<()> {
    let (mut names, mut groups): (Vec<&str>, Vec<Vec<Drive>>) =
        Drive::named()?.into_iter().map(|(name, drive)| (name, vec![drive])).unzip();
    // The drive with 50 moving objects comes last, and has a target of its own.
    let pooled = names.len() - 1;
    if !scenarios.is_empty() {
        names.push("given scenarios");
        groups.push(scenarios.iter().map(|path| read(path)).collect::<Result<_>>()?);
    }
    let slalom = yardstick();
    let mut yardstick = f64::INFINITY;
    let times = cycle_times(groups, ROUNDS, || {
        yardstick = yardstick.min(best_of(10, || Ok(slalom.solve()?.0))?);
        Ok(())
    })?;
    let mut all = times[..pooled].concat();
    all.sort_by(f64::total_cmp);
    for (figure, share, target) in TARGETS {
        let work = format!("{figure} cycle, the first {pooled} drives together / yardstick");
        row(&work, quantile(&all, share), yardstick, Target::AtMost(target));
    }
    for (index, (name, times)) in names.into_iter().zip(&times).enumerate() {
        for (figure, share, _) in TARGETS {
            let target = if index == pooled && share == 0.5 {
                Target::AtMost(CROWD_TARGET)
            } else {
                Target::None
            };
            row(
                &format!("{figure} cycle, {name} / yardstick"),
                quantile(times, share),
                yardstick,
                target,
            );
        }
    }
    Ok(())
}

pub(crate) fn scaling() -> Result<()> {
    let street_of = Drive::avoidance;
    let drives = [
        street_of(8, 8)?,
        street_of(8, 8)?.with_horizon(1000),
        street_of(80, 80)?,
        street_of(8, 80)?,
        Drive::crowded(20)?,
        Drive::crowded(200)?,
        Drive::changing(2000.0)?,
        Drive::changing(20_000.0)?,
    ];
    let maps = [260, 26].map(|blocks| street(blocks).to_osm());
    let mut loads = [f64::INFINITY; 2];
    let load = || {
        for (osm, least) in maps.iter().zip(&mut loads) {
            let started = Instant::now();
            lanelet_osm::read(osm.as_bytes(), None)?;
            *least = least.min(started.elapsed().as_secs_f64());
        }
        Ok(())
    };
    let times = cycle_times(drives.map(|drive| vec![drive]).into(), ROUNDS, load)?;
    let [base, horizon, route, map, few, many, change, long_change] =
        std::array::from_fn(|index| quantile(&times[index], 0.5));
    row("Median cycle, horizon of 1000 / 100 points", horizon, base, Target::AtMost(12.0));
    row("Median cycle, route of 20 / 2 km", route, base, Target::AtMost(1.2));
    row(
        "Median cycle, route with a lane change of 20 / 2 km",
        long_change,
        change,
        Target::AtMost(1.2),
    );
    row("Median cycle, map of 20 / 2 km", map, base, Target::AtMost(1.2));
    row("Median cycle, 200 / 20 objects", many, few, Target::AtMost(3.0));
    let work = format!(
        "Loading a map of {:.0} / {:.1} MB",
        maps[0].len() as f64 / 1e6,
        maps[1].len() as f64 / 1e6
    );
    row(&work, loads[0], loads[1], Target::AtMost(12.0));
    Ok(())
}

pub(crate) fn recording() -> Result<()> {
    for (name, drive) in Drive::named()? {
        let inputs = drive.record()?;
        let mut least = [(); 2].map(|()| vec![f64::INFINITY; inputs.cycles()]);
        for _ in 0..ROUNDS {
            for (least, times) in
                least.iter_mut().zip([inputs.replay()?, inputs.replay_recorded()?])
            {
                keep_least(least, times);
            }
        }
        let [plain, recorded] = least.map(|times| times.iter().sum::<f64>() / times.len() as f64);
        row(
            &format!("Recording / mean cycle, {name}"),
            recorded - plain,
            plain,
            Target::AtMost(0.1),
        );
    }
    Ok(())
}

fn keep_least(least: &mut [f64], times: Vec<f64>) {
    for (least, time) in least.iter_mut().zip(times) {
        *least = least.min(time);
    }
}

/// For each group of drives, the time of every cycle in order of size. `also` runs in each round.
pub(crate) fn cycle_times(
    groups: Vec<Vec<Drive>>,
    rounds: usize,
    mut also: impl FnMut() -> Result<()>,
) -> Result<Vec<Vec<f64>>> {
    let record =
        |drives: &Vec<Drive>| drives.iter().map(Drive::record).collect::<Result<Vec<Recording>>>();
    let recordings: Vec<Vec<Recording>> = groups.iter().map(record).collect::<Result<_>>()?;
    let mut least: Vec<Vec<f64>> = vec![Vec::new(); groups.len()];
    for _ in 0..rounds {
        also()?;
        for (group, least) in recordings.iter().zip(&mut least) {
            let times =
                group.iter().map(Recording::replay).collect::<Result<Vec<Vec<f64>>>>()?.concat();
            least.resize(times.len(), f64::INFINITY);
            keep_least(least, times);
        }
    }
    for times in least.iter_mut() {
        times.sort_by(f64::total_cmp);
    }
    Ok(least)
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
