//! When a vehicle that stands before a failure tries other angles of its wheels. What they were
//! turned for may have gone, but the trials are too costly for every cycle.

use path_core::Bounds;

use crate::Input;

/// The least time between two rounds of trials, in seconds.
const PAUSE: f64 = 2.0;

/// The last round of trials of this standstill.
#[derive(Debug, Clone, Default)]
pub(crate) struct Retry(Option<Round>);

#[derive(Debug, Clone)]
struct Round {
    time: f64,
    bounds: Bounds,
    cutouts: usize,
}

impl Retry {
    /// Whether to try in this cycle: once at each standstill, and again when the room has changed.
    pub(crate) fn is_due(&mut self, input: &Input<'_>, cutouts: usize, is_failing: bool) -> bool {
        if !(is_failing && input.state.is_standing()) {
            self.0 = None;
            return false;
        }
        let is_due = self.0.as_ref().is_none_or(|last| {
            input.time - last.time >= PAUSE
                && (cutouts != last.cutouts || *input.bounds != last.bounds)
        });
        if is_due {
            self.0 = Some(Round { time: input.time, bounds: input.bounds.clone(), cutouts });
        }
        is_due
    }
}
