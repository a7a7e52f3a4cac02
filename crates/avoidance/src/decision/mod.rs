//! Which move to commit to or give up, and where to wait meanwhile.

mod cancel;
mod candidates;
mod clips;
pub(crate) mod cycle;
pub(crate) mod decider;
mod limits;
pub(crate) mod report;
pub(crate) mod resume;
mod search;
mod wait;
