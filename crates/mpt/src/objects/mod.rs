//! Going round objects.

pub(crate) mod cutouts;
pub(crate) mod swerve;
