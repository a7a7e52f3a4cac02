//! How a call ends.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// How a call has ended. Later versions may add more.
#[repr(u32)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum LaneplanStatus {
    /// It has done its work.
    Ok = 0,
    /// A pointer is null, a size is wrong, an enum or a flag is out of range, or an array is too short.
    BadArgument = 1,
    /// A map, a parameter or a value is malformed, or there is no route. Nothing has changed.
    BadInput = 2,
    /// The vehicle is off its route. Nothing has changed: see `laneplan_planner_reroute`.
    OffRoute = 3,
    /// Nothing is being recorded.
    NotRecording = 4,
    /// A fault in laneplan. Free the handles that the call was to change.
    Panic = 5,
}

#[derive(Debug)]
pub(crate) struct Fault {
    pub status: LaneplanStatus,
    pub message: String,
}

pub(crate) type Result<T> = std::result::Result<T, Fault>;

pub(crate) fn bad_argument(message: String) -> Fault {
    Fault { status: LaneplanStatus::BadArgument, message }
}

impl Fault {
    /// The same, naming the argument that it is in.
    pub(crate) fn within(self, argument: &str) -> Self {
        Self { message: format!("{argument}: {}", self.message), ..self }
    }
}

impl<E: std::error::Error + 'static> From<E> for Fault {
    fn from(error: E) -> Self {
        let status = match (&error as &dyn std::error::Error).downcast_ref() {
            Some(laneplan::Error::OffRoute { .. }) => LaneplanStatus::OffRoute,
            _ => LaneplanStatus::BadInput,
        };
        Self { status, message: error.to_string() }
    }
}

thread_local! {
    static MESSAGE: RefCell<CString> = RefCell::default();
}

/// Runs the body of a call, and keeps its error or its panic on this side of the border.
pub(crate) fn guarded(body: impl FnOnce() -> Result<()>) -> LaneplanStatus {
    let fault = match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => return LaneplanStatus::Ok,
        Ok(Err(fault)) => fault,
        Err(panic) => {
            let formatted = panic.downcast_ref::<String>().map(String::as_str);
            let cause = formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or_default();
            Fault {
                status: LaneplanStatus::Panic,
                message: format!("a fault in laneplan: {cause}"),
            }
        }
    };
    // A thread that is ending has no place for a message.
    drop(MESSAGE.try_with(|message| message.replace(c_text(fault.message))));
    fault.status
}

pub(crate) fn c_text(text: impl ToString) -> CString {
    CString::new(text.to_string().replace('\0', "\u{fffd}")).unwrap_or_default()
}

/// Why the last call on this thread that failed has failed. It is never null, and lives until another fails.
#[unsafe(no_mangle)]
pub extern "C" fn laneplan_message() -> *const c_char {
    MESSAGE.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status_with_its_message() {
        assert_eq!(guarded(|| panic!("index {}", 7)), LaneplanStatus::Panic);
        MESSAGE.with_borrow(|text| assert_eq!(text.to_str(), Ok("a fault in laneplan: index 7")));
    }
}
