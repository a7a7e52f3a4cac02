//! Rule-based avoidance: which objects to pass, how, and when to yield.
//!
//! Each [`Avoidance::plan`] returns the route's reference line, shifted round the objects that it
//! has decided to pass, and a [`Verdict`] for every object. Before one that has to be passed but
//! cannot be now, the path has a stop from which the vehicle can still pull out.
//!
//! ```
//! use avoidance::lanelet_core::{Lanelet, LineString, Map, Route, RouteParams};
//! use avoidance::path_core::{Object, ObjectClass, Pose, Vehicle, VehicleState};
//! use avoidance::{Avoidance, Input, Params, Verdict};
//!
//! let line = |y| LineString::from_xy(&[[0.0, y], [250.0, y]]);
//! let lanes = vec![Lanelet::new(1, line(1.75), line(-1.75)), Lanelet::new(2, line(5.25), line(1.75))];
//! let map = Map::new(lanes, vec![])?;
//! let route = Route::between_lanelets(&map, 1, 1, &RouteParams::default())?;
//! let mut avoidance = Avoidance::checked(&map, &route, Vehicle::default(), Params::default())?;
//!
//! let parked = [Object::new(7, ObjectClass::Car, Pose::new(100.0, -0.9, 0.0), 4.5, 1.8)];
//! let state = VehicleState::new(Pose::new(10.0, 0.0, 0.0), 8.0);
//! let output = avoidance.plan(&Input::new(0.0, state, 10.0).with_objects(&parked))?;
//! assert_eq!(output.objects[0].verdict, Verdict::Avoiding);
//! assert!((output.path.at(100.0).position.y - 3.0).abs() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod decision;
#[cfg(test)]
mod fixture;
mod input;
mod output;
pub mod params;
mod proposal;
mod stage;
mod targets;
mod verdict;

pub use input::{Error, Input};
pub use manoeuvre::{Envelope, Misfit, ShiftLines};
pub use output::{Assessment, Output, State};
pub use params::Params;
pub use path_core::TurnSignal;
pub use stage::Avoidance;
pub use verdict::Verdict;
pub use {drivable_area, lanelet_core, manoeuvre, path_core, shift_line, speed_profile, tracking};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
