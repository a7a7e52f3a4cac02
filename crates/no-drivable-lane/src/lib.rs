//! Stops the vehicle before a lanelet tagged `no_drivable_lane`, and asks the driver to take over.
//!
//! ```
//! use no_drivable_lane::lanelet_core::{Lanelet, LineString, Map, Route, RouteParams};
//! use no_drivable_lane::path_core::{Pose, Vehicle, VehicleState};
//! use no_drivable_lane::{NoDrivableLane, Params, State};
//!
//! let lane = |id, from, to| {
//!     let line = |y| LineString::from_xy(&[[from, y], [to, y]]);
//!     Lanelet::new(id, line(1.75), line(-1.75))
//! };
//! let mut closed = lane(2, 50.0, 100.0);
//! closed.no_drivable_lane = true;
//! let map = Map::new(vec![lane(1, 0.0, 50.0), closed], vec![])?;
//! let route = Route::between_lanelets(&map, 1, 2, &RouteParams::default())?;
//!
//! let vehicle = Vehicle::default();
//! let mut stage = NoDrivableLane::new(&map, &route, vehicle, Params::default())?;
//! let output = stage.plan(&VehicleState::new(Pose::new(10.0, 0.0, 0.0), 8.0), 10.0)?;
//! assert_eq!(output.state, State::Approaching);
//! let bumper = output.stop.map(|stop| stop.station + vehicle.front());
//! assert!(bumper.is_some_and(|station| (station - 48.5).abs() < 1e-6));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod beside;
mod machine;
mod stretches;

pub use lanelet_core;
pub use machine::{Error, NoDrivableLane, Output, Params, State};
pub use path_core;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
