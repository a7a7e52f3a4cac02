//! A moving object ahead in the vehicle's own lane. A manoeuvre does not overtake it, since the
//! return would end beside it.

use drivable_area::Edge;
use path_core::Side;

use crate::Envelope;
use crate::scene::Scene;

/// Metres from the front bumper to its tail.
const FOLLOWING_DISTANCE: f64 = 5.0;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Leader {
    /// The station that the rear axle has to stay behind.
    pub stop: f64,
    /// Along the road.
    pub speed: f64,
}

impl Scene<'_> {
    /// The leader that a moving object with this footprint and speed along the road makes, if any.
    pub(crate) fn leader(&self, footprint: &Envelope, speed: f64) -> Option<Leader> {
        let (offset, here) = (footprint.offset(), footprint.station());
        let is_in_lane =
            offset.abs() <= self.area.distance_to(Edge::Lane, Side::of(offset), here..here);
        let stop = footprint.stations.start - self.vehicle.front() - FOLLOWING_DISTANCE;
        let reachable = self.station + self.params.constraints.stopping(self.speed);
        let is_ahead = footprint.stations.start > self.station + self.vehicle.front();
        (is_in_lane && is_ahead && speed >= 0.0)
            .then_some(Leader { stop: stop.max(reachable), speed })
    }
}
