//! Another lane's way into a junction.

use std::ops::Range;

use lanelet_core::{Id, Lane, Map};
use path_core::{Object, PathIndex, Point, Travel};

use crate::survey::area::Area;
use crate::survey::precedence::{Passage, Precedence};

/// A junction's line lies within this many metres before its first crossing.
pub(super) const LINE_REACH: f64 = 30.0;
/// An approach takes in this many lanelets at most, back from the junction.
const MOST_LANELETS: usize = 6;
/// No lane reaches further than this many metres from its middle.
const HALF_WIDTH: f64 = 5.0;
/// Bodies meet this many metres before the lanes' middles do.
const BEFORE_MIDDLE: f64 = 2.0;

/// A lane that crosses the route or merges into it, and those that lead to that.
#[derive(Debug, Clone)]
pub(crate) struct Approach {
    /// The first is the one in the junction.
    lanes: Vec<Feeder>,
    /// The stations of the route that it covers.
    pub conflict: Range<f64>,
    pub bearing: Travel,
    /// Whether it goes on along the route.
    pub merges: bool,
    pub precedence: Precedence,
    /// Who goes first by a fallback element, while the vehicle's light with this id is not reported.
    pub fallback: Option<(Id, Precedence)>,
}

#[derive(Debug, Clone)]
struct Feeder {
    id: Id,
    area: Area,
    /// Metres from its start to the conflict.
    to_conflict: f64,
    /// Whether its traffic has to wait at another line first.
    is_minor: bool,
}

impl Feeder {
    fn new(map: &Map, id: Id, to_conflict: f64, is_minor: bool) -> Option<Self> {
        Some(Self { id, area: Area::new(map.lanelet(id)?.outline()), to_conflict, is_minor })
    }
}

/// An object on its way to the conflict.
pub(crate) struct Coming {
    /// From its front.
    pub distance: f64,
    /// The speed that it comes at, and that which it may speed up to.
    pub speed: f64,
    pub top_speed: f64,
}

impl Approach {
    /// The approach of the lanelet `id`, which covers the stations `conflict` of `passage`.
    pub(super) fn new(passage: &Passage<'_>, id: Id, conflict: Range<f64>) -> Self {
        let map = passage.map;
        let point = passage.road.at(conflict.start).position;
        let to_conflict = along(map, id, point).unwrap_or(0.0) - BEFORE_MIDDLE;
        let mut lanes: Vec<Feeder> = Feeder::new(map, id, to_conflict, false).into_iter().collect();
        for index in 0..MOST_LANELETS {
            let Some(&Feeder { id, to_conflict, is_minor, .. }) = lanes.get(index) else { break };
            for lane in map.predecessors(Lane::forward(id)) {
                let length = map.middle(lane.id).map_or(0.0, |middle| middle.end());
                let is_minor = is_minor || (index > 0 && passage.has_to_wait(lane.id));
                lanes.extend(Feeder::new(map, lane.id, to_conflict + length, is_minor));
            }
        }
        lanes.truncate(MOST_LANELETS);
        Self {
            lanes,
            conflict,
            bearing: passage.bearing(id),
            merges: passage.is_joined_by(id),
            precedence: passage.precedence(id),
            fallback: passage.fallback(id),
        }
    }

    pub(crate) fn holds(&self, object: &Object) -> bool {
        self.lanes.iter().any(|lane| lane.area.contains(object.pose.position()))
    }

    /// Whether `object` has entered the junction. An oncoming one may wait in there to turn, and a
    /// lanelet that starts long before the junction does not say where the line is.
    pub(crate) fn is_past_line(&self, object: &Object) -> bool {
        let is_inside = |lane: &Feeder| {
            lane.to_conflict < LINE_REACH && lane.area.contains(object.pose.position())
        };
        self.bearing != Travel::Against && self.lanes.first().is_some_and(is_inside)
    }

    /// `object`, if it faces along one of the lanes, before the conflict.
    pub(crate) fn coming(&self, map: &Map, object: &Object) -> Option<Coming> {
        let position = object.pose.position();
        let limit_of = |id: Id| Some(map.lanelet(id)?.traffic_speed());
        self.lanes.iter().filter(|lane| lane.area.contains(position)).find_map(|lane| {
            let station = along(map, lane.id, position)?;
            let direction = map.middle(lane.id)?.at(station).direction;
            let is_along = match Travel::of(object.velocity, direction) {
                // The heading of one who stands may be flipped.
                Travel::Stationary => {
                    Travel::of(object.pose.direction(), direction) != Travel::Across
                }
                travel => travel == Travel::Along,
            };
            let distance = lane.to_conflict - station - object.length / 2.0;
            let mut speed = object.speed();
            let mut top_speed = limit_of(lane.id)?.max(speed);
            // One who has a line of its own first may roll over that, but does not speed up for it.
            if lane.is_minor {
                speed = speed.min(limit_of(self.lanes[0].id)?);
                top_speed = speed;
            }
            (is_along && distance > 0.0).then_some(Coming { distance, speed, top_speed })
        })
    }
}

/// The metres from the start of a lanelet to `point` in it.
fn along(map: &Map, id: Id, point: Point) -> Option<f64> {
    let middle = map.middle(id)?;
    let mut found = None;
    PathIndex::new(middle, 0.0..middle.end()).passes(point, HALF_WIDTH, |pass| {
        found.get_or_insert(pass.station);
    });
    found
}
