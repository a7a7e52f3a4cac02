//! Which move to take up or give up, and where to wait meanwhile.

pub(crate) mod cycle;
pub(crate) mod machine;
pub(crate) mod review;
pub(crate) mod search;
pub(crate) mod wait;
