//! The vehicle, and the objects around it.

pub(crate) mod course;
pub(crate) mod object;
pub(crate) mod outline;
#[cfg(feature = "serde")]
mod packed;
pub(crate) mod prediction;
mod repair;
pub(crate) mod travel;
pub(crate) mod vehicle;
