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
        if let Some(round) = &mut self.0 {
            round.paused_at = Some(round.before + count);
        }
    }
}

#[cfg(test)]
mod tests {
    use path_core::{Pose, VehicleState};

    use super::*;
    use crate::fixture::Straight;

    fn tried(
        retry: &mut Retry,
        time: f64,
        speed: f64,
        width: f64,
        cutouts: usize,
    ) -> Option<usize> {
        let path = Straight::new(5.0, 1.0).path;
        let bounds = Bounds::around(&path, width, width).unwrap();
        let state = VehicleState::new(Pose::new(5.0, 0.0, 0.0), speed);
        retry.tried(&Input::new(time, state, &path, &bounds), cutouts, true)
    }

    #[test]
    fn there_is_a_round_at_each_standstill_and_another_two_seconds_on_if_the_room_has_changed() {
        let cycles = [
            (99.0, 1.0, 2.0, 0, None),
            (100.0, 0.0, 2.0, 0, Some(0)),
            (101.9, 0.0, 3.0, 1, None),
            (102.0, 0.0, 2.0, 0, None),
            (102.0, 0.0, 3.0, 0, Some(0)),
            (103.9, 0.0, 3.0, 1, None),
            (104.0, 0.0, 3.0, 1, Some(0)),
            (104.1, 1.0, 3.0, 1, None),
            (104.2, 0.0, 3.0, 1, Some(0)),
        ];
        let mut retry = Retry::default();
        for (time, speed, width, cutouts, expected) in cycles {
            assert_eq!(tried(&mut retry, time, speed, width, cutouts), expected, "{time}");
        }
    }

    #[test]
    fn a_round_that_has_paused_goes_on_where_it_was() {
        let mut retry = Retry::default();
        let done = [Some(2), Some(3), None, None].map(|pause| {
            let done = tried(&mut retry, 0.0, 0.0, 2.0, 0);
            if let Some(count) = pause {
                retry.pause_after(count);
            }
            done
        });
        assert_eq!(done, [Some(0), Some(2), Some(5), None]);
    }
}
