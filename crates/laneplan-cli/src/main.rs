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
mod tally;
mod views;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

use crate::args::{Args, Command};
use crate::failure::Failure;

/// The exit status of a sweep that found a failure, and that for bad input.
const FOUND_FAILURES: u8 = 1;
const BAD_INPUT: u8 = 2;

fn main() -> ExitCode {
    run(Args::parse()).unwrap_or_else(|failure| {
        drop(writeln!(io::stderr(), "laneplan: {failure}"));
        ExitCode::from(BAD_INPUT)
    })
}

fn run(Args { command, projection }: Args) -> Result<ExitCode, Failure> {
    let projection = projection.as_ref();
    if projection.is_some() && !command.reads_map() {
        return Err(Failure::new("--projection", "this command reads no map"));
    }
    let mut status = ExitCode::SUCCESS;
    let text = match command {
        Command::Run { scenario, solution, options } => {
            run::from_file(&scenario, projection, solution.as_deref(), &options)?
        }
        Command::Replay { recording, params, views } => {
            replay::run(&recording, params.as_deref(), &views)?
        }
        Command::Demo { save, options } => demo::run(save.as_deref(), &options)?,
        Command::Map { map, json, svg } => {
            map::report(&map, projection, json.as_deref(), svg.as_deref())?
        }
        Command::Park { file, json, svg } => park::run(&file, json.as_deref(), svg.as_deref())?,
        Command::Params { from_autoware } => params::text(&from_autoware)?,
        Command::Sweep(options) => {
            let drives = sweep::run(&options, projection)?;
            if drives.failed() > 0 {
                status = ExitCode::from(FOUND_FAILURES);
            }
            drives.report(&options.out)
        }
    };
    print(&text)?;
    Ok(status)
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
