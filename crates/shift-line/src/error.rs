//! Why a shift is refused.

/// A shift that is malformed, or cannot be made.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number is out of range.
    #[error(transparent)]
    Input(#[from] path_core::Error),
    /// The line that starts at this station does not start after the previous one, at its offset.
    #[error("the line at station {0} does not continue the one before")]
    Discontinuous(f64),
    /// At this station the shift reaches the path's centre of curvature.
    #[error("at station {0} the shift reaches the centre of curvature")]
    PastCentre(f64),
    /// No profile makes the shift within the acceleration limit at this speed.
    #[error("at {0} m/s no profile keeps to the acceleration limit")]
    TooFast(f64),
}
