//! The whole planner: what goes into a cycle, and what comes out.

pub(crate) mod plan;
pub(crate) mod planner;
pub(crate) mod reason;
pub(crate) mod rejection;
pub(crate) mod request;
pub(crate) mod trial;
