//! The guard against slowdowns: instructions, counted by Valgrind, which do not vary from run to run.
//!
//! Each count is taken as a share of the yardstick's, so that another compiler moves both.

use std::collections::BTreeMap;
use std::hint::black_box;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use laneplan::banded_qp::{Method, Solver};
use laneplan::lanelet_osm;
use laneplan_benches::Result;
use laneplan_benches::drives::{Drive, street};
use laneplan_benches::problems::Course;

use crate::cycles::yardstick;

/// A count may be this many times its baseline.
const TOLERANCE: f64 = 1.05;

/// Instructions for each piece of work, as a share of the yardstick's.
pub(crate) struct Counts(BTreeMap<String, f64>);

/// Does each piece of work once, and prints how often it repeats and its name. Valgrind runs this.
pub(crate) fn work() -> Result<()> {
    let slalom = yardstick();
    counted("yardstick", 1, &mut || slalom.solve().map(drop))?;
    for (name, drive) in Drive::named()? {
        let recording = drive.record()?;
        let name = format!("Mean cycle, {name}");
        counted(&name, recording.cycles(), &mut || recording.replay().map(drop))?;
    }
    for course in Course::ALL {
        let name = format!("Cold planner's QP, {course:?}");
        let problem = course.planner()?;
        counted(&name, 1, &mut || Ok(Solver::new(Method::Banded).solve(&problem).map(drop)?))?;
    }
    let osm = street(8).to_osm();
    counted("Loading a map", 1, &mut || Ok(lanelet_osm::read(osm.as_bytes(), None).map(drop)?))
}

/// Valgrind counts within this function alone, and writes a file each time that it ends.
#[inline(never)]
fn counted(name: &str, repeats: usize, work: &mut dyn FnMut() -> Result<()>) -> Result<()> {
    println!("{repeats} {name}");
    black_box(black_box(work)())
}

impl Counts {
    pub(crate) fn measure() -> Result<Self> {
        if !cfg!(feature = "counts") {
            return Err("counting needs `--features counts`".into());
        }
        let folder = tempfile::tempdir()?;
        let file = folder.path().join("counts");
        let function = "ratios::counts::counted";
        let output = Command::new("valgrind")
            .args(["--quiet", "--tool=callgrind"])
            .args([format!("--toggle-collect={function}"), format!("--dump-after={function}")])
            .arg(format!("--callgrind-out-file={}", file.display()))
            .arg(env::current_exe()?)
            .arg("--counted")
            .output()
            .map_err(|error| format!("counting needs Valgrind: {error}"))?;
        if !output.status.success() {
            return Err(String::from_utf8_lossy(&output.stderr).into());
        }
        let mut counts = BTreeMap::new();
        for (line, number) in String::from_utf8(output.stdout)?.lines().zip(1..) {
            let (repeats, name) = line.split_once(' ').ok_or("a piece of work has no name")?;
            let dump = fs::read_to_string(file.with_extension(number.to_string()))?;
            let total = dump.lines().find_map(|line| line.strip_prefix("totals: "));
            let total: f64 = total.ok_or("Valgrind gave no total")?.parse()?;
            counts.insert(name.to_owned(), total / repeats.parse::<f64>()?);
        }
        let yardstick = counts.remove("yardstick").ok_or("the yardstick was not counted")?;
        for count in counts.values_mut() {
            *count = (*count / yardstick * 1e5).round() / 1e5;
        }
        Ok(Self(counts))
    }

    pub(crate) fn save(&self, path: &Path) -> Result<()> {
        Ok(fs::write(path, serde_json::to_string_pretty(&self.0)? + "\n")?)
    }

    /// Prints each count beside its baseline. Returns whether none has grown.
    pub(crate) fn holds_against(&self, path: &Path) -> Result<bool> {
        let baseline: BTreeMap<String, f64> = serde_json::from_slice(&fs::read(path)?)?;
        println!("| Work | Instructions / yardstick's | Baseline | Change |\n|---|---|---|---|");
        self.0.iter().try_fold(true, |holds, (work, count)| {
            let before = baseline.get(work).ok_or(format!("the baseline lacks `{work}`"))?;
            let change = 100.0 * (count / before - 1.0);
            let is_slower = *count > TOLERANCE * before;
            let verdict = if is_slower { ", too slow" } else { "" };
            println!("| {work} | {count:.5} | {before:.5} | {change:+.1} %{verdict} |");
            Ok(holds && !is_slower)
        })
    }
}
