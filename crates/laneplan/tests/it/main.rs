//! The whole planner, mostly in closed loop.
#![cfg(test)]

mod alerts;
mod bad_input;
mod between_cycles;
mod broken_off;
mod driving;
mod from_the_side;
mod hand_back;
mod lanes;
mod lenient;
mod mechanisms;
mod memory;
mod missed_change;
mod over_time;
mod parameters;
mod reacting;
mod real_vehicle;
mod reasons;
mod regressions;
mod reversing;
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
