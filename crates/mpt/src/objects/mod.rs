//! Going round objects.

pub(crate) mod cutouts;
pub(crate) mod index;
pub(crate) mod swerve;
