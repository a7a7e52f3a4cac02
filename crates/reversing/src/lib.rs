//! Backs a vehicle up to get round something, shunts it into and out of a gap at the kerb, and drives
//! it through a parking lot.
//!
//! [`Reversing`] runs after the stages that drive along the road, and sees what they have made of the
//! cycle. Where they hold the vehicle and a way with reversing would free it, it offers that to a
//! [`Selector`](manoeuvre::Selector), and then gives the trajectory in their place, one leg at a time.
//! Meanwhile they plan for a [stand-in](Reversing::stand_in) that waits on the road.
//!
//! It is made to be called by `laneplan::Planner`, and is of no use without those stages. For a way
//! among obstacles alone, use [`freespace`].

mod aim;
mod back_up;
mod conflict;
mod follow;
mod input;
mod output;
mod params;
mod region;
mod shunt;
mod stage;
mod state;
mod task;
mod track;

pub use input::{Error, Input};
pub use output::Output;
pub use params::Params;
pub use stage::Reversing;
pub use state::State;
pub use {avoidance, drivable_area, freespace, lanelet_core, manoeuvre, path_core, speed_profile};
