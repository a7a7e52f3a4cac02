//! The area to stay in.

use laneplan::Point;
use laneplan::path_core::{Bounds, Path};
use pyo3::prelude::*;

use crate::convert::sequences::{Pair, Rows};
use crate::error::raise;

/// A left and a right bound.
pub(crate) enum BoundsLike {
    /// From the path, in metres.
    Distances(f64, f64),
    /// Both run the way that the path does.
    Lines(Vec<Point>, Vec<Point>),
}

impl FromPyObject<'_, '_> for BoundsLike {
    type Error = PyErr;

    fn extract(sides: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if let Ok(Pair(left, right)) = sides.extract() {
            return Ok(Self::Distances(left, right));
        }
        let Pair::<Rows, Rows>(left, right) = sides.extract()?;
        Ok(Self::Lines(left.points()?, right.points()?))
    }
}

impl BoundsLike {
    /// With the stations of `path`.
    pub(crate) fn beside(&self, path: &Path) -> PyResult<Bounds> {
        let bounds = match self {
            Self::Distances(left, right) => Bounds::around(path, *left, *right),
            Self::Lines(left, right) => Bounds::along(path, left, right),
        };
        bounds.map_err(raise)
    }
}
