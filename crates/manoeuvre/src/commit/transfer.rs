//! Carrying a commitment over to another route.

use std::ops::Range;

use path_core::{Path, Signal};

use crate::commit::commitment::{Commitment, Passed};

/// Two reference lines that lie this close at a place, in metres, are the same there.
const SAME_LINE: f64 = 0.1;

impl Commitment {
    /// The same moves along the line `new`, for a vehicle at `station` on the line `old`. It keeps
    /// the lines along which the two are the same, and so may end outside the lane. `None` if they
    /// differ at the vehicle, or along the line that it is on.
    pub fn transferred(&self, old: &Path, station: f64, new: &Path) -> Option<Self> {
        let by = new.locate(old.at(station).pose()).station - station;
        let is_same = |s: f64| (old.at(s).position - new.at(s + by).position).norm() < SAME_LINE;
        let count = self.lines().iter().take_while(|line| is_same(line.end().max(station))).count();
        if !is_same(station) || self.lines().get(count).is_some_and(|line| line.start() < station) {
            return None;
        }
        let kept = self.truncated(count);
        let moved = |stations: &Range<f64>| stations.start + by..stations.end + by;
        let passed =
            |all: &[Passed]| all.iter().map(|p| Passed { from: p.from + by, ..*p }).collect();
        let mut other = Self::holding(kept.shifter.base())?;
        for (line, tag) in kept.lines().iter().zip(&kept.tags) {
            other.push(line.moved(by).ok()?, tag.intent, tag.tier, tag.limit.speed)?;
        }
        other.stops.clone_from(&self.stops);
        for stop in &mut other.stops {
            stop.station += by;
        }
        other.overtaken = passed(&kept.overtaken);
        other.approved = passed(&kept.approved);
        other.out_of_lane = kept.out_of_lane.iter().map(moved).collect();
        other.signal =
            kept.signal.map(|signal| Signal::new(signal.side, signal.start + by, signal.end + by));
        Some(other)
    }
}
