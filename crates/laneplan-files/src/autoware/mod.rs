//! Autoware's own files.

mod counterparts;
pub(crate) mod import;
pub(crate) mod info;
mod reasons;
