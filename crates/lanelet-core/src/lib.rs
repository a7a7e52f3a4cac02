//! A Lanelet2 map, routes on it, and their reference lines.
//!
//! - Build a [`Map`] from [`Lanelet`]s, or read one with the `lanelet-osm` crate.
//! - Walk its lane graph: [`Map::successors`], [`Map::neighbours`], [`Map::oncoming`].
//! - Ask what is where: [`Map::lanelets_near`], [`Map::lanes_at`].
//! - Find or check a [`Route`], and take its [`Route::reference_line`].
//!
//! ```
//! use lanelet_core::{Lanelet, LineString, Map, Route, RouteParams};
//! use lanelet_core::path_core::Pose;
//!
//! let lane = |id, from, to| {
//!     let line = |y| LineString::from_xy(&[[from, y], [to, y]]);
//!     Lanelet::new(id, line(1.75), line(-1.75))
//! };
//! let map = Map::new(vec![lane(1, 0.0, 50.0), lane(2, 50.0, 100.0)], vec![])?;
//! let start = Pose::new(5.0, 0.0, 0.0);
//! let goal = Pose::new(90.0, 0.0, 0.0);
//! let route = Route::shortest(&map, start, goal, &RouteParams::default())?;
//! assert_eq!(route.steps().len(), 2);
//! assert!((route.goal() - route.start() - 85.0).abs() < 1e-6);
//! # Ok::<(), lanelet_core::Error>(())
//! ```

mod error;
mod map;
mod route;

pub use error::Error;
pub use map::Map;
pub use map::lanelet::{
    Id, Lane, Lanelet, LaneletKind, LineString, Point3, Polygon, PolygonKind, SlowDown, SpeedZone,
    TrafficLight, Turn,
};
pub use map::link::Link;
pub use map::matching::Waypoint;
pub use map::parking::{ParkingLot, ParkingSpace};
pub use map::regulatory::{RegulatoryElement, Rule};
pub use path_core;
pub use route::legs::Change;
pub use route::recipe::RouteRecipe;
pub use route::{Route, RouteParams, RouteStep};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
