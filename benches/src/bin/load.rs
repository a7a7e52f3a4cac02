//! Prints the seconds that reading a map's file and building the map take, for `against_lanelet2.py`.

use std::hint::black_box;
use std::time::Instant;
use std::{env, fs};

use laneplan_benches::Result;

/// The first rounds warm the allocator, as Lanelet2's is in a Python that is already running.
const ROUNDS: usize = 3;

fn main() -> Result<()> {
    let path = env::args().nth(1).ok_or("usage: load MAP.osm")?;
    let mut least = f64::INFINITY;
    for _ in 0..ROUNDS {
        let started = Instant::now();
        black_box(laneplan::lanelet_osm::read(&fs::read(&path)?, None)?);
        least = least.min(started.elapsed().as_secs_f64());
    }
    println!("{least}");
    Ok(())
}
