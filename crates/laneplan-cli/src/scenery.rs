//! The parts of a map as coloured outlines, for both kinds of picture.

use std::collections::BTreeSet;

use laneplan::lanelet_core::{Id, Lanelet, LaneletKind, PolygonKind, RegulatoryElement};
use laneplan::path_core::internal::distance_to_polyline;
use laneplan::{Map, Point, Route};

/// Metres around the route that a drive's pictures show.
const SURROUNDINGS: f64 = 120.0;
/// Points of the reference line from one query of the map to the next.
const STRIDE: usize = 80;
/// A drawn line may be off by this many metres.
const TOLERANCE: f64 = 0.01;
/// The most points that one drawn segment stands for.
const LONGEST_RUN: usize = 32;

/// An outline, and the name of its style.
pub(crate) struct Shape {
    pub style: &'static str,
    pub outline: Vec<Point>,
}

/// The whole map, from the bottom layer to the top.
pub(crate) fn everything(map: &Map) -> Vec<Shape> {
    shapes(map, |_| true, &BTreeSet::new())
}

/// The map around `routes`, from the bottom layer to the top.
pub(crate) fn around(map: &Map, routes: &[Route]) -> Vec<Shape> {
    let legs = || routes.iter().flat_map(Route::legs);
    let places = legs().flat_map(|leg| leg.reference_line().points().iter().step_by(STRIDE));
    let near: BTreeSet<Id> = places
        .flat_map(|place| map.lanelets_near(place.position, SURROUNDINGS))
        .map(|l| l.id)
        .collect();
    shapes(
        map,
        |id| near.contains(&id),
        &legs().flat_map(Route::steps).map(|step| step.lane.id).collect(),
    )
}

/// Every stop line, with its element.
pub(crate) fn stop_lines(map: &Map) -> impl Iterator<Item = (&RegulatoryElement, &[Point])> {
    map.regulatory_elements()
        .iter()
        .flat_map(|element| element.stop_lines.iter().map(move |line| (element, &line[..])))
}

fn shapes(map: &Map, is_shown: impl Fn(Id) -> bool, route: &BTreeSet<Id>) -> Vec<Shape> {
    let layer = |lanelet: &Lanelet| match lanelet.kind {
        _ if lanelet.no_drivable_lane => (3, "closed"),
        _ if route.contains(&lanelet.id) => (2, "route"),
        LaneletKind::Road => (1, "road"),
        LaneletKind::Crosswalk => (4, "crosswalk"),
        _ => (0, "verge"),
    };
    let mut lanelets: Vec<&Lanelet> =
        map.lanelets().iter().filter(|lanelet| is_shown(lanelet.id)).collect();
    lanelets.sort_by_key(|lanelet| layer(lanelet));
    let polygons = map.polygons().iter().map(|polygon| Shape {
        style: if polygon.kind == PolygonKind::HatchedRoadMarkings { "hatched" } else { "verge" },
        outline: thinned(polygon.points.iter().copied()),
    });
    polygons
        .chain(
            lanelets
                .into_iter()
                .map(|l| Shape { style: layer(l).1, outline: thinned(l.outline()) }),
        )
        .collect()
}

/// The line without the points that a picture would not show.
pub(crate) fn thinned(points: impl Iterator<Item = Point>) -> Vec<Point> {
    let points: Vec<Point> = points.collect();
    let (mut kept, mut anchor): (Vec<Point>, usize) =
        (points.first().copied().into_iter().collect(), 0);
    for index in 1..points.len() {
        let covers = |next: &Point| {
            points[anchor + 1..=index]
                .iter()
                .all(|&p| distance_to_polyline(&[points[anchor], *next], p) <= TOLERANCE)
        };
        if index - anchor >= LONGEST_RUN || !points.get(index + 1).is_some_and(covers) {
            kept.push(points[index]);
            anchor = index;
        }
    }
    kept
}
