//! Which track each detection belongs to.

use std::collections::BTreeMap;

use path_core::{Object, Point};

use crate::track::Track;

/// Lost tracks that are looked at in one cell. It keeps the work linear on a heap of objects.
const MOST_CANDIDATES: usize = 16;

/// For each detection, the index of its track: the one with its id, or else the nearest lost one
/// within `reach`. `tracks` are in order of id.
pub(crate) fn associate(
    tracks: &[Track],
    detections: &[Object],
    time: f64,
    reach: f64,
) -> Vec<Option<usize>> {
    let by_id = |detection: &Object| {
        tracks.binary_search_by_key(&detection.id, |track| track.object.id).ok()
    };
    let mut found: Vec<Option<usize>> = detections.iter().map(by_id).collect();
    let mut new: Vec<usize> = (0..found.len()).filter(|&index| found[index].is_none()).collect();
    if new.is_empty() || found.len() - new.len() == tracks.len() {
        return found;
    }
    let mut is_lost = vec![true; tracks.len()];
    found.iter().flatten().for_each(|&index| is_lost[index] = false);
    let cell =
        |point: Point| [point.x, point.y].map(|value| (value / reach.max(0.1)).floor() as i64);
    let mut cells: BTreeMap<[i64; 2], Vec<(usize, Point)>> = BTreeMap::new();
    for (index, track) in tracks.iter().enumerate().filter(|(index, _)| is_lost[*index]) {
        let position = track.position(time);
        cells.entry(cell(position)).or_default().push((index, position));
    }
    new.sort_by_key(|&index| detections[index].id);
    for index in new {
        let position = detections[index].pose.position();
        let [x, y] = cell(position);
        let around = (x - 1..=x + 1).flat_map(|x| cells.range([x, y - 1]..=[x, y + 1]));
        let lost = around
            .flat_map(|(_, tracks)| tracks.iter().take(MOST_CANDIDATES))
            .filter(|lost| is_lost[lost.0]);
        let near = lost
            .map(|&(track, place)| (track, (place - position).norm()))
            .filter(|near| near.1 <= reach);
        found[index] = near.min_by(|a, b| a.1.total_cmp(&b.1)).map(|near| near.0);
        found[index].into_iter().for_each(|track| is_lost[track] = false);
    }
    found
}
