//! Paths, and what is placed along them by station.

pub(crate) mod bounds;
pub(crate) mod gauge;
pub(crate) mod index;
pub(crate) mod path;
pub(crate) mod project;
pub(crate) mod sample;
pub(crate) mod stations;
