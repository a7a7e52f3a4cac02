//! The stages that need no map.

mod bounds;
pub(crate) mod failure;
pub(crate) mod freespace;
pub(crate) mod misuse;
pub(crate) mod mpt;
pub(crate) mod path;
pub(crate) mod shift;
pub(crate) mod smoothing;
pub(crate) mod speeds;
pub(crate) mod validator;
