//! Ctrl-C during work that has released the interpreter's lock.

use std::time::{Duration, Instant};

use pyo3::prelude::*;

/// Soon enough for a person, and seldom enough that waiting for the lock costs little.
const INTERVAL: Duration = Duration::from_millis(50);

pub(crate) struct Interrupt {
    last_check: Instant,
}

impl Interrupt {
    pub(crate) fn new() -> Self {
        Self { last_check: Instant::now() }
    }

    /// Runs Python's signal handlers if that is due, and returns what they raise.
    pub(crate) fn check(&mut self) -> PyResult<()> {
        if self.last_check.elapsed() >= INTERVAL {
            Python::attach(|py| py.check_signals())?;
            self.last_check = Instant::now();
        }
        Ok(())
    }
}
