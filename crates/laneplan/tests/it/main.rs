//! The whole planner, mostly in closed loop.
#![cfg(test)]

mod bad_input;
mod broken_off;
mod driving;
mod lanes;
mod memory;
mod over_time;
mod parameters;
mod regressions;
mod run;
mod shared_maps;
mod surprises;
mod symmetry;
mod traffic;
