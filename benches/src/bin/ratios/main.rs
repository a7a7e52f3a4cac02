//! Prints laneplan's speed as ratios within one run, and compares them with a saved baseline.

mod cycles;
mod solvers;
mod table;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use laneplan_benches::Result;

use crate::table::Table;

/// Prints laneplan's speed as ratios within one run.
#[derive(Parser)]
struct Args {
    /// Write the ratios as a baseline
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Compare with a baseline, and fail if a ratio is over 25 % worse
    #[arg(long, value_name = "FILE")]
    check: Option<PathBuf>,
    /// Also time the cycles of these scenario files, taken together
    scenarios: Vec<PathBuf>,
}

fn main() -> Result<ExitCode> {
    let (args, mut table) = (Args::parse(), Table::new());
    solvers::cold(&mut table)?;
    solvers::recorded(&mut table)?;
    cycles::against_yardstick(&mut table, &args.scenarios)?;
    cycles::scaling(&mut table)?;
    if let Some(path) = &args.save {
        table.save(path)?;
    }
    let has_held = args.check.map_or(Ok(true), |path| table.holds_against(&path))?;
    Ok(if has_held { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// The least of several measurements: what the work takes when nothing else interferes.
fn best_of(times: usize, mut measure: impl FnMut() -> Result<f64>) -> Result<f64> {
    (0..times).try_fold(f64::INFINITY, |least, _| Ok(least.min(measure()?)))
}
