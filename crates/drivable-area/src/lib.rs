//! The left and right bound of the road along a route.
//!
//! A [`DrivableArea`] is worked out once for a route. Its [`DrivableArea::bounds`] are those of the
//! route's own lanelets, and take in other lanes only along an [`Opening`].
//!
//! ```
//! use drivable_area::lanelet_core::{Lanelet, LineString, Map, Route, RouteParams};
//! use drivable_area::path_core::Side;
//! use drivable_area::{DrivableArea, Expansion, Opening, Params};
//!
//! let line = |y| LineString::from_xy(&[[0.0, y], [100.0, y]]);
//! let lanes = vec![Lanelet::new(1, line(1.75), line(-1.75)), Lanelet::new(2, line(5.25), line(1.75))];
//! let map = Map::new(lanes, vec![])?;
//! let route = Route::between_lanelets(&map, 1, 1, &RouteParams::default())?;
//! let area = DrivableArea::checked(&map, &route, &Params::default(), &Expansion::default())?;
//!
//! // The left bound steps out into the next lane from 40 m to 60 m, and back.
//! let bounds = area.bounds(0.0..100.0, &[Opening::new(Side::Left, 40.0..60.0)], &[])?;
//! let left: Vec<f64> = bounds.side(Side::Left).iter().map(|point| point.position.y).collect();
//! assert_eq!((left[0], left.iter().copied().fold(0.0, f64::max)), (1.75, 5.25));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod area;
mod gaps;
mod lanes;
mod locate;
mod params;
mod place;
mod polygons;
mod profile;
mod roadside;
mod splice;

pub use area::{Clip, DrivableArea, Error, Opening};
pub use lanelet_core;
pub use lanes::DrivableLanes;
pub use params::{Expansion, Params};
pub use path_core;
pub use roadside::Edge;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
