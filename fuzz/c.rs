//! Calls the C interface with odd values.
#![no_main]

#[path = "../crates/laneplan-c/tests/it/caller.rs"]
mod caller;
#[path = "../crates/laneplan-c/tests/it/odd.rs"]
mod odd;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    odd::call_with(&mut bytes.iter().copied());
});
