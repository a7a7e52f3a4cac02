//! The command line.

use std::path::PathBuf;

use clap::{Parser, Subcommand};
use laneplan::lanelet_osm::{Origin, Projection};

const EXAMPLES: &str = "\
Examples:
  laneplan demo --html drive.html       Pass a parked car, and replay it in a browser
  laneplan demo --save start            Write that map and scenario, to edit
  laneplan map town.osm --svg town.svg  See lanelet ids and directions, to choose a route
  laneplan params > params.yaml         Start a parameter file
  laneplan params --from-autoware *.param.yaml > params.yaml
  laneplan run drive.yaml --params params.yaml --svg drive.svg
  laneplan replay drive.lpr --html drive.html
  laneplan sweep --seed 1 --count 200   Search random drives for failures

Exit status: 0 if the work ran, even if the vehicle had to stop; 1 if a sweep found a failure;
2 for bad input.";

/// On-road path planning on Lanelet2 maps: simulate drives, and look at what the planner did.
#[derive(Debug, Parser)]
#[command(name = "laneplan", version, after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(subcommand)]
    pub command: Command,
    /// The map's frame, in place of its map_projector_info.yaml: Local, MGRS:54SUE, LocalCartesianUTM:LAT,LON, LocalCartesian:LAT,LON or TransverseMercator:LAT,LON[,SCALE]
    #[arg(long, global = true, value_name = "FRAME", value_parser = projection)]
    pub projection: Option<Projection>,
}

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    /// Drive a scenario in closed loop, and print how it went
    Run {
        /// The scenario: a YAML file, or one of CommonRoad's that ends in .xml
        scenario: PathBuf,
        /// For a CommonRoad scenario, write its solution file
        #[arg(long, value_name = "FILE")]
        solution: Option<PathBuf>,
        #[command(flatten)]
        options: RunOptions,
    },
    /// Plan a recorded drive again, and say whether each plan is the same
    Replay {
        /// The recording, from `run --record` or from a program's own recorder
        recording: PathBuf,
        /// Read parameters, which override the recorded ones
        #[arg(long, value_name = "FILE")]
        params: Option<PathBuf>,
        #[command(flatten)]
        views: Views,
    },
    /// Drive the built-in scenario, which needs no files
    Demo {
        /// Also write its map and scenario into this folder
        #[arg(long, value_name = "FOLDER")]
        save: Option<PathBuf>,
        #[command(flatten)]
        options: RunOptions,
    },
    /// Find a way forwards and backwards among obstacles
    Park {
        /// The problem: a YAML file, or one of the TPCAP benchmark's that ends in .csv
        file: PathBuf,
        /// Write the status, and each leg's poses
        #[arg(long, value_name = "FILE")]
        json: Option<PathBuf>,
        /// Draw the obstacles and the way, which is red in reverse
        #[arg(long, value_name = "FILE")]
        svg: Option<PathBuf>,
    },
    /// Read a map, and print its counts, frame and warnings
    Map {
        /// The map, a Lanelet2 OSM file or a folder of tiles. A map_projector_info.yaml beside it sets the frame
        map: PathBuf,
        /// Write every lanelet's bounds and connections
        #[arg(long, value_name = "FILE")]
        json: Option<PathBuf>,
        /// Draw the map, with lanelet ids and directions
        #[arg(long, value_name = "FILE")]
        svg: Option<PathBuf>,
    },
    /// Print every parameter's default, as YAML for --params
    Params {
        /// Carry over what Autoware's *.param.yaml files have a true counterpart for, and list the rest
        #[arg(long, value_name = "FILE", num_args = 1..)]
        from_autoware: Vec<PathBuf>,
    },
    /// Drive random scenarios on all cores, and write each failure as a scenario for `run`
    Sweep(SweepOptions),
}

impl Command {
    pub(crate) fn reads_map(&self) -> bool {
        matches!(
            self,
            Self::Run { .. } | Self::Map { .. } | Self::Sweep(SweepOptions { map: Some(_), .. })
        )
    }
}

#[derive(Debug, clap::Args)]
pub(crate) struct RunOptions {
    /// Read parameters, which override the scenario's own
    #[arg(long, value_name = "FILE")]
    pub params: Option<PathBuf>,
    /// Give the planner each object's velocity only, not its coming track
    #[arg(long)]
    pub no_predictions: bool,
    /// Record every call to the planner, for `laneplan replay`
    #[arg(long, value_name = "FILE")]
    pub record: Option<PathBuf>,
    #[command(flatten)]
    pub views: Views,
}

#[derive(Debug, clap::Args)]
pub(crate) struct Views {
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

fn projection(text: &str) -> Result<Projection, String> {
    let (kind, rest) = text.split_once(':').unwrap_or((text, ""));
    let numbers: Vec<f64> =
        rest.split(',').map(|number| number.trim().parse().unwrap_or(f64::NAN)).collect();
    let projection = match (kind.to_lowercase().as_str(), &numbers[..]) {
        ("local", _) if rest.is_empty() => Projection::Local,
        ("mgrs", _) => Projection::Mgrs(rest.to_uppercase()),
        ("localcartesianutm", &[north, east]) => {
            Projection::LocalCartesianUtm(Origin::new(north, east))
        }
        ("localcartesian", &[north, east]) => Projection::LocalCartesian(Origin::new(north, east)),
        ("transversemercator", &[north, east]) => {
            Projection::TransverseMercator(Origin::new(north, east), 0.9996)
        }
        ("transversemercator", &[north, east, scale]) => {
            Projection::TransverseMercator(Origin::new(north, east), scale)
        }
        _ => return Err("it has none of the forms that --help lists".into()),
    };
    projection.validate().map_err(|error| error.to_string())?;
    Ok(projection)
}
