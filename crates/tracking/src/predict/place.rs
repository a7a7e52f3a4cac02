//! The lanes that an object moves along.

use lanelet_core::{Lane, Lanelet, Map};
use path_core::{Object, ObjectClass, Path, Point, Projection, Travel, Vector};

/// An object is in a lane up to this many metres beyond its bound.
const OVER_BOUND: f64 = 0.45;
/// A walker follows a lane from up to this many metres beside it.
const PAVEMENT: f64 = 3.0;
/// Of lanes that overlap, it may be in any that fits within this many metres of the best.
const SPREAD: f64 = 0.5;
/// Facing across a lane by a radian counts as this many metres of misfit.
const HEADING_COST: f64 = 5.0;
/// Above this speed, in m/s, an object of no known class moves like a vehicle.
const WALKING: f64 = 2.0;
/// Above this one, a pedestrian does.
const RUNNING: f64 = 4.0;

/// An object's place in one lane.
pub(crate) struct Place<'a> {
    pub map: &'a Map,
    pub lane: Lane,
    /// Of the lane there, the way that the object goes.
    pub direction: Vector,
    /// Metres from the lane's start.
    pub along: f64,
    /// Metres to the left of its middle, and m/s to the left.
    pub offset: f64,
    pub drift: f64,
    /// How wrong `drift` may be, in m/s, because the lane's bend is drawn as straight pieces.
    pub uncertainty: f64,
    /// Of the lane, at its wider end.
    pub width: f64,
    /// In metres, by position and heading.
    pub misfit: f64,
}

/// Whether it keeps to no lane, as a pedestrian does.
pub(super) fn is_walking(object: &Object) -> bool {
    match object.class {
        ObjectClass::Pedestrian => object.speed() < RUNNING,
        ObjectClass::Unknown => object.speed() < WALKING,
        _ => false,
    }
}

/// The lanes that a moving `object` may be following, the best fit first.
pub(crate) fn places<'a>(map: &'a Map, object: &Object) -> Vec<Place<'a>> {
    let beside = if is_walking(object) { PAVEMENT } else { 0.0 };
    let near = map.lanelets_near(object.pose.position(), beside).into_iter();
    let mut places: Vec<Place<'a>> = near
        .filter(|lanelet| lanelet.is_passable())
        .filter_map(|lanelet| Place::new(map, lanelet, object, beside))
        .collect();
    places.sort_by(|a, b| a.misfit.total_cmp(&b.misfit));
    let best = places.first().map_or(0.0, |place| place.misfit);
    places.retain(|place| place.misfit <= best + SPREAD);
    places
}

/// Where `position` is beside `middle`, if it is between its ends.
fn beside(middle: &Path, position: Point) -> Option<Projection> {
    let probes = middle.points().iter().step_by(8);
    let probes = probes.map(|point| (point.station, (point.position - position).norm_squared()));
    let nearest = probes.min_by(|a, b| a.1.total_cmp(&b.1))?.0;
    let found = middle.project_near(position, nearest);
    (-SPREAD..middle.end() + SPREAD).contains(&found.station).then_some(found)
}

fn width(lanelet: &Lanelet) -> Option<f64> {
    let first = lanelet.left.xy().next()? - lanelet.right.xy().next()?;
    let last = lanelet.left.xy().next_back()? - lanelet.right.xy().next_back()?;
    Some(first.norm().max(last.norm()))
}

/// The radians by which the lanelet turns from one straight piece of its bounds to the next, on average.
fn turn_at_vertices(lanelet: &Lanelet, middle: &Path) -> f64 {
    let [first, last] = [middle.start(), middle.end()].map(|station| middle.at(station).direction);
    let pieces = lanelet.left.points.len().max(lanelet.right.points.len()).saturating_sub(1);
    (last - first).norm() / pieces.max(1) as f64
}

impl<'a> Place<'a> {
    fn new(map: &'a Map, lanelet: &Lanelet, object: &Object, verge: f64) -> Option<Self> {
        let middle = map.middle(lanelet.id)?;
        let found = beside(middle, object.pose.position())?;
        let heading = object.velocity.normalize();
        let drawn = middle.at(found.station).direction;
        // Whoever drives the wrong way is still taken to follow the road.
        let is_reversed = drawn.dot(&heading) < 0.0;
        let sign = if is_reversed { -1.0 } else { 1.0 };
        let direction = drawn * sign;
        let width = width(lanelet)?;
        let reach = width / 2.0 + OVER_BOUND;
        if found.offset.abs() > reach + verge || Travel::of(heading, direction) != Travel::Along {
            return None;
        }
        let mut misfit = HEADING_COST * direction.perp(&heading).abs();
        if !is_walking(object) {
            let is_wrong_way = is_reversed && !lanelet.two_way;
            misfit += found.offset.abs() + if is_wrong_way { reach } else { 0.0 };
        }
        let forward = Lane::forward(lanelet.id);
        Some(Self {
            map,
            lane: if is_reversed { forward.opposite() } else { forward },
            direction,
            along: if is_reversed { middle.end() - found.station } else { found.station },
            offset: sign * found.offset,
            drift: direction.perp(&object.velocity),
            uncertainty: object.speed() * turn_at_vertices(lanelet, middle) / 2.0,
            width,
            misfit,
        })
    }

    pub(super) fn limit(&self) -> f64 {
        self.map.lanelet(self.lane.id).map_or(0.0, Lanelet::traffic_speed)
    }
}
