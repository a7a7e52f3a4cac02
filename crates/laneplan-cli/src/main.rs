//! The `laneplan` command: files, pictures and the terminal around the libraries.

mod args;
mod demo;
mod failure;
mod html;
mod load;
mod log;
mod map;
mod run;
mod scenery;
mod summary;
mod svg;
mod sweep;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;

use crate::args::{Args, Command};
use crate::failure::Failure;

/// The exit status of a sweep that found a failure, and that for bad input.
const FOUND_FAILURES: u8 = 1;
const BAD_INPUT: u8 = 2;

fn main() -> ExitCode {
    let passed = |text: String| (text, true);
    let outcome = match Args::parse().command {
        Command::Run { scenario, options } => run::from_file(&scenario, &options).map(passed),
        Command::Demo { save, options } => demo::run(save.as_deref(), &options).map(passed),
        Command::Map { map, json, svg } => {
            map::report(&map, json.as_deref(), svg.as_deref()).map(passed)
        }
        Command::Params => default_params().map(passed),
        Command::Sweep(options) => sweep::run(&options),
    };
    // A reader that has gone, as after `| head`, is no reason to fail.
    match outcome {
        Ok((text, has_passed)) => {
            drop(std::io::stdout().write_all(text.as_bytes()));
            if has_passed { ExitCode::SUCCESS } else { ExitCode::from(FOUND_FAILURES) }
        }
        Err(failure) => {
            drop(writeln!(std::io::stderr(), "laneplan: {failure}"));
            ExitCode::from(BAD_INPUT)
        }
    }
}

fn default_params() -> Result<String, Failure> {
    yaml_serde::to_string(&laneplan::Params::default())
        .map_err(|cause| Failure::new("parameters", cause))
}
