//! The one meaning of "stationary", and of "along the lane".

use crate::Vector;

/// Below this speed, in m/s, a vehicle or an object is stationary: odometry reads as much at rest.
pub const STATIONARY_SPEED: f64 = 0.1;
/// Something moves along a line if this share of its speed does: within 37°.
const ALONG: f64 = 0.8;

/// How something moves in relation to a lane or a path.
///
/// ```
/// use path_core::{Travel, Vector};
///
/// let of = |x, y| Travel::of(Vector::new(x, y), Vector::x());
/// assert_eq!([of(8.0, 1.0), of(-8.0, 1.0)], [Travel::Along, Travel::Against]);
/// assert_eq!([of(1.0, 1.0), of(0.05, 0.0)], [Travel::Across, Travel::Stationary]);
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Travel {
    /// It is slower than [`STATIONARY_SPEED`].
    Stationary,
    /// It goes the same way.
    Along,
    /// It comes the other way.
    Against,
    /// It crosses.
    Across,
}

impl Travel {
    /// How `velocity` relates to a line that runs along the unit vector `direction`.
    #[inline]
    pub fn of(velocity: Vector, direction: Vector) -> Self {
        let speed = velocity.norm();
        let along = velocity.dot(&direction);
        if speed < STATIONARY_SPEED {
            Self::Stationary
        } else if along >= ALONG * speed {
            Self::Along
        } else if -along >= ALONG * speed {
            Self::Against
        } else {
            Self::Across
        }
    }
}
