//! Whether a move is safe among moving objects.

pub(crate) mod check;
pub(crate) mod rss;
pub(crate) mod threat_memory;
pub(crate) mod traffic;
