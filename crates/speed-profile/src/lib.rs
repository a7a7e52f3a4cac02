//! Gives every point of a path its speed: from the path's limits and stops, its bends, and the
//! objects in the way.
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

mod obstacle;
mod params;
mod plan;
mod speeds;

pub use params::Params;
pub use path_core;
pub use plan::{Error, Input, Output, plan};
