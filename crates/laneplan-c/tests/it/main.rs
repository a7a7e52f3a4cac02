//! The C interface, called as C would.
#![allow(clippy::undocumented_unsafe_blocks, reason = "every pointer is null, or to a local value")]

mod caller;
mod odd;
mod optimisers;
mod planner;

#[test]
fn odd_values_give_a_finite_plan_or_an_error() {
    let mut statuses = Vec::new();
    for seed in 0..200 {
        let mut random = fastrand::Rng::with_seed(seed);
        statuses.extend(odd::call_with(&mut std::iter::repeat_with(|| random.u8(..))));
    }
    use laneplan_c::LaneplanStatus::{BadArgument, BadInput, OffRoute, Ok};
    for status in [Ok, BadArgument, BadInput, OffRoute] {
        assert!(statuses.contains(&status), "no call ends with {status:?}");
    }
}
