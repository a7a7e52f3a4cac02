//! Motion in time along a path: jerk-limited, within the path's constraints, and among objects.
//!
//! - [`plan`] and [`SpeedProfile`] make the trajectory, with a [`Decision`] for every object.
//! - [`Pace`] is the model behind them. Other stages ask it for a [`Forecast`] or a [`Braking`].
//! - [`SpeedProfile::roll_out`] says how a path would be driven, without planning it.
//!
//! ```
//! use speed_profile::path_core::{Object, ObjectClass, Path, Point, Pose, StopReason, Vehicle, VehicleState};
//! use speed_profile::{Input, Params, plan};
//!
//! let path = Path::from_points(&[Point::new(0.0, 0.0), Point::new(200.0, 0.0)])?.with_speeds(&[(0.0, 10.0)])?;
//! let objects = [Object::new(1, ObjectClass::Car, Pose::new(80.0, 0.0, 0.0), 4.5, 1.8)];
//! let input = Input::new(&path, VehicleState::new(Pose::new(5.0, 0.0, 0.0), 10.0)).with_objects(&objects);
//!
//! let trajectory = plan(&input, &Vehicle::default(), &Params::default())?.trajectory;
//! assert_eq!(trajectory.stop.map(|stop| stop.reason), Some(StopReason::Obstacle));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod binding;
mod error;
mod input;
mod model;
mod objects;
mod params;
mod plan;
mod requests;
mod steady;
mod trajectory;

pub use error::Error;
pub use input::Input;
pub use model::braking::Braking;
pub use model::forecast::{Forecast, Moment};
pub use model::lead::Lead;
pub use model::pace::Pace;
pub use model::resolve::AT_PLACE;
pub use objects::decide::Rollout;
pub use objects::decision::{Decided, Decision, Occupancy};
pub use params::Params;
pub use path_core;
pub use plan::{Output, SpeedProfile, plan};
pub use requests::Request;
