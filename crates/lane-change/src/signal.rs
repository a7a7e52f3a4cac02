//! The signal while a change waits.

use std::ops::Range;

use manoeuvre::Scene;
use path_core::{Side, Signal};

use crate::cycle::{Cycle, Memory};
use crate::output::State;

/// The signal for a change that waits comes on at least this many metres before it may start.
const SIGNAL_DISTANCE: f64 = 10.0;

impl Cycle<'_> {
    /// The signal for a change to `side` within `stretch`, once that is due.
    pub(crate) fn signal(
        &self,
        here: &Scene<'_>,
        side: Side,
        stretch: &Range<f64>,
        state: State,
        memory: &mut Memory,
    ) -> Option<Signal> {
        let (shown, since) = memory.signal.take().unzip();
        let is_shown = matches!(state, State::SolidLine | State::NoGap)
            || (shown.is_some() && state == State::DoesNotFit);
        if !is_shown {
            return None;
        }
        let wish = Signal::new(side, stretch.start.max(here.station()), stretch.end);
        let signal = wish.when_due(here.station(), here.speed(), SIGNAL_DISTANCE, shown)?;
        memory.signal = Some((signal, since.unwrap_or(self.input.time)));
        Some(signal)
    }
}
