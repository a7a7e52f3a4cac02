//! The YAML files around the planner, from their bytes: its own parameter files, and Autoware's
//! vehicle, projector and parameter files. Opening them is left to the caller. They may be in UTF-8,
//! UTF-16 or a code page, with any line ending.
//!
//! ```
//! let theirs = b"/**: {ros__parameters: {max_vel: 4.17, planning_hz: 10}}";
//! let imported = laneplan_files::from_autoware(theirs, &Default::default())?;
//! assert_eq!(imported.params.speed_profile.max_speed, 4.17);
//! assert_eq!(imported.dropped[0].key, "planning_hz");
//!
//! let params = laneplan_files::read_params(b"speed_profile: {time_gap: 3}", &imported.params)?;
//! assert_eq!((params.speed_profile.max_speed, params.speed_profile.time_gap), (4.17, 3.0));
//! # Ok::<(), laneplan_files::Error>(())
//! ```

mod autoware;
mod error;
mod names;
mod params;
mod parking;
mod vehicle;
#[doc(hidden)]
pub mod yaml;

pub use autoware::import::{Dropped, Imported, from_autoware};
pub use autoware::info::{read_projection, read_vehicle};
pub use error::Error;
pub use laneplan;
#[doc(hidden)]
pub use names::{effect_names, name_of};
pub use params::{changed_params, read_params};
pub use parking::{read_parking, read_tpcap};
pub use vehicle::read_dimensions;

/// The largest file that is read, in bytes.
pub const MAX_FILE_SIZE: usize = 16 << 20;
