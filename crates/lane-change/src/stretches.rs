//! Where along a leg a change can be made, and where to wait for it.

use std::ops::Range;

use lanelet_core::Change;
use path_core::{Stop, StopReason};
use speed_profile::AT_PLACE;

use crate::cycle::{Cycle, Memory, WAITING_ROOM};
use crate::input::Error;
use crate::output::Output;

impl Cycle<'_> {
    /// Adds the stop at which the change from `leg` can still be made within `last`, its last stretch.
    pub(crate) fn wait(
        &self,
        leg: usize,
        last: &Range<f64>,
        memory: &Memory,
        output: &mut Output,
    ) -> Result<(), Error> {
        let (here, room) = (self.scene(leg), self.waiting_room(leg, last.end));
        let joined = output
            .handover
            .as_ref()
            .unwrap_or(self.input.commitment)
            .joins_until
            .filter(|_| memory.is_changing);
        let beside = self.areas[leg + 1].route().reference_line().start();
        let earliest = last.start.max(beside).max(joined.unwrap_or(f64::MIN)) + AT_PLACE;
        // It waits before a junction only where the marking lets it change from there.
        let spans = self
            .input
            .constraints
            .keep_clear()
            .iter()
            .rev()
            .filter(|span| span.start >= earliest.max(here.first_stop() - 1.0));
        let place = spans.fold((last.end - room).max(earliest), |place, span| {
            if span.contains(&place) { span.start } else { place }
        });
        // A change starts only where the path is level.
        let line = self
            .input
            .commitment
            .lines()
            .iter()
            .find(|line| (line.start()..line.end()).contains(&place));
        let place = line
            .filter(|_| joined.is_none())
            .map_or(place, |line| (line.end() + AT_PLACE).min(last.end));
        let overrun = (last.end - room / WAITING_ROOM - place).max(0.0);
        Ok(output
            .constraints
            .add_stop(Stop::new(place, StopReason::LaneChangeWait).with_overrun(overrun))?)
    }

    /// Where the change from `leg` may be made, so that those after it still can.
    pub(crate) fn stretches(&self, leg: usize) -> Vec<Range<f64>> {
        let areas = self.areas;
        let changes: Vec<&Change> =
            areas[leg..].iter().map_while(|area| area.route().change()).take(8).collect();
        let later = changes.iter().enumerate().skip(1).rev();
        let deadline =
            later.fold(areas[areas.len() - 1].route().goal(), |deadline, (index, change)| {
                let end = change
                    .stretches
                    .iter()
                    .rfind(|stretch| stretch.start < deadline)
                    .map_or(deadline, |stretch| stretch.end.min(deadline));
                end - self.waiting_room(leg + index, end)
            });
        let Some(own) = changes.first().map(|change| &change.stretches) else { return Vec::new() };
        let least = self.waiting_room(leg, own[0].end) / WAITING_ROOM;
        let usable: Vec<Range<f64>> = own
            .iter()
            .map(|s| s.start..s.end.min(deadline))
            .filter(|s| s.end - s.start >= least)
            .collect();
        // Where the later changes leave too little, this one takes what it needs first.
        if usable.is_empty() {
            own.iter()
                .find(|s| s.end - s.start >= least)
                .or(own.first())
                .into_iter()
                .map(|s| s.start..s.end.min(s.start.max(self.input.station) + 1.2 * least))
                .collect()
        } else {
            usable
        }
    }

    /// The metres before `end` from which a standing vehicle changes from `leg` in comfort.
    pub(crate) fn waiting_room(&self, leg: usize, end: f64) -> f64 {
        let scene = self.scene(leg);
        WAITING_ROOM
            * (scene.shortest_length(self.offset(leg, end, 0.0))
                + scene.rules.shape.longitudinal.min_prepare_distance)
    }

    /// The offset from the next leg of a place that is `offset` beside `leg`.
    pub(crate) fn offset(&self, leg: usize, station: f64, offset: f64) -> f64 {
        let [own, next] =
            [leg, leg + 1].map(|leg| self.areas[leg].route().reference_line().at(station));
        (own.beside(offset) - next.position).dot(&next.normal())
    }
}
