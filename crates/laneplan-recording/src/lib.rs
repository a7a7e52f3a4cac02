//! Records every call to a planner, and plans the drive again.
//!
//! The planner is deterministic, so its inputs are a complete bug report. A [`Recorder`] is a planner
//! that writes them to any `Write`. A [`Replay`] reads them, and says whether each plan is the same.
//! `laneplan replay` does that from the command line, and draws the drive.
//!
//! ```
//! use laneplan_recording::laneplan;
//! use laneplan::lanelet_core::{Lanelet, LineString};
//! use laneplan::{Input, Map, Params, Pose, Route, Vehicle, VehicleState};
//! use laneplan_recording::{Recorder, Replay};
//!
//! let line = |y| LineString::from_xy(&[[0.0, y], [250.0, y]]);
//! let map = Map::new(vec![Lanelet::new(1, line(1.75), line(-1.75))], vec![])?;
//! let route = Route::between_lanelets(&map, 1, 1, &Default::default())?;
//! let mut planner = Recorder::new(&map, &route, Vehicle::default(), Params::default(), Vec::new())?;
//! let plan = planner.plan(&Input::new(0.0, VehicleState::new(Pose::new(10.0, 0.0, 0.0), 8.0)))?;
//! let recording = planner.finish()?;
//!
//! let cycle = Replay::new(&recording[..])?.step()?.ok_or("no cycle")?;
//! assert_eq!(cycle.is_same, Some(true));
//! assert_eq!(cycle.plan?.trajectory, plan.trajectory);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod framing;
mod record;
mod recorder;
mod replay;

pub use error::Error;
pub use laneplan;
pub use recorder::Recorder;
pub use replay::{Replay, Replayed};

/// The version of the format that is written, and the newest that is read.
pub const FORMAT_VERSION: u32 = 1;
/// The most bytes in one record, such as the first, which holds the map.
pub const MAX_RECORD_SIZE: usize = 1 << 30;
