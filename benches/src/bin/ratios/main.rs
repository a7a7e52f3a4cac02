//! Prints laneplan's speed as ratios within one run, or compares its instruction counts with a baseline.

mod counts;
mod cycles;
mod parking;
mod solvers;
mod table;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use laneplan_benches::Result;

use crate::counts::Counts;

/// Prints laneplan's speed as ratios within one run.
#[derive(Parser)]
struct Args {
    /// Count instructions in place of timing, and write them as a baseline
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Count instructions in place of timing, and fail if any count is over 5 % above the baseline
    #[arg(long, value_name = "FILE")]
    check: Option<PathBuf>,
    /// Time only this part
    #[arg(long)]
    only: Option<Part>,
    /// Search these files of `laneplan park`, in place of the project's own problems
    #[arg(long, value_name = "FILE", num_args = 1..)]
    problems: Vec<PathBuf>,
    /// Do the work that is counted, and nothing else
    #[arg(long, hide = true)]
    counted: bool,
    /// Also time the cycles of these scenario files, taken together
    scenarios: Vec<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    Cold,
    Warm,
    Cycles,
    Scaling,
    Recording,
    Parking,
}

fn main() -> Result<ExitCode> {
    let args = Args::parse();
    if args.counted {
        counts::work()?;
    } else if args.save.is_some() || args.check.is_some() {
        let counts = Counts::measure()?;
        if let Some(path) = &args.save {
            counts.save(path)?;
        }
        if let Some(path) = &args.check
            && !counts.holds_against(path)?
        {
            return Ok(ExitCode::FAILURE);
        }
    } else {
        table::head();
        for part in Part::value_variants().iter().filter(|&&p| args.only.is_none_or(|o| o == p)) {
            match part {
                Part::Cold => solvers::cold(),
                Part::Warm => solvers::recorded(),
                Part::Cycles => cycles::against_yardstick(&args.scenarios),
                Part::Scaling => cycles::scaling(),
                Part::Recording => cycles::recording(),
                Part::Parking => parking::against_yardstick(&args.problems),
            }?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// The least of several measurements: what the work takes when nothing else interferes.
fn best_of(times: usize, mut measure: impl FnMut() -> Result<f64>) -> Result<f64> {
    (0..times).try_fold(f64::INFINITY, |least, _| Ok(least.min(measure()?)))
}
