//! Where to wait before a target, so that pulling out stays possible.

use drivable_area::{Clip, Edge};
use path_core::ObjectId;
use shift_line::{ShiftLine, Shifter};

use crate::Envelope;
use crate::scene::{Obstacle, Scene};

/// Metres kept in hand for a vehicle that stops a little late, even where `stop.max_distance` caps.
const OVERSHOOT: f64 = 0.3;
/// However late the stop comes, it leaves this many metres before the envelope.
const LEAST_GAP: f64 = 1.0;
/// The optimiser needs this much more than the body's width, in metres, to pass a clip.
const CLIP_SPARE: f64 = 0.2;

/// A waiting stop. It stays where it is for as long as its target's envelope does.
#[derive(Debug, Clone)]
pub(crate) struct Wait {
    pub target: ObjectId,
    pub station: f64,
    envelope: Envelope,
}

impl Scene<'_> {
    pub(crate) fn wait_for(&self, target: &Obstacle, previous: Option<Wait>) -> Wait {
        if let Some(wait) = previous.filter(|wait| {
            wait.envelope == target.envelope && wait.station >= self.station - OVERSHOOT
        }) {
            return Wait { target: target.id, ..wait };
        }
        let reachable = self.station + self.params.constraints.stopping(self.speed);
        let latest = target.envelope.stations.start - self.vehicle.front() - LEAST_GAP;
        Wait {
            target: target.id,
            station: self.waiting_place(target).max(reachable.min(latest)),
            envelope: target.envelope.clone(),
        }
    }

    /// The station at which to wait, if the vehicle can stop there.
    pub(crate) fn waiting_place(&self, target: &Obstacle) -> f64 {
        let (rules, (need, full)) = (&self.params.stop, self.shifts(target));
        let room = self.road_room(target);
        let want = if room >= need { full.min(room) } else { full };
        let comfortable = self.pull_out_distance(target, want) + rules.stop_buffer;
        let least = self.pull_out_distance(target, need) + OVERSHOOT.min(rules.stop_buffer);
        target.envelope.stations.start
            - comfortable.min(rules.max_distance).max(least).max(rules.min_distance)
    }

    /// The last station from which a standing vehicle can still pull out round `target`.
    pub(crate) fn last_chance(&self, target: &Obstacle) -> f64 {
        target.envelope.stations.start
            - self.pull_out_distance(target, self.shifts(target).0)
            - OVERSHOOT
    }

    /// From a standing rear axle to the envelope, for the sharpest shift that stays on the road.
    fn pull_out_distance(&self, target: &Obstacle, shift: f64) -> f64 {
        let (shift, end) = (shift.max(0.0), target.hold.start);
        let fits = |length: &f64| {
            let mut shifter = Shifter::default();
            let line = ShiftLine::new(end - length..end, 0.0, shift * target.away());
            line.and_then(|line| shifter.push(line)).is_ok()
                && self.stays_on_road(&shifter, &(end - length..end))
        };
        let shortest = self.shortest_length(shift);
        let lengths: Vec<f64> = self.lengths(shift, 4.0 * shortest).collect();
        let length = lengths
            .into_iter()
            .rev()
            .filter(|_| self.road_room(target) >= shift)
            .find(fits)
            .unwrap_or(shortest);
        target.envelope.stations.start - end
            + length
            + self.params.avoidance.longitudinal.min_prepare_distance
    }

    /// The clip that leaves `target` out of the area, if the lane is wide enough beside it.
    pub(crate) fn clip(&self, target: &Obstacle) -> Option<Clip> {
        let (side, envelope) = (target.side, &target.envelope);
        let gap = envelope.inner(side)
            + self.area.distance_to(Edge::Lane, side.opposite(), self.covered(&target.hold));
        let is_passable =
            self.params.enable_bound_clipping && gap >= self.vehicle.width() + CLIP_SPARE;
        is_passable
            .then(|| Clip::new(side, envelope.stations.clone(), envelope.offsets[side.opposite()]))
    }
}
