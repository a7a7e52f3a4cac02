//! The moves that would pass the targets, or get the vehicle round a bend.

pub(crate) mod bends;
pub(crate) mod generator;
pub(crate) mod rows;
