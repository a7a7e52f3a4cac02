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
use crate::table::{Table, Target};

/// Rounds of measuring. Whatever is compared is measured in each round, so that a slow spell of
/// the machine hits both sides, and each time is the least of the rounds.
const ROUNDS: usize = 9;
/// The targets for scaling leave less room for noise.
const SCALING_ROUNDS: usize = 45;

pub(crate) fn against_yardstick(table: &mut Table, scenarios: &[PathBuf]) -> Result<()> {
    let names = [
        "avoidance",
        "bus",
        "bus that does not fit",
        "50 moving objects",
        "lane change in a stream",
        "given scenarios",
    ];
    let given: Vec<Drive> = scenarios.iter().map(|path| read(path)).collect::<Result<_>>()?;
    let groups = [
        vec![Drive::avoidance(2, 2)?],
        vec![Drive::bus(5.8)?],
        vec![Drive::bus(3.5)?],
        vec![Drive::busy(50)?],
        vec![Drive::changing(2000.0)?],
        given,
    ];
    let (slalom, mut yardstick) =
        (Conic::new(&Sparse::new(&Course::Slalom.textbook(100), true)), f64::INFINITY);
    let times = cycle_times(groups, ROUNDS, || {
        best_of(30, || Ok(slalom.solve()?.0)).map(|seconds| yardstick = yardstick.min(seconds))
    })?;
    for (name, times) in names.iter().zip(times).filter(|(_, times)| !times.is_empty()) {
        table.add(
            &format!("Median cycle, {name} / yardstick"),
            quantile(&times, 0.5),
            yardstick,
            Target::AtMost(0.1),
        );
        table.add(
            &format!("99th percentile cycle, {name} / yardstick"),
            quantile(&times, 0.99),
            yardstick,
            Target::AtMost(0.5),
        );
        println!("| Worst cycle, {name} | {:.1} µs | | |", quantile(&times, 1.0) * 1e6);
    }
    Ok(())
}

pub(crate) fn scaling(table: &mut Table) -> Result<()> {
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
    let (maps, mut loads) = ([260, 26].map(|blocks| street(blocks).to_osm()), [f64::INFINITY; 2]);
    let load = || {
        for (osm, least) in maps.iter().zip(&mut loads) {
            let started = Instant::now();
            lanelet_osm::read(osm.as_bytes(), None)?;
            *least = least.min(started.elapsed().as_secs_f64());
        }
        Ok(())
    };
    let [base, horizon, route, map, few, many, change, long_change] =
        cycle_times(drives.map(|drive| vec![drive]), SCALING_ROUNDS, load)?
            .map(|times| quantile(&times, 0.5));
    table.add("Median cycle, horizon of 1000 / 100 points", horizon, base, Target::AtMost(12.0));
    table.add("Median cycle, route of 20 / 2 km", route, base, Target::AtMost(1.2));
    table.add(
        "Median cycle, route with a lane change of 20 / 2 km",
        long_change,
        change,
        Target::AtMost(1.2),
    );
    table.add("Median cycle, map of 20 / 2 km", map, base, Target::AtMost(1.2));
    table.add("Median cycle, 200 / 20 objects", many, few, Target::AtMost(3.0));
    let work = format!(
        "Loading a map of {:.0} / {:.1} MB",
        maps[0].len() as f64 / 1e6,
        maps[1].len() as f64 / 1e6
    );
    table.add(&work, loads[0], loads[1], Target::AtMost(12.0));
    Ok(())
}

/// For each group of drives, the time of every cycle in order of size. `also` runs in each round.
fn cycle_times<const N: usize>(
    groups: [Vec<Drive>; N],
    rounds: usize,
    mut also: impl FnMut() -> Result<()>,
) -> Result<[Vec<f64>; N]> {
    let record =
        |drives: &Vec<Drive>| drives.iter().map(Drive::record).collect::<Result<Vec<Recording>>>();
    let recordings: Vec<Vec<Recording>> = groups.iter().map(record).collect::<Result<_>>()?;
    let mut least: [Vec<f64>; N] = std::array::from_fn(|_| Vec::new());
    for _ in 0..rounds {
        also()?;
        for (group, least) in recordings.iter().zip(&mut least) {
            let times =
                group.iter().map(Recording::replay).collect::<Result<Vec<Vec<f64>>>>()?.concat();
            least.resize(times.len(), f64::INFINITY);
            least.iter_mut().zip(times).for_each(|(least, time)| *least = least.min(time));
        }
    }
    least.iter_mut().for_each(|times| times.sort_by(f64::total_cmp));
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
