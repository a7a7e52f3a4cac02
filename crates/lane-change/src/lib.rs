//! When to change lanes along a route, and when to pull over at its goal.
//!
//! A route with lane changes is a list of legs. A change is the move from the offset that the
//! vehicle has beside the next leg to the middle of that leg, so this stage only says *when*: it
//! hands a [`Commitment`](manoeuvre::Commitment) to the next leg's avoidance stage, which drives it
//! like any other.
//!
//! ```
//! use lane_change::drivable_area::DrivableArea;
//! use lane_change::lanelet_core::{Lanelet, LineString, Map, Route};
//! use lane_change::path_core::{Pose, Sides, VehicleState};
//! use lane_change::speed_profile::Pace;
//! use lane_change::{Input, LaneChange, Params};
//!
//! let line = |y| LineString::from_xy(&[[0.0, y], [250.0, y]]);
//! let mut dashed = line(1.75);
//! dashed.lane_change = Sides { left: true, right: true };
//! let map = Map::new(vec![Lanelet::new(1, dashed.clone(), line(-1.75)), Lanelet::new(2, line(5.25), dashed)], vec![])?;
//! let route = Route::between_lanelets(&map, 1, 2, &Default::default())?;
//! let areas = route.legs().iter().map(|leg| DrivableArea::checked(&map, leg, &Default::default(), &Default::default()));
//! let pace = Pace::new(&Default::default(), &Default::default())?;
//! let mut stage = LaneChange::new(areas.collect::<Result<_, _>>()?, &pace, &Default::default(), Params::default())?;
//!
//! let state = VehicleState::new(Pose::new(10.0, 0.0, 0.0), 8.0);
//! let output = stage.plan(&Input::new(0.0, state, 10.0, &Default::default(), &Default::default()))?;
//! assert_eq!((output.leg, output.handover.map(|plan| plan.lines()[0].from())), (1, Some(-3.5)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod change;
mod cycle;
mod gaps;
mod input;
mod output;
mod params;
mod pull_over;
mod review;
mod signal;
mod stage;
mod stretches;

pub use input::{Error, Input};
pub use output::{Output, State};
pub use params::Params;
pub use stage::LaneChange;
pub use {drivable_area, lanelet_core, manoeuvre, path_core, speed_profile};
