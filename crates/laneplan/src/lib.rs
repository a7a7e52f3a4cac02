//! On-road path planning from a Lanelet2 map, without ROS. It is not safety-certified.
//!
//! The drivable area, shift lines, avoidance, the no-drivable lane, the elastic band and MPT implement
//! Autoware's published designs. Tracking, traffic rules, lane changes, reversing and speeds are its own.
//!
//! A [`Planner`] turns the vehicle's state and the objects around it into a [`Trajectory`], once a
//! cycle. It opens no file, reads no clock and starts no thread.
//!
//! ```
//! use laneplan::lanelet_core::{Lanelet, LineString};
//! use laneplan::{Input, Map, Object, ObjectClass, Params, Planner, Pose, Route, Vehicle, VehicleState};
//!
//! // Two lanes, built in code. `laneplan::lanelet_osm::read` gives a map from a file's bytes.
//! let line = |y| LineString::from_xy(&[[0.0, y], [250.0, y]]);
//! let lanes = vec![Lanelet::new(1, line(1.75), line(-1.75)), Lanelet::new(2, line(5.25), line(1.75))];
//! let map = Map::new(lanes, vec![])?;
//!
//! let (start, goal) = (Pose::new(10.0, 0.0, 0.0), Pose::new(240.0, 0.0, 0.0));
//! let params = Params::default();
//! let route = Route::shortest(&map, start, goal, &params.route)?;
//! let mut planner = Planner::new(&map, &route, Vehicle::default(), params)?;
//!
//! let parked = [Object::new(1, ObjectClass::Car, Pose::new(90.0, -0.9, 0.0), 4.5, 1.8)];
//! let plan = planner.plan(&Input::new(0.0, VehicleState::new(start, 8.0)).with_objects(&parked))?;
//! assert!(plan.trajectory.points.iter().any(|point| point.position.y > 2.5));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Each stage is a crate, and is re-exported here. A cycle runs them in this order: [`tracking`],
//! [`no_drivable_lane`], [`traffic_rules`], [`lane_change`], [`avoidance`], [`reversing`],
//! [`drivable_area`], [`elastic_band`], [`mpt`], [`speed_profile`], [`trajectory_validator`].

mod alerts;
mod error;
mod legs;
mod params;
mod plan;
mod planner;
mod reasons;

pub use alerts::AlertParams;
pub use error::Error;
pub use lanelet_core::{Map, Route};
pub use manoeuvre::MoveId;
pub use params::Params;
pub use path_core::{
    Constraints, Gear, LimitReason, Object, ObjectClass, ObjectId, Point, Pose, Prediction, Stop,
    StopReason, Subject, Trajectory, TrajectoryPoint, TurnSignal, Vector, Vehicle, VehicleState,
};
pub use plan::{Input, Plan};
pub use planner::Planner;
pub use reasons::{Effect, Reason};
pub use speed_profile::{Decision, Request};
pub use traffic_rules::{Colour, Light};
pub use trajectory_validator::Violation;
pub use {
    avoidance, banded_qp, drivable_area, elastic_band, freespace, lane_change, lanelet_core,
    lanelet_osm, manoeuvre, mpt, no_drivable_lane, path_core, reversing, shift_line, speed_profile,
    tracking, traffic_rules, trajectory_validator,
};
