//! Which objects to pass, on which side, and by how much.

pub(crate) mod envelopes;
pub(crate) mod landmarks;
pub(crate) mod movers;
pub(crate) mod room;
pub(crate) mod sight;
pub(crate) mod survey;
