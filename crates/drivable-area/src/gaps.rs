//! The gaps between lanes beside the route that follow one another without joining.

use std::ops::Range;

use geo::{Distance, Euclidean};
use lanelet_core::{Lane, Lanelet, Map, Route};
use path_core::{Point, Side};

/// A place this close to a lanelet, in metres, is road: maps are drawn with slivers between lanelets.
const SLIVER: f64 = 0.1;
/// Where a gap is probed, as shares of the way from its mouth to the route's own bound.
const PROBES: [f64; 4] = [0.0, 0.25, 0.5, 0.75];

/// The stretches along which one of `lanes`, which has a lane for each step of the route, has ended
/// and the next has not begun, and no other open lanelet covers the ground: an island, for one.
pub(crate) fn unpaved(map: &Map, route: &Route, lanes: &[Lane], side: Side) -> Vec<Range<f64>> {
    let gaps = route.steps().iter().zip(lanes.windows(2)).filter_map(|(step, pair)| {
        let ends = [*map.bound(pair[0], side).last()?, *map.bound(pair[1], side).first()?];
        let [from, to] =
            ends.map(|end| route.reference_line().project_near(end, step.stations.end).station);
        let mouth = ends[0].lerp(&ends[1], 0.5);
        let own = *map.bound(step.lane, side).last()?;
        let is_road = |share: &f64| is_paved(map, pair, mouth.lerp(&own, *share));
        (to > from + SLIVER && !PROBES.iter().all(is_road)).then_some(from..to)
    });
    gaps.collect()
}

/// Whether `point` is on one of `lanes`, or on a lanelet that is open to vehicles.
fn is_paved(map: &Map, lanes: &[Lane], point: Point) -> bool {
    let is_open = |lanelet: &&Lanelet| {
        lanes.iter().any(|lane| lane.id == lanelet.id)
            || (lanelet.is_passable() && !lanelet.no_drivable_lane)
    };
    map.lanelets_near(point, SLIVER).into_iter().filter(is_open).any(|lanelet| {
        let outline = geo::Polygon::new(lanelet.outline().map(|p| (p.x, p.y)).collect(), vec![]);
        Euclidean.distance(&geo::Point::new(point.x, point.y), &outline) <= SLIVER
    })
}
