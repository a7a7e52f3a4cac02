//! Between Python's values and the library's.

pub(crate) mod arrays;
pub(crate) mod kinds;
pub(crate) mod names;
pub(crate) mod sequences;
pub(crate) mod tree;
