//! Objects as regions of the station–time plane, and the one decision that each gets.

pub(crate) mod decide;
pub(crate) mod decision;
mod late;
pub(crate) mod region;
pub(crate) mod standing;
