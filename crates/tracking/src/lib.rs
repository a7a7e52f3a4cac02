//! Turns detections into steady objects, each with a prediction. It is the only stage that sees
//! noise: later ones trust what it returns.
//!
//! ```
//! use tracking::path_core::{Object, ObjectClass, Pose};
//! use tracking::{Params, Tracker};
//!
//! let mut tracker = Tracker::new(Params::default())?;
//! let car = |id, y| [Object::new(id, ObjectClass::Car, Pose::new(40.0, y, 0.0), 4.5, 1.8)];
//! tracker.plan(0.0, &car(1, 2.0))?;
//!
//! // A new id and a few centimetres of noise change nothing.
//! let tracks = tracker.plan(0.1, &car(2, 2.08))?;
//! assert_eq!((tracks.objects.len(), tracks.objects[0].pose.y), (1, 2.0));
//! # Ok::<(), tracking::Error>(())
//! ```

mod associate;
mod given;
mod motion;
mod outline;
mod params;
mod pose_filter;
mod predict;
mod track;
mod tracker;
mod trail;

pub use params::{Params, Thresholds};
pub use pose_filter::{Fix, PoseFilter};
pub use tracker::{Error, Status, Tracker, Tracks};
pub use {lanelet_core, path_core};
