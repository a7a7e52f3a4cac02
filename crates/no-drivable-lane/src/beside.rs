//! The closed lanelets that the body is in, although the route does not run through them.

use lanelet_core::{Id, Lanelet, Map};
use path_core::{Pose, Vehicle};

/// The body is in a lanelet once it is this many metres over its bound: more than the controller's error.
const DEPTH: f64 = 0.25;

#[derive(Debug, Clone)]
pub(crate) struct Beside {
    map: Map,
    /// The closed lanelets that the route's stations answer for.
    on_route: Vec<Id>,
}

impl Beside {
    /// `None` if the map has no other closed lanelets than those `on_route`.
    pub(crate) fn new(map: &Map, on_route: Vec<Id>) -> Option<Self> {
        let beside = Self { map: map.clone(), on_route };
        map.lanelets().iter().any(|lanelet| beside.counts(lanelet)).then_some(beside)
    }

    /// The one that the body is in. Where an open lane crosses it, or passes above it, it is open.
    pub(crate) fn holding(&self, vehicle: &Vehicle, pose: Pose) -> Option<Id> {
        let mut body = vehicle.footprint(pose.position(), pose.direction());
        body.half_length = (body.half_length - DEPTH).max(0.0);
        body.half_width = (body.half_width - DEPTH).max(0.0);
        let near = self.map.lanelets_near(body.centre, body.radius());
        if !near.iter().any(|lanelet| self.counts(lanelet)) {
            return None;
        }
        body.corners().into_iter().chain([body.centre]).find_map(|point| {
            let lanelets = self.map.lanelets_at(point);
            if lanelets.iter().any(|lanelet| lanelet.is_passable() && !lanelet.no_drivable_lane) {
                return None;
            }
            lanelets.into_iter().find(|lanelet| self.counts(lanelet)).map(|lanelet| lanelet.id)
        })
    }

    fn counts(&self, lanelet: &Lanelet) -> bool {
        lanelet.no_drivable_lane && !self.on_route.contains(&lanelet.id)
    }
}
