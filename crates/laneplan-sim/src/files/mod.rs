//! Scenario files, from their bytes. Opening them is left to the caller.

mod scenario;

use laneplan::lanelet_osm::Projection;
use laneplan::{Params, Vehicle};
pub use laneplan_files::MAX_FILE_SIZE;
pub use scenario::ScenarioFile;

use crate::Error;

/// [`laneplan_files::read_vehicle`], with this crate's error.
///
/// # Errors
/// As that function.
pub fn read_vehicle(bytes: &[u8]) -> Result<Vehicle, Error> {
    Ok(laneplan_files::read_vehicle(bytes)?)
}

/// [`laneplan_files::read_projection`], with this crate's error.
///
/// # Errors
/// As that function.
pub fn read_projection(bytes: &[u8]) -> Result<Projection, Error> {
    Ok(laneplan_files::read_projection(bytes)?)
}

/// [`laneplan_files::read_params`], with this crate's error.
///
/// # Errors
/// As that function.
pub fn read_params(bytes: &[u8], base: &Params) -> Result<Params, Error> {
    Ok(laneplan_files::read_params(bytes, base)?)
}
