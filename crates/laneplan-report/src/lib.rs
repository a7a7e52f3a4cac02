//! What is said and drawn about a drive: its summary, its log, its picture and its replay page.
//! The `laneplan` command and the Python package both write theirs with this crate.
//!
//! A [`Drive`] simulates a scenario, and a [`Rerun`] plans a recording again. Both write to the
//! caller's [`Views`] as they go, and end with a [`Summary`].
//!
//! ```
//! use laneplan_report::laneplan_sim::{Road, Scenario};
//! use laneplan_report::{Case, Drive, Views};
//!
//! let road = Road::new(3.5).straight(60.0);
//! let case = Case::new(&road.map()?, Scenario::new(road.pose(5.0, 0.0), 5.0, road.pose(50.0, 0.0)));
//! let mut page = Vec::new();
//! let mut views = Views::default();
//! views.html = Some(&mut page);
//!
//! let mut drive = Drive::start(case, views)?;
//! while drive.step(|| 0.0)?.is_some() {}
//! assert!(drive.finish()?.outcome.arrived);
//! assert!(page.starts_with(b"<!doctype html>"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod drive;
mod error;
mod explain;
mod html;
mod log;
mod moment;
mod report;
mod rerun;
mod scenery;
mod summary;
mod svg;
mod text;

pub use drive::{Case, Drive};
pub use error::Error;
pub use log::FORMAT_VERSION;
pub use report::Views;
pub use rerun::Rerun;
pub use summary::Summary;
pub use svg::{map_picture, parking_picture};
#[doc(hidden)]
pub use text::printable;
pub use {laneplan_commonroad, laneplan_recording, laneplan_sim};
