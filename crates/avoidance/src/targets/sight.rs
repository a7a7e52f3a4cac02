//! How far the sensors see, for a caller that does not say.

use path_core::Point;
use tracking::Tracks;

#[derive(Debug, Clone, Default)]
pub(crate) struct Sight {
    /// The furthest that anything has been detected, in metres.
    furthest: f64,
    /// Whether something has come into view at the limit of what had been seen until then.
    is_limited: bool,
    /// The highest identity so far: `None` before the first cycle.
    newest: Option<u64>,
}

impl Sight {
    /// Takes in a cycle's tracks. Returns the range, if there is evidence of one.
    pub(crate) fn range(&mut self, tracks: &Tracks, eye: Point) -> Option<f64> {
        let known = self.newest;
        let mut newest = known.unwrap_or(0);
        for (object, _) in tracks.iter().filter(|(_, status)| status.is_detected) {
            let (distance, number) =
                ((object.pose.position() - eye).norm(), object.identity().saturating_add(1));
            if distance > self.furthest {
                self.furthest = distance;
                self.is_limited |= known.is_some_and(|known| number > known);
            }
            newest = newest.max(number);
        }
        self.newest = Some(newest);
        self.is_limited.then_some(self.furthest)
    }
}
