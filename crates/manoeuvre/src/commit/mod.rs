//! The moves that the path has committed to, and what goes with them.

pub(crate) mod column;
pub(crate) mod commitment;
mod lane;
mod openings;
pub(crate) mod passage;
mod path;
mod signal;
mod transfer;

pub use lane::AT_LINE;
pub(crate) use lane::IN_LANE;
