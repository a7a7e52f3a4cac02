//! laneplan for C and C++. It converts values, and plans nothing itself. Rust programs use `laneplan`.
//!
//! # Safety
//!
//! One contract holds for every function. A pointer is null, or points to as many initialised values as
//! its count says, each of as many bytes as its `size` says, and nothing changes them during the call. A
//! text ends in a zero. A handle has come from this library and has not been freed, and no other call
//! uses it while one takes it as `*mut`. `include/laneplan.h` begins with the other conventions.

#[cfg(not(target_pointer_width = "64"))]
compile_error!("the structs of laneplan.h are free of padding only on 64-bit targets");

mod geometry;
mod input;
mod map;
mod object;
mod optimisers;
mod path;
mod plan;
mod planner;
mod pointers;
mod recorder;
mod status;

pub use geometry::*;
pub use input::*;
pub use map::*;
pub use object::*;
pub use optimisers::*;
pub use path::*;
pub use plan::*;
pub use planner::*;
pub use recorder::LaneplanWrite;
pub use status::{LaneplanStatus, laneplan_message};

/// The library's version, such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn laneplan_version() -> *const std::ffi::c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

// The header promises that handles may move between threads, and be shared where they are const.
const _: () = {
    const fn is_shareable<T: Send + Sync>() {}
    is_shareable::<(LaneplanMap, LaneplanRoute, LaneplanPlan, LaneplanPath, LaneplanMpt)>();
};
