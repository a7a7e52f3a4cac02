//! From one cycle to the next, and what happens when a curve fails.

pub(crate) mod decide;
pub(crate) mod memory;
pub(crate) mod restart;
pub(crate) mod retry;
pub(crate) mod start;
pub(crate) mod stop;
