//! Where along a leg a change can be made, and where to wait for it.

use std::ops::Range;

use lanelet_core::Change;
use manoeuvre::Scene;
use path_core::{Stop, StopReason};
use speed_profile::AT_PLACE;

use crate::cycle::Cycle;

/// The vehicle waits this many of the sharpest shifts before the end of the stretch.
pub(crate) const WAITING_ROOM: f64 = 2.0;
/// A change that those after it leave too little room for takes this many of the sharpest shifts.
const LEAST_ROOM: f64 = 1.2;
/// The most changes ahead that are left room for.
const MOST_CHANGES: usize = 8;

/// The metres in which a standing vehicle makes a shift of this size.
pub(crate) fn room_for(scene: &Scene<'_>, shift: f64) -> f64 {
    scene.shortest_length(shift) + scene.rules().shape.longitudinal.min_prepare_distance
}

impl Cycle<'_> {
    /// Where the change from `leg` may be made, so that those after it still can.
    pub(crate) fn stretches(&self, scene: &Scene<'_>, leg: usize) -> Vec<Range<f64>> {
        let changes: Vec<&Change> = self.areas[leg..]
            .iter()
            .map_while(|area| area.route().change())
            .take(MOST_CHANGES)
            .collect();
        let Some(own) = changes.first().map(|change| &change.stretches) else { return Vec::new() };
        let mut deadline = self.areas[self.areas.len() - 1].route().goal();
        for (index, change) in changes.iter().enumerate().skip(1).rev() {
            let last = change.stretches.iter().rfind(|stretch| stretch.start < deadline);
            let end = last.map_or(deadline, |stretch| stretch.end.min(deadline));
            deadline = end - WAITING_ROOM * self.room(scene, leg + index, end);
        }
        let least = self.room(scene, leg, own[0].end);
        let is_long = |stretch: &Range<f64>| stretch.end - stretch.start >= least;
        let usable: Vec<Range<f64>> =
            own.iter().map(|s| s.start..s.end.min(deadline)).filter(is_long).collect();
        if !usable.is_empty() {
            return usable;
        }
        // Where the later changes leave too little, this one takes what it needs first.
        let first = own.iter().find(|stretch| is_long(stretch)).unwrap_or(&own[0]);
        Vec::from([
            first.start..first.end.min(first.start.max(scene.station()) + LEAST_ROOM * least)
        ])
    }

    /// The metres before `end` in which a standing vehicle changes from `leg`.
    pub(crate) fn room(&self, scene: &Scene<'_>, leg: usize, end: f64) -> f64 {
        room_for(scene, self.offset(leg, end, 0.0))
    }

    /// The stop from which the change from `leg` can be made in comfort within `last`, its last
    /// stretch. It is never before the marking allows the change, nor before the station `earliest`.
    pub(crate) fn waiting_stop(
        &self,
        scene: &Scene<'_>,
        leg: usize,
        last: &Range<f64>,
        earliest: Option<f64>,
    ) -> Stop {
        let room = self.room(scene, leg, last.end);
        let beside = self.areas[leg + 1].route().reference_line().start();
        let earliest = last.start.max(beside).max(earliest.unwrap_or(beside)) + AT_PLACE;
        let place = (last.end - WAITING_ROOM * room).max(earliest);
        let stop = Stop::new(place, StopReason::LaneChangeWait).not_before(earliest);
        // Hard braking is for keeping the last chance of the change, while there is one.
        if scene.slowed_by(scene.pace().emergency(), 0.0) > last.end {
            return stop.comfort_only();
        }
        stop.with_overrun((last.end - room - place).max(0.0))
    }
}
