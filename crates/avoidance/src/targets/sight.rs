//! How far the sensors see, for a caller that does not say.

use std::collections::VecDeque;

use path_core::Point;
use tracking::Tracks;

/// A detection says how far the sensors see for this many seconds.
const MEMORY: f64 = 30.0;
/// What comes into view nearer than this many metres has come from behind something.
const LEAST_RANGE: f64 = 30.0;
/// What comes into view beyond this share of the furthest detection does so at the edge of the range.
const AT_EDGE: f64 = 0.9;

#[derive(Debug, Clone, Default)]
pub(crate) struct Sight {
    /// The times and the distances of the detections that no later one has exceeded, the furthest first.
    furthest: VecDeque<(f64, f64)>,
    /// How far was seen when something last came into view at the edge of that.
    last_edge: Option<f64>,
    /// The last range, which holds while nothing is seen.
    range: f64,
    /// The highest identity so far: `None` before the first cycle.
    newest: Option<u64>,
}

impl Sight {
    /// Takes in the tracks at `time`. Returns the range, if there is evidence of one.
    pub(crate) fn range(&mut self, tracks: &Tracks, eye: Point, time: f64) -> Option<f64> {
        self.furthest.retain(|&(then, _)| time - then <= MEMORY);
        let mut newest = self.newest.unwrap_or(0);
        let mut first_seen: f64 = 0.0;
        for (object, _) in tracks.iter().filter(|(_, status)| status.is_detected) {
            let distance = (object.pose.position() - eye).norm();
            let number = object.identity().saturating_add(1);
            self.add(time, distance);
            // People are small, and so are seen late whatever the range.
            if self.newest.is_some_and(|known| number > known) && !object.class.is_person() {
                first_seen = first_seen.max(distance);
            }
            newest = newest.max(number);
        }
        self.newest = Some(newest);
        let furthest = self.furthest.front().map_or(0.0, |entry| entry.1);
        if first_seen >= LEAST_RANGE.max(AT_EDGE * furthest) {
            // One alone may have come from behind something, and so does not lower the range.
            if let Some(before) = self.last_edge.replace(furthest) {
                self.range = before.max(furthest);
            }
        }
        self.range = self.range.max(furthest);
        self.last_edge.is_some().then_some(self.range)
    }

    fn add(&mut self, time: f64, distance: f64) {
        while self.furthest.back().is_some_and(|last| last.1 <= distance) {
            self.furthest.pop_back();
        }
        if self.furthest.back().is_none_or(|last| last.0 < time) {
            self.furthest.push_back((time, distance));
        }
    }
}

#[cfg(test)]
mod tests {
    use path_core::{Object, ObjectClass, Pose};
    use tracking::Tracker;

    use super::*;

    /// The range after each of these has stood in view for a second, from its time.
    fn range_after(seen: &[(f64, ObjectClass, f64)]) -> Option<f64> {
        let mut tracker = Tracker::new(Default::default()).unwrap();
        let mut sight = Sight::default();
        let mut range = None;
        for time in (0..1000).map(|cycle| 0.1 * f64::from(cycle)) {
            let now = (0..).zip(seen).filter(|(_, seen)| (seen.0..seen.0 + 1.0).contains(&time));
            let objects: Vec<Object> = now
                .map(|(id, &(_, class, x))| {
                    Object::new(id, class, Pose::new(x, 0.0, 0.0), 1.0, 1.0)
                })
                .collect();
            range = sight.range(&tracker.plan(time, &objects).unwrap(), Point::origin(), time);
        }
        range
    }

    #[test]
    fn only_what_comes_into_view_at_the_edge_sets_the_range() {
        use ObjectClass::{Car, Pedestrian};
        assert_eq!(range_after(&[(1.0, Pedestrian, 45.0)]), None);
        assert_eq!(range_after(&[(1.0, Car, 15.0)]), None);
        assert_eq!(range_after(&[(1.0, Car, 60.0)]), Some(60.0));
        assert_eq!(range_after(&[(1.0, Car, 140.0), (10.0, Car, 50.0)]), Some(140.0));
        assert_eq!(range_after(&[(1.0, Car, 140.0), (60.0, Car, 50.0)]), Some(140.0));
        let fog = [(1.0, Car, 140.0), (60.0, Car, 50.0), (70.0, Car, 48.0)];
        assert_eq!(range_after(&fog), Some(50.0));
    }

    #[test]
    fn the_next_furthest_detection_takes_over_when_the_furthest_is_thirty_seconds_old() {
        use ObjectClass::Car;
        for (then, range) in [(35.0, 140.0), (55.0, 50.0)] {
            let seen = [
                (1.0, Car, 140.0),
                (20.0, Car, 100.0),
                (then, Car, 50.0),
                (then + 5.0, Car, 48.0),
                (then + 10.0, Car, 47.0),
            ];
            assert_eq!(range_after(&seen), Some(range), "{then}");
        }
    }
}
