//! The whole planner, mostly in closed loop.
#![cfg(test)]

mod bad_input;
mod driving;
mod memory;
mod over_time;
mod parameters;
mod regressions;
mod run;
mod symmetry;
