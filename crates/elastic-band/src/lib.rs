//! Smooths a path: each point slides along its normal, within a clearance, to straighten the band.
//!
//! It knows nothing of obstacles or of the road. Stations, stops and speed limits carry over.
//!
//! - [`ElasticBand::plan`] smooths the first `num_points` of a path, cycle after cycle, and
//!   [`Output::smoothed_until`] says how far that is.
//! - [`ElasticBand::plan_whole`] smooths a path of any length, once.
//! - [`fit`] makes a path that a vehicle can steer from rough waypoints, which small moves do not mend.
//!
//! ```
//! use elastic_band::path_core::{Path, Point};
//! use elastic_band::{ElasticBand, Params};
//!
//! let corner = Path::from_points(&[Point::new(0.0, 0.0), Point::new(30.0, 0.0), Point::new(60.0, 12.0)])?;
//! let smooth = ElasticBand::new(Params::default())?.plan(&corner)?.path;
//!
//! let sharpest = |path: &Path| path.points().iter().map(|p| p.curvature.abs()).fold(0.0, f64::max);
//! assert!(sharpest(&smooth) < sharpest(&corner) / 2.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod band;
mod fit;
mod formulate;
mod params;

pub use band::{ElasticBand, Error, Output};
pub use banded_qp::{self, Method};
pub use fit::fit;
pub use params::Params;
pub use path_core;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
