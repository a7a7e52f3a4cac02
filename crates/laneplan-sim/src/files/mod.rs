//! The YAML files around a drive, from their bytes. Opening them is left to the caller.

mod autoware;
mod scenario;
mod yaml;

pub use autoware::{read_projection, read_vehicle};
pub use scenario::{ScenarioFile, read_params};

/// The largest YAML file that is read, in bytes.
pub const MAX_FILE_SIZE: usize = 16 << 20;
