//! Which objects to pass, on which side, and by how much.

pub(crate) mod dynamic;
pub(crate) mod envelopes;
pub(crate) mod landmarks;
pub(crate) mod room;
pub(crate) mod sight;
pub(crate) mod survey;
