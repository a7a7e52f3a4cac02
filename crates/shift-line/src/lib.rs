//! Sideways shifts of a path at constant lateral jerk.
//!
//! - [`ShiftLine`]: one change of offset over a stretch of stations.
//! - [`shift_distance`], [`shift_jerk`], [`shift_speed`], [`shortest_time`]: how its size, length,
//!   jerk and speed relate.
//! - [`merge`] combines the shifts that several obstacles ask for, and [`Filter`] tidies the result.
//! - [`Shifter`] applies lines to any path.
//!
//! ```
//! use shift_line::path_core::{Path, Point};
//! use shift_line::{ShiftLine, Shifter, shift_distance};
//!
//! // Two metres to the left, at 7 m/s with a jerk of 0.2 m/s³.
//! let distance = shift_distance(2.0, 0.2, 7.0)?;
//! let mut shifter = Shifter::default();
//! shifter.push(ShiftLine::new(10.0..10.0 + distance, 0.0, 2.0)?)?;
//!
//! let path = Path::from_points(&[Point::new(0.0, 0.0), Point::new(100.0, 0.0)])?;
//! assert_eq!(shifter.apply_resampled(&path, 1.0)?.at(80.0).position, Point::new(80.0, 2.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod filter;
mod line;
mod merge;
mod relations;
mod shifter;

pub use error::Error;
pub use filter::{Filter, Requirement};
pub use line::{Lateral, ShiftLine};
pub use merge::merge;
pub use path_core;
pub use relations::{shift_distance, shift_jerk, shift_speed, shortest_time};
pub use shifter::Shifter;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
