//! A recording's way to the caller.

use std::ffi::c_void;
use std::io::{self, Write};

/// Takes the next bytes of a recording, and returns 0. Anything else ends the recording, but not the
/// planning. It is called within the planner's calls, so it should not block, and must neither throw nor
/// call that planner.
pub type LaneplanWrite =
    Option<unsafe extern "C" fn(context: *mut c_void, bytes: *const u8, length: usize) -> i32>;

#[derive(Debug)]
pub(crate) struct Callback {
    pub write: unsafe extern "C" fn(*mut c_void, *const u8, usize) -> i32,
    pub context: *mut c_void,
}

impl Write for Callback {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: The caller has given both for as long as the planner lives.
        match unsafe { (self.write)(self.context, bytes.as_ptr(), bytes.len()) } {
            0 => Ok(bytes.len()),
            code => Err(io::Error::other(format!("the recorder's function has returned {code}"))),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
