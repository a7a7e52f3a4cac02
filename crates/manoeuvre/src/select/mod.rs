//! The one way to choose: candidates in order of priority, and the first admissible one wins.

mod admit;
pub(crate) mod candidate;
pub(crate) mod consent;
mod recovery;
pub(crate) mod selector;
pub(crate) mod trial;
