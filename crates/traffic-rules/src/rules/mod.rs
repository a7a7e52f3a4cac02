//! The rules that depend on what happens: each gives a stop or a limit, or none.

pub(crate) mod crosswalks;
pub(crate) mod kerb;
pub(crate) mod lights;
pub(crate) mod priority;
pub(crate) mod signs;
