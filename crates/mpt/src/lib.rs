//! Model predictive trajectory: makes a path steerable, and keeps the whole body inside its bounds.
//!
//! It needs no map, only a [`Path`](path_core::Path) and [`Bounds`](path_core::Bounds).
//!
//! - [`Mpt::plan`] optimises the next `num_points`, cycle after cycle. Up to [`Output::optimised_until`],
//!   its result has been tested with the vehicle's true rectangle and its steering limit. Beyond that
//!   it is the input path, and has not been looked at.
//! - [`plan_whole`] optimises and tests a path of any length, once.
//!
//! Where the vehicle does not fit, the path has a stop before that place and [`Output::failure`] says why.
//! One that starts up to [`Params::max_start_violation`] over a bound is no failure while it drives back in.
//!
//! The next [`Params::fixed_time`] of the last trajectory stays as it was, or half of that with
//! [`Input::is_emergency`]. None of it stays after [`Trigger::Strayed`] or on a fresh start: after
//! [`Mpt::reset`], where that stretch is no longer sound, or where a stuck vehicle turns its wheels.
//!
//! ```
//! use mpt::path_core::{Bounds, Path, Point, Pose, Vehicle, VehicleState};
//! use mpt::{Input, Mpt, Params};
//!
//! // The left edge of a straight road comes in to half a metre from the path.
//! let path = Path::from_points(&[Point::new(0.0, 0.0), Point::new(80.0, 0.0)])?;
//! let left = [(0.0, 2.0), (30.0, 2.0), (40.0, 0.5), (80.0, 0.5)].map(|(x, y)| Point::new(x, y));
//! let bounds = Bounds::along(&path, &left, &[Point::new(0.0, -2.0), Point::new(80.0, -2.0)])?;
//!
//! let mut mpt = Mpt::new(Vehicle::default(), Params::default())?;
//! let state = VehicleState::new(Pose::new(5.0, 0.0, 0.0), 5.0);
//! let output = mpt.plan(&Input::new(0.0, state, &path, &bounds))?;
//! assert_eq!(output.failure, None);
//! assert!(output.path.at(50.0).position.y < -0.5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod clearance_map;
mod curve;
#[cfg(test)]
mod fixture;
mod input;
mod objects;
mod output;
mod params;
mod qp;
mod recovery;
mod stage;
mod whole;

pub use banded_qp::{self, Method};
pub use clearance_map::{Clearance, ClearanceMap};
pub use curve::clearances::BodyClearance;
pub use input::{Error, Input};
pub use output::{Cause, Failure, Output, Source, Trigger};
pub use params::{ObjectParams, Params, ReplanParams, Weights};
pub use path_core;
pub use stage::Mpt;
pub use whole::{WholePath, plan_whole};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
