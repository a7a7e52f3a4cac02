//! The one model of the vehicle's pace: how it speeds up, brakes, takes bends and follows.

pub(crate) mod braking;
pub(crate) mod course;
pub(crate) mod disturbance;
pub(crate) mod drive;
pub(crate) mod forecast;
pub(crate) mod lead;
pub(crate) mod pace;
pub(crate) mod resolve;
pub(crate) mod targets;
