//! The vocabulary that all laneplan stages share.
//!
//! Units are SI. Left and counter-clockwise are positive, and a vehicle's pose is that of the
//! centre of its rear axle.
//!
//! Everything along a road is placed by its **station**: the arc length along the path that it was
//! first laid out on, usually a route's reference line. A stage that moves a path sideways keeps
//! the stations, so stops, limits and bounds stay where they are.
//!
//! - Places: [`Point`], [`Pose`], [`Side`], [`Rectangle`].
//! - Actors: [`Vehicle`], [`VehicleState`], [`Object`], and an object's [`Course`] and [`Outline`].
//! - Paths: [`Path`] with its [`Constraints`], and the final [`Trajectory`].
//! - Finding things: [`Path::project_near`], [`Path::locate`], [`PathIndex`].
//! - The road's edges: [`Bounds`], and the body's [`Bounds::clearance`] from them.
//!
//! ```
//! use path_core::{Path, Point};
//!
//! let path = Path::from_points(&[Point::new(0.0, 0.0), Point::new(50.0, 0.0)])?;
//! let place = path.project_near(Point::new(12.0, 1.5), 10.0);
//! assert_eq!((place.station, place.offset), (12.0, 1.5));
//! # Ok::<(), path_core::Error>(())
//! ```

mod actors;
mod along;
mod error;
mod geometry;
mod hysteresis;
mod misuse;
mod motion;
mod parameters;

pub use actors::course::Course;
pub use actors::object::{Object, ObjectClass, ObjectId};
pub use actors::outline::Outline;
pub use actors::prediction::Prediction;
pub use actors::travel::{STATIONARY_SPEED, Travel};
pub use actors::vehicle::{Vehicle, VehicleState};
pub use along::bounds::{BoundPoint, Bounds};
pub use along::index::PathIndex;
pub use along::path::{Path, PathPoint};
pub use along::project::Projection;
pub use along::stations::overlap;
pub use error::{Error, MAX_COORDINATE, MAX_OBJECTS, MAX_PATH_LENGTH, MAX_SPEED};
pub use geometry::pose::{Point, Pose, Vector};
pub use geometry::rectangle::Rectangle;
pub use geometry::side::{Side, Sides};
pub use hysteresis::Hysteresis;
pub use misuse::Misuse;
pub use motion::appointment::Appointment;
pub use motion::cause::{LimitReason, Subject};
pub use motion::constraints::Constraints;
pub use motion::delays::Delays;
pub use motion::gear::Gear;
pub use motion::signal::{Signal, TurnSignal};
pub use motion::stop::{SpeedLimit, Stop, StopKind, StopReason};
pub use motion::trajectory::{Trajectory, TrajectoryPoint};
pub use nalgebra;

/// What every stage checks its input and its parameters with, so that all report the same [`Error`].
pub mod check {
    pub use crate::error::{TIME_ROUNDING, check_point, check_range, check_time};
    pub use crate::parameters::Validate;
}

/// Numerical helpers of the laneplan crates. Not part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::along::gauge::{BodyGauge, Walk};
    pub use crate::along::stations::TOWARDS_CENTRE;
    pub use crate::geometry::polyline::{
        densify, distance_to_polyline, fraction_along, length, through, without_repeats,
    };
    pub use crate::geometry::pose::{fade, left_of, smoothstep};
    #[cfg(feature = "serde")]
    pub use crate::parameters::word;
}
