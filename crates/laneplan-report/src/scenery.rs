//! The parts of a map as coloured outlines, for both kinds of picture.

use std::collections::BTreeSet;

use laneplan::lanelet_core::{Id, Lanelet, LaneletKind, PolygonKind, RegulatoryElement};
use laneplan::path_core::internal::{distance_to_polyline, left_of};
use laneplan::{Map, Point, Route};
use laneplan_commonroad::Goal;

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
    pub lanelet: Option<Id>,
}

/// How a lanelet is drawn, from the bottom layer to the top.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Layer {
    Added,
    Verge,
    Road,
    Route,
    Closed,
    Crosswalk,
}

impl Layer {
    fn style(self) -> &'static str {
        match self {
            Self::Added => "added",
            Self::Verge => "verge",
            Self::Road => "road",
            Self::Route => "route",
            Self::Closed => "closed",
            Self::Crosswalk => "crosswalk",
        }
    }
}

/// What a drive's source says of it beforehand.
#[derive(Debug, Clone, Default)]
pub(crate) struct Setting {
    pub title: String,
    pub remark: String,
    pub is_recording: bool,
    /// A CommonRoad file's own goals, which count in place of the route's, and the lanelets that it does not have.
    pub goals: Vec<Goal>,
    pub added: BTreeSet<Id>,
}

/// The part of a map that a drive's pictures show.
pub(crate) struct Surroundings {
    pub map: Map,
    pub setting: Setting,
    near: BTreeSet<Id>,
    on_route: BTreeSet<Id>,
}

impl Surroundings {
    pub(crate) fn new(map: &Map, setting: Setting) -> Self {
        Self { map: map.clone(), setting, near: BTreeSet::new(), on_route: BTreeSet::new() }
    }

    pub(crate) fn add(&mut self, route: &Route) {
        for leg in route.legs() {
            for place in leg.reference_line().points().iter().step_by(STRIDE) {
                let near = self.map.lanelets_near(place.position, SURROUNDINGS);
                self.near.extend(near.iter().map(|lanelet| lanelet.id));
            }
        }
        self.on_route.extend(lanelets_of(route));
    }

    /// From the bottom layer to the top.
    pub(crate) fn shapes(&self) -> Vec<Shape> {
        shapes(&self.map, |id| self.near.contains(&id), &self.on_route, &self.setting.added)
    }
}

/// The whole map, from the bottom layer to the top.
pub(crate) fn everything(map: &Map) -> Vec<Shape> {
    shapes(map, |_| true, &BTreeSet::new(), &BTreeSet::new())
}

pub(crate) fn lanelets_of(route: &Route) -> impl Iterator<Item = Id> {
    route.legs().iter().flat_map(Route::steps).map(|step| step.lane.id)
}

/// Every stop line, with its element.
pub(crate) fn stop_lines(map: &Map) -> impl Iterator<Item = (&RegulatoryElement, &[Point])> {
    map.regulatory_elements()
        .iter()
        .flat_map(|element| element.stop_lines.iter().map(move |line| (element, &line[..])))
}

fn shapes(
    map: &Map,
    is_shown: impl Fn(Id) -> bool,
    route: &BTreeSet<Id>,
    added: &BTreeSet<Id>,
) -> Vec<Shape> {
    let layer = |lanelet: &Lanelet| match lanelet.kind {
        _ if added.contains(&lanelet.id) => Layer::Added,
        _ if lanelet.no_drivable_lane => Layer::Closed,
        _ if route.contains(&lanelet.id) => Layer::Route,
        LaneletKind::Road => Layer::Road,
        LaneletKind::Crosswalk => Layer::Crosswalk,
        _ => Layer::Verge,
    };
    let mut lanelets: Vec<&Lanelet> =
        map.lanelets().iter().filter(|lanelet| is_shown(lanelet.id)).collect();
    lanelets.sort_by_key(|lanelet| layer(lanelet));
    let lanelets = lanelets.into_iter().map(|lanelet| Shape {
        style: layer(lanelet).style(),
        outline: thinned(lanelet.outline()),
        lanelet: Some(lanelet.id),
    });
    areas(map).chain(lanelets).collect()
}

/// What lies below the lanelets.
fn areas(map: &Map) -> impl Iterator<Item = Shape> {
    let polygons = map.polygons().iter().map(|polygon| Shape {
        style: if polygon.kind == PolygonKind::HatchedRoadMarkings { "hatched" } else { "verge" },
        outline: thinned(polygon.points.iter().copied()),
        lanelet: None,
    });
    let lots = map.parking_lots().iter().map(|lot| Shape {
        style: "verge",
        outline: lot.points.clone(),
        lanelet: None,
    });
    let spaces = map.parking_spaces().iter().map(|space| {
        let [from, to] = space.ends;
        let aside = left_of((to - from).normalize()) * space.width / 2.0;
        Shape {
            style: "road",
            outline: vec![from + aside, to + aside, to - aside, from - aside],
            lanelet: None,
        }
    });
    lots.chain(spaces).chain(polygons)
}

/// The line without the points that a picture would not show.
pub(crate) fn thinned(points: impl Iterator<Item = Point>) -> Vec<Point> {
    let points: Vec<Point> = points.collect();
    let mut kept = Vec::from_iter(points.first().copied());
    let mut anchor = 0;
    for index in 1..points.len() {
        let can_skip =
            index - anchor < LONGEST_RUN && points.get(anchor..=index + 1).is_some_and(is_straight);
        if !can_skip {
            kept.push(points[index]);
            anchor = index;
        }
    }
    kept
}

fn is_straight(run: &[Point]) -> bool {
    let &[first, ref between @ .., last] = run else { return true };
    between.iter().all(|&point| distance_to_polyline(&[first, last], point) <= TOLERANCE)
}
