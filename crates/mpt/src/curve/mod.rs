//! The curve, and how it is measured and checked.

pub(crate) mod check;
pub(crate) mod clearances;
pub(crate) mod corners;
pub(crate) mod grid;
pub(crate) mod ledger;
pub(crate) mod leeway;
pub(crate) mod measure;
pub(crate) mod spline;
