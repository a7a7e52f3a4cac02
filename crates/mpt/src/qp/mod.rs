//! The optimisation.

pub(crate) mod formulate;
pub(crate) mod optimise;
pub(crate) mod solve;
mod stage;
