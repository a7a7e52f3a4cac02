//! Fitting shift lines to the road, the standing objects and the speed.

pub(crate) mod clearance;
pub(crate) mod draft;
mod full_lock;
pub(crate) mod timing;
