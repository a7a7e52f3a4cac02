//! The vehicle, and the objects around it.

pub(crate) mod object;
pub(crate) mod prediction;
pub(crate) mod vehicle;
