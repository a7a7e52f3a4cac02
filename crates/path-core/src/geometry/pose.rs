//! Points, directions and poses in the map's plane.

use crate::Error;
use crate::error::{MAX_COORDINATE, check_range};

/// A position in the map, in metres.
pub type Point = nalgebra::Point2<f64>;
/// A displacement or a direction in the map.
pub type Vector = nalgebra::Vector2<f64>;

/// Headings need not be wrapped, but past this they have lost their precision.
pub(crate) const MAX_YAW: f64 = 1e6;

/// A position and a heading.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Pose {
    /// East, in metres.
    pub x: f64,
    /// North, in metres.
    pub y: f64,
    /// Counter-clockwise from the x axis, in radians.
    pub yaw: f64,
}

impl Pose {
    /// A pose from its parts.
    pub const fn new(x: f64, y: f64, yaw: f64) -> Self {
        Self { x, y, yaw }
    }

    /// Where it is.
    #[inline]
    pub fn position(&self) -> Point {
        Point::new(self.x, self.y)
    }

    /// The unit vector that it faces along.
    #[inline]
    pub fn direction(&self) -> Vector {
        let (sin, cos) = self.yaw.sin_cos();
        Vector::new(cos, sin)
    }

    /// Checks it.
    ///
    /// # Errors
    /// If a part is not finite or is out of range.
    #[inline]
    pub fn validate(&self) -> Result<(), Error> {
        check_range("x", self.x, -MAX_COORDINATE..=MAX_COORDINATE)?;
        check_range("y", self.y, -MAX_COORDINATE..=MAX_COORDINATE)?;
        check_range("yaw", self.yaw, -MAX_YAW..=MAX_YAW)
    }
}

/// `vector` turned a quarter to the left.
#[inline]
pub fn left_of(vector: Vector) -> Vector {
    Vector::new(-vector.y, vector.x)
}

/// Rises from 0 at `u <= 0` to 1 at `u >= 1`, with no slope or curvature at either end.
#[inline]
pub fn smoothstep(u: f64) -> f64 {
    let u = u.clamp(0.0, 1.0);
    u * u * u * (10.0 + u * (6.0 * u - 15.0))
}

/// What is left of an offset, which had this slope, `distance` after it began to fade. It is how an
/// optimised stretch joins the rest of its path.
#[inline]
pub fn fade(offset: f64, slope: f64, distance: f64) -> f64 {
    /// Long enough that fading 0.25 m bends the path no more than a 150 m radius does.
    const LENGTH: f64 = 15.0;
    /// Only a failed result ends more steeply, and its join must not swing out by tens of metres.
    const STEEPEST: f64 = 2.0;
    let remaining = 1.0 - smoothstep(distance / LENGTH);
    (offset + slope.clamp(-STEEPEST, STEEPEST) * distance * remaining) * remaining
}
