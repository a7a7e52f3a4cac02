//! The whole planner, mostly in closed loop.
#![cfg(test)]

mod bad_input;
mod broken_off;
mod driving;
mod from_the_side;
mod lanes;
mod mechanisms;
mod memory;
mod missed_change;
mod over_time;
mod parameters;
mod reacting;
mod regressions;
mod run;
mod shared_maps;
mod surprises;
mod symmetry;
mod traffic;

/// Programs move a planner to another thread, and share one between threads.
const _: fn() = || {
    fn is_send_and_sync<T: Send + Sync>() {}
    is_send_and_sync::<laneplan::Planner>();
    is_send_and_sync::<laneplan::Plan>();
};
