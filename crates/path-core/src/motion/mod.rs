//! What restricts the vehicle's motion, and what it is told to do.

pub(crate) mod appointment;
pub(crate) mod cause;
pub(crate) mod constraints;
pub(crate) mod delays;
pub(crate) mod gear;
mod sampled;
pub(crate) mod signal;
pub(crate) mod stop;
pub(crate) mod trajectory;
