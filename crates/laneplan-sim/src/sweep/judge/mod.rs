//! Judging a drive.

mod blame;
pub(super) mod drive;
mod motion;
mod region;
mod rules;
mod standstill;
mod swerve;
pub(super) mod verdict;
