//! The motions of a car, with nothing in their way.

pub(crate) mod arc;
pub(crate) mod cost;
pub(crate) mod reeds_shepp;
