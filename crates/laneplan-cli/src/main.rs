//! The `laneplan` command: files, pictures and the terminal around the libraries.

mod args;
mod demo;
mod failure;
mod interrupt;
mod load;
mod map;
mod output;
mod params;
mod park;
mod replay;
mod run;
mod sweep;
mod views;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

use crate::args::{Args, Command, SweepOptions};
use crate::failure::Failure;

/// The exit status of a sweep that found a failure, and that for bad input.
const FOUND_FAILURES: u8 = 1;
const BAD_INPUT: u8 = 2;

fn main() -> ExitCode {
    let passed = |text: String| (text, true);
    let Args { command, projection } = Args::parse();
    let outcome = match command {
        Command::Run { scenario, solution, options } => {
            run::from_file(&scenario, projection.as_ref(), solution.as_deref(), &options)
                .map(passed)
        }
        Command::Demo { .. }
        | Command::Params { .. }
        | Command::Replay { .. }
        | Command::Park { .. }
        | Command::Sweep(SweepOptions { map: None, .. })
            if projection.is_some() =>
        {
            Err(Failure::new("--projection", "this command reads no map"))
        }
        Command::Replay { recording, params, views } => {
            replay::run(&recording, params.as_deref(), &views).map(passed)
        }
        Command::Demo { save, options } => demo::run(save.as_deref(), &options).map(passed),
        Command::Map { map, json, svg } => {
            map::report(&map, projection.as_ref(), json.as_deref(), svg.as_deref()).map(passed)
        }
        Command::Park { file, json, svg } => {
            park::run(&file, json.as_deref(), svg.as_deref()).map(passed)
        }
        Command::Params { from_autoware } => params::text(&from_autoware).map(passed),
        Command::Sweep(options) => sweep::run(&options, projection.as_ref()),
    };
    match outcome.and_then(|(text, has_passed)| print(&text).map(|()| has_passed)) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(FOUND_FAILURES),
        Err(failure) => {
            drop(writeln!(io::stderr(), "laneplan: {failure}"));
            ExitCode::from(BAD_INPUT)
        }
    }
}

/// A reader that has gone, as after `| head`, is no reason to fail.
fn print(text: &str) -> Result<(), Failure> {
    match io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::new("standard output", error))
        }
        _ => Ok(()),
    }
}
