//! The moves that the path has taken up, and what goes with them.

pub(crate) mod commitment;
pub(crate) mod constraints;
pub(crate) mod openings;
pub(crate) mod signal;
