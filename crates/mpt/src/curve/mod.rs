//! The curve, and how it is measured and checked.

pub(crate) mod cache;
pub(crate) mod check;
pub(crate) mod clearances;
pub(crate) mod corners;
pub(crate) mod grid;
pub(crate) mod measure;
pub(crate) mod shortfall;
pub(crate) mod spline;
