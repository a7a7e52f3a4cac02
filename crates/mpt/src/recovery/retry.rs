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
    /// How many trials it has made, if it goes on in the next cycle.
    paused_at: Option<usize>,
    /// How many it had made before this cycle.
    before: usize,
}

impl Retry {
    /// If there are trials to make in this cycle, how many of the round are done. There is a round
    /// at each standstill, and another when the room has changed.
    pub(crate) fn tried(
        &mut self,
        input: &Input<'_>,
        cutouts: usize,
        is_failing: bool,
    ) -> Option<usize> {
        if !(is_failing && input.state.is_standing()) {
            self.0 = None;
            return None;
        }
        if let Some(round) = &mut self.0
            && let Some(done) = round.paused_at.take()
        {
            round.before = done;
            return Some(done);
        }
        let is_due = self.0.as_ref().is_none_or(|last| {
            input.time - last.time >= PAUSE
                && (cutouts != last.cutouts || *input.bounds != last.bounds)
        });
        if is_due {
            self.0 = Some(Round {
                time: input.time,
                bounds: input.bounds.clone(),
                cutouts,
                paused_at: None,
                before: 0,
            });
        }
        is_due.then_some(0)
    }

    /// Leaves the rest of the round, after `count` trials in this cycle, to the next.
    pub(crate) fn pause_after(&mut self, count: usize) {
        self.0.iter_mut().for_each(|round| round.paused_at = Some(round.before + count));
    }
}
