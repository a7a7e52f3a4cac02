//! Drawing a drive from a seed.

pub(super) mod case;
mod dice;
mod objects;
mod roads;
mod settings;
