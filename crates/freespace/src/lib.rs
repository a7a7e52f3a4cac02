//! A way forwards and backwards among obstacles, for parking and shunting. It needs no map.
//!
//! [`plan`] takes a [`Problem`], and gives [`Leg`]s of arcs, each in one gear, or says why there are none.
//! A [`Search`] does the same a few steps at a time. The body is tested exactly, all along each arc.
//!
//! ```
//! use freespace::path_core::{Gear, Point, Pose, Vehicle};
//! use freespace::{Outcome, Params, Problem};
//!
//! let block = |x: f64| [(x, -1.0), (x + 4.5, -1.0), (x + 4.5, 1.0), (x, 1.0)].map(|(x, y)| Point::new(x, y)).to_vec();
//! let problem = Problem::new(Vehicle::default(), Pose::new(8.0, 3.0, 0.0), Pose::new(0.0, 0.0, 0.0))
//!     .with_obstacles(vec![block(-6.6), block(5.5)]);
//! let Outcome::Found(way) = freespace::plan(&problem, &Params::default())? else { return Err("no way".into()) };
//! assert_eq!(way.legs[0].gear(), Gear::Reverse);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod curves;
mod problem;
mod search;
mod space;
mod way;

pub use path_core;
pub use problem::{Error, MAX_CORNERS, MAX_EXTENT, Params, Problem};
pub use search::{Search, plan};
pub use way::{Leg, LegPoint, Outcome, SearchStatus, Way};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
