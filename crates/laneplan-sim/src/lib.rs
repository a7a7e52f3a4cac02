//! Closed-loop simulation of the laneplan planner.
//!
//! - [`Scenario`]: a drive, in code or from YAML.
//! - [`Simulation`]: a kinematic bicycle with steering lag, driven by a controller that sees only
//!   the trajectory.
//! - [`Road`]: builds maps for tests.
//! - [`sweep`]: random drives, and a judge that shares no geometry with the planner.
//!
//! ```
//! use laneplan_sim::{Road, Scenario, Simulation};
//!
//! let road = Road::new(3.5).straight(40.0).bend(20.0, 1.0).straight(30.0);
//! let scenario = Scenario::new(road.pose(5.0, 0.0), 0.0, road.pose(80.0, 0.0));
//! let mut simulation = Simulation::new(&road.map()?, &scenario)?;
//! while simulation.step()?.is_some() {}
//! assert!(simulation.has_arrived());
//! # Ok::<(), laneplan_sim::Error>(())
//! ```

mod bicycle;
mod controller;
mod cycle;
mod error;
pub mod files;
mod follower;
mod outcome;
mod road;
mod scenario;
mod senses;
mod simulation;
pub mod sweep;
mod traffic;

pub use cycle::{CYCLE_TIME, Cycle};
pub use error::Error;
pub use laneplan;
pub use outcome::{Collision, Outcome, Witness};
pub use road::{Road, Strip};
pub use scenario::actor::{Actor, Foresight};
pub use scenario::flaws::Flaws;
pub use scenario::script::{AppointmentScript, Arrival, LightScript, NewGoal, RequestScript, Spot};
pub use scenario::upsets::{NewParams, PoseJump, SafetyDriver};
pub use scenario::{Place, Scenario, Start};
pub use simulation::Simulation;
pub use traffic::Driver;
