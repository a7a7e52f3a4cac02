//! Judging a drive.

mod blame;
pub(super) mod drive;
mod motion;
mod region;
mod rules;
mod standstill;
pub(super) mod verdict;
