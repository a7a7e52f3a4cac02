//! Widening the road over intersection areas and hatched markings.

use lanelet_core::{Lane, Map, Polygon, PolygonKind, Route};
use path_core::{PathPoint, Side};

use crate::Expansion;
use crate::lanes::is_closed_beside;
use crate::profile::{Profile, SPACING};

/// A corner this close to a vertex of a bound, in metres, is the same node.
const SHARED: f64 = 0.01;
/// A polygon that begins within this many metres of the edge adjoins it. The edge's own profile
/// understates the room by less than this.
const ADJOINS: f64 = 0.3;

/// `edge`, pushed out to the far side of each enabled polygon that adjoins it. `outermost` has the
/// lane that the edge belongs to for each step of the route.
pub(crate) fn over_polygons(
    map: &Map,
    route: &Route,
    outermost: &[Lane],
    side: Side,
    edge: &Profile,
    expansion: &Expansion,
) -> Profile {
    let mut wide = edge.clone();
    for (step, &outer) in
        route.steps().iter().zip(outermost).filter(|(_, lane)| !is_closed_beside(map, **lane, side))
    {
        let mut polygons = if expansion.use_hatched_road_markings {
            hatched(map, outer, side)
        } else {
            Vec::new()
        };
        if expansion.use_intersection_areas {
            polygons.extend(
                map.lanelet(step.lane.id)
                    .and_then(|lanelet| map.polygon(lanelet.intersection_area?)),
            );
        }
        for polygon in polygons {
            for i in edge.around(step.stations.clone()) {
                // The least within half a sample keeps the polygon's ends from being overstated.
                let far = [-0.5, 0.0, 0.5].map(|nudge| {
                    let point = route.reference_line().at(edge.station(i) + nudge * SPACING);
                    far_side(polygon, &point, side, edge.distances[i])
                });
                wide.distances[i] = wide.distances[i].max(far[0].min(far[1]).min(far[2]));
            }
        }
    }
    wide
}

fn hatched(map: &Map, lane: Lane, side: Side) -> Vec<&Polygon> {
    let mut found: Vec<&Polygon> = Vec::new();
    for vertex in map.bound(lane, side) {
        for polygon in map.polygons_near(vertex, SHARED) {
            let is_new = polygon.kind == PolygonKind::HatchedRoadMarkings
                && found.iter().all(|p| p.id != polygon.id);
            if is_new && polygon.points.iter().any(|corner| (corner - vertex).norm() <= SHARED) {
                found.push(polygon);
            }
        }
    }
    found
}

/// Where the normal at `point` leaves the part of the polygon that adjoins `edge`; else `edge`.
fn far_side(polygon: &Polygon, point: &PathPoint, side: Side, edge: f64) -> f64 {
    let local = |index: usize| {
        let relative = polygon.points[index % polygon.points.len()] - point.position;
        (relative.dot(&point.direction), relative.dot(&point.normal()) * side.sign())
    };
    let edges = (0..polygon.points.len()).map(|index| (local(index), local(index + 1)));
    let crossing = edges.filter(|(a, b)| (a.0 > 0.0) != (b.0 > 0.0));
    let mut crossings: Vec<f64> =
        crossing.map(|(a, b)| a.1 + (b.1 - a.1) * a.0 / (a.0 - b.0)).collect();
    crossings.sort_by(f64::total_cmp);
    let inside = crossings.chunks_exact(2);
    inside.fold(edge, |far, span| if span[0] <= far + ADJOINS { far.max(span[1]) } else { far })
}
