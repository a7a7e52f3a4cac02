//! People on foot: they keep their course, and one who slows down towards the kerb stops there.

use geo::Intersects;
use lanelet_core::Map;
use path_core::internal::left_of;
use path_core::{Object, Point, Vector};

use crate::predict::Trend;
use crate::predict::place::Place;

/// Metres between the places at which the kerb is looked for, and how many there are.
const KERB_STEP: f64 = 0.1;
const KERB_STEPS: u32 = 30;
/// A walker stops this many metres short of the kerb.
const SHORT_OF_KERB: f64 = 0.3;
/// No calm stop on foot takes more than this, in m/s².
const HARDEST: f64 = 2.0;

/// The velocity and the acceleration that are expected of a walker, who may be beside a lane at `place`.
pub(super) fn expected(
    object: &Object,
    trend: Trend,
    place: Option<&Place<'_>>,
    map: Option<&Map>,
) -> (Vector, f64) {
    let mut velocity = object.velocity;
    if let Some(place) = place {
        let (sideways, _) = trend.drift.expected(object, place);
        velocity += left_of(place.direction) * (sideways - place.drift);
    }
    // A walker is up to speed within a step or two.
    let mut acceleration = trend.acceleration.min(0.0);
    if acceleration < 0.0
        && let Some(kerb) = map.and_then(|map| distance_to_kerb(map, object))
    {
        let needed = velocity.norm_squared() / (2.0 * (kerb - SHORT_OF_KERB).max(KERB_STEP));
        acceleration = acceleration.min(-needed.min(HARDEST));
    }
    (velocity, acceleration)
}

/// The metres until its front is on the road, if that is near and it is not there yet.
fn distance_to_kerb(map: &Map, object: &Object) -> Option<f64> {
    let heading = object.velocity.normalize();
    let front = object.pose.position() + heading * object.reach(object.pose.direction(), heading);
    let near = map.lanelets_near(front, KERB_STEP * f64::from(KERB_STEPS)).into_iter();
    let lanes: Vec<geo::Polygon> = near
        .filter(|lanelet| lanelet.is_passable())
        .map(|lanelet| geo::Polygon::new(lanelet.outline().map(|p| (p.x, p.y)).collect(), vec![]))
        .collect();
    let is_on_road = |point: Point| {
        lanes.iter().any(|lane| lane.intersects(&geo::Coord { x: point.x, y: point.y }))
    };
    let mut distances = (0..=KERB_STEPS).map(|step| KERB_STEP * f64::from(step));
    let kerb = distances.find(|&distance| is_on_road(front + heading * distance))?;
    (kerb > 0.0).then_some(kerb)
}
