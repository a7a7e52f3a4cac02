//! Places and shapes in the map's plane.

pub(crate) mod polyline;
pub(crate) mod pose;
pub(crate) mod rectangle;
pub(crate) mod side;
