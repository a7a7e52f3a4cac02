//! Which track each detection belongs to.

use std::collections::BTreeMap;

use path_core::{Object, Point};

use crate::track::Track;

/// Lost tracks that are looked at in one cell. It keeps the work linear on a heap of objects.
const MOST_CANDIDATES: usize = 16;
/// One whose velocity is not known yet may have moved this many metres since the last cycle.
const STRIDE: f64 = 4.0;

/// For each detection, the index of its track. `tracks` are in order of id. An id may be a mere place
/// in a list, so it decides only where the positions agree with it, or say nothing.
pub(crate) fn associate(
    tracks: &[Track],
    detections: &[Object],
    time: f64,
    reach: f64,
) -> Vec<Option<usize>> {
    let mut matching = Matching {
        tracks,
        detections,
        time,
        found: vec![None; detections.len()],
        is_lost: vec![true; tracks.len()],
    };
    matching.by_id(|track, seen| (track.position(time) - seen.pose.position()).norm() <= reach);
    matching.by_distance(reach, |_| true);
    matching.by_distance(STRIDE, |track| track.may_have_unknown_velocity(time));
    matching.by_id(|_, _| true);
    matching.found
}

struct Matching<'a> {
    tracks: &'a [Track],
    detections: &'a [Object],
    time: f64,
    found: Vec<Option<usize>>,
    is_lost: Vec<bool>,
}

impl Matching<'_> {
    /// Gives each open detection the lost track with its id, if that `fits`.
    fn by_id(&mut self, fits: impl Fn(&Track, &Object) -> bool) {
        for (detection, found) in self.detections.iter().zip(&mut self.found) {
            if found.is_none()
                && let Ok(index) = self.tracks.binary_search_by_key(&detection.id, |t| t.object.id)
                && self.is_lost[index]
                && fits(&self.tracks[index], detection)
            {
                *found = Some(index);
                self.is_lost[index] = false;
            }
        }
    }

    /// Gives each open detection the nearest lost track within `reach` that `counts`.
    fn by_distance(&mut self, reach: f64, counts: impl Fn(&Track) -> bool) {
        let mut open: Vec<usize> =
            (0..self.found.len()).filter(|&index| self.found[index].is_none()).collect();
        if open.is_empty() {
            return;
        }
        let cell =
            |point: Point| [point.x, point.y].map(|value| (value / reach.max(0.1)).floor() as i64);
        let mut cells: BTreeMap<[i64; 2], Vec<(usize, Point)>> = BTreeMap::new();
        for (index, track) in self.tracks.iter().enumerate() {
            if self.is_lost[index] && counts(track) {
                let position = track.position(self.time);
                cells.entry(cell(position)).or_default().push((index, position));
            }
        }
        open.sort_by_key(|&index| self.detections[index].id);
        for index in open {
            let position = self.detections[index].pose.position();
            let [x, y] = cell(position);
            let around = (x - 1..=x + 1).flat_map(|x| cells.range([x, y - 1]..=[x, y + 1]));
            let candidates = around.flat_map(|(_, tracks)| tracks.iter().take(MOST_CANDIDATES));
            let nearest = candidates
                .map(|&(track, place)| (track, (place - position).norm()))
                .filter(|&(track, distance)| self.is_lost[track] && distance <= reach)
                .min_by(|a, b| a.1.total_cmp(&b.1));
            if let Some((track, _)) = nearest {
                self.found[index] = Some(track);
                self.is_lost[track] = false;
            }
        }
    }
}
