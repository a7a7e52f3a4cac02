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
//! - Actors: [`Vehicle`], [`VehicleState`], [`Object`].
//! - Paths: [`Path`] with its [`Stop`]s and [`SpeedLimit`]s, and the final [`Trajectory`].
//! - Finding things: [`Path::project_near`], [`Path::locate`].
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

mod bounds;
mod error;
mod gauge;
mod index;
mod object;
mod parameters;
mod path;
mod polyline;
mod pose;
mod project;
mod rectangle;
mod sample;
mod side;
mod stations;
mod stop;
mod trajectory;
mod vehicle;

pub use bounds::{BoundPoint, Bounds};
pub use error::{Error, MAX_COORDINATE, MAX_OBJECTS, MAX_PATH_LENGTH, MAX_SPEED};

pub use nalgebra;
pub use object::{Object, ObjectClass, ObjectId, Prediction};
pub use path::{Path, PathPoint};
pub use pose::{Point, Pose, Vector};
pub use project::Projection;
pub use rectangle::Rectangle;
pub use side::{Side, Sides};
pub use stop::{SpeedLimit, Stop, StopReason};
pub use trajectory::{Trajectory, TrajectoryPoint};
pub use vehicle::{Vehicle, VehicleState};

/// Shared by the laneplan crates. Not part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::error::{check_point, check_range, check_time};
    pub use crate::gauge::{BodyGauge, Walk};
    pub use crate::index::PathIndex;
    pub use crate::parameters::Validate;
    #[cfg(feature = "serde")]
    pub use crate::parameters::word;
    pub use crate::polyline::{
        densify, distance_to_polyline, fraction_along, length, through, without_repeats,
    };
    pub use crate::pose::{fade, left_of, smoothstep};
    pub use crate::stations::{TOWARDS_CENTRE, overlap};
}
