//! The command line.

use std::path::PathBuf;

use clap::{Parser, Subcommand};

const EXAMPLES: &str = "\
Examples:
  laneplan demo --html drive.html       Pass a parked car, and replay it in a browser
  laneplan demo --save start            Write that map and scenario, to edit
  laneplan map town.osm --svg town.svg  See lanelet ids and directions, to choose a route
  laneplan params > params.yaml         Start a parameter file
  laneplan run drive.yaml --params params.yaml --svg drive.svg
  laneplan sweep --seed 1 --count 200   Search random drives for failures

Exit status: 0 if the work ran, even if the vehicle had to stop; 1 if a sweep found a failure;
2 for bad input.";

/// On-road path planning on Lanelet2 maps: simulate drives, and look at what the planner did.
#[derive(Debug, Parser)]
#[command(name = "laneplan", version, after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Drive a scenario in closed loop, and print how it went
    Run {
        /// The scenario, a YAML file
        scenario: PathBuf,
        #[command(flatten)]
        options: RunOptions,
    },
    /// Drive the built-in scenario, which needs no files
    Demo {
        /// Also write its map and scenario into this folder
        #[arg(long, value_name = "FOLDER")]
        save: Option<PathBuf>,
        #[command(flatten)]
        options: RunOptions,
    },
    /// Read a map, and print its counts, frame and warnings
    Map {
        /// The map, a Lanelet2 OSM file. A map_projector_info.yaml beside it sets the frame
        map: PathBuf,
        /// Write every lanelet's bounds and connections
        #[arg(long, value_name = "FILE")]
        json: Option<PathBuf>,
        /// Draw the map, with lanelet ids and directions
        #[arg(long, value_name = "FILE")]
        svg: Option<PathBuf>,
    },
    /// Print every parameter's default, as YAML for --params
    Params,
    /// Drive random scenarios on all cores, and write each failure as a scenario for `run`
    Sweep(SweepOptions),
}

#[derive(Debug, clap::Args)]
pub(crate) struct RunOptions {
    /// Read parameters, which override the scenario's own
    #[arg(long, value_name = "FILE")]
    pub params: Option<PathBuf>,
    /// Write the state and the trajectory of every cycle
    #[arg(long, value_name = "FILE")]
    pub json: Option<PathBuf>,
    /// Draw the road, the objects, the driven path and the footprints
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    /// Write a replay, as one page that needs no network
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
}

#[derive(Debug, clap::Args)]
pub(crate) struct SweepOptions {
    /// The seed of the first drive. Each further drive has the next
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
    /// How many drives
    #[arg(long, default_value_t = 100)]
    pub count: u32,
    /// Drive random routes of this map, not generated roads
    #[arg(long, value_name = "FILE")]
    pub map: Option<PathBuf>,
    /// Where to write the failures
    #[arg(long, value_name = "FOLDER", default_value = "sweep-failures")]
    pub out: PathBuf,
}
