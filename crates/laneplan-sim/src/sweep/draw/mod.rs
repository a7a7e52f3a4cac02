//! Drawing a drive from a seed.

pub(super) mod case;
mod dice;
mod drivers;
mod objects;
mod roads;
mod settings;
mod upsets;
