//! What both the planner and the stages take or give.

pub(crate) mod limit;
pub(crate) mod object;
pub(crate) mod prediction;
pub(crate) mod shift_line;
pub(crate) mod state;
pub(crate) mod violation;
