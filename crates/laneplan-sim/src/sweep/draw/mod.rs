//! Drawing a drive from a seed.

mod bridges;
pub(super) mod case;
mod dice;
mod drivers;
mod objects;
mod roads;
mod settings;
mod tracks;
mod upsets;
