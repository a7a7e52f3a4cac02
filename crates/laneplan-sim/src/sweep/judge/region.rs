//! The judge's own geometry: rectangles, and the part of the map that a body may be on.

use std::collections::BTreeSet;

use geo::{Distance, Euclidean, Intersects};
use laneplan::lanelet_core::{Id, Lane};
use laneplan::path_core::Side;
use laneplan::{Map, Object, Point, Pose, Route, Vehicle};

/// The body may be this far outside, in metres: the controller's error.
pub(super) const TRACKING_ERROR: f64 = 0.15;
/// Metres between the points of the body's outline that are tested.
const OUTLINE_SPACING: f64 = 0.75;

fn rectangle(pose: Pose, [front, rear, left, right]: [f64; 4]) -> geo::Polygon {
    let (sin, cos) = pose.yaw.sin_cos();
    let corners = [(front, left), (-rear, left), (-rear, -right), (front, -right)];
    geo::Polygon::new(
        corners
            .iter()
            .map(|(a, b)| (pose.x + a * cos - b * sin, pose.y + a * sin + b * cos))
            .collect(),
        Vec::new(),
    )
}

/// The vehicle's body, larger by `margin` all round.
pub(super) fn body(vehicle: &Vehicle, pose: Pose, margin: f64) -> geo::Polygon {
    let half = vehicle.wheel_tread / 2.0;
    let extents = [
        vehicle.wheel_base + vehicle.front_overhang,
        vehicle.rear_overhang,
        half + vehicle.left_overhang,
        half + vehicle.right_overhang,
    ];
    rectangle(pose, extents.map(|extent| extent + margin))
}

pub(super) fn outline(object: &Object) -> geo::Polygon {
    if !object.polygon.is_empty() {
        let (sin, cos) = object.pose.yaw.sin_cos();
        let place = |p: &laneplan::Vector| {
            Point::new(object.pose.x + p.x * cos - p.y * sin, object.pose.y + p.x * sin + p.y * cos)
        };
        return geo::Polygon::new(line(object.polygon.iter().map(place)), Vec::new());
    }
    rectangle(
        object.pose,
        [object.length, object.length, object.width, object.width].map(|size| size / 2.0),
    )
}

pub(super) fn line(points: impl Iterator<Item = Point>) -> geo::LineString {
    points.map(|point| (point.x, point.y)).collect()
}

/// A union of outlines.
pub(super) struct Region {
    /// The one that was last hit comes first.
    parts: Vec<geo::Polygon>,
}

impl Region {
    /// The route's lanelets, and those just before and after it.
    pub(super) fn own_lane(map: &Map, route: &Route) -> Self {
        Self::of(map, own_lanes(map, route).map(|lane| lane.id))
    }

    /// The route's lanelets up to `station`, and those just before it.
    pub(super) fn own_lane_until(map: &Map, route: &Route, station: f64) -> Self {
        let steps = route.steps_in(0.0..station).iter().map(|step| &step.lane);
        Self::of(map, steps.chain(map.predecessors(route.steps()[0].lane)).map(|lane| lane.id))
    }

    /// The own lane, with the open lanes beside it, and the map's intersection and hatched areas.
    pub(super) fn whole_road(map: &Map, route: &Route) -> Self {
        let mut ids: BTreeSet<Id> = BTreeSet::new();
        for lane in own_lanes(map, route) {
            for side in Side::BOTH {
                ids.extend(open_beside(map, lane, side));
            }
        }
        // Where a lane beside the route joins none of these, the gap is road if another lanelet joins it.
        let own: BTreeSet<Id> = own_lanes(map, route).map(|lane| lane.id).collect();
        let joins = ids.difference(&own).flat_map(|&id| {
            [map.successors(Lane::forward(id)), map.predecessors(Lane::forward(id))]
        });
        let loose =
            joins.filter(|lanes| lanes.iter().all(|lane| !ids.contains(&lane.id))).flatten();
        let open = loose.filter(|lane| is_open(map, lane.id));
        let patches: Vec<Id> = open.map(|lane| lane.id).collect();
        ids.extend(patches);
        if let Some(last) = route.legs().last().filter(|leg| leg.goal_offset() != 0.0) {
            let side = Side::of(last.goal_offset());
            ids.extend(
                last.steps()
                    .iter()
                    .flat_map(|step| map.shoulders(step.lane, side))
                    .map(|lane| lane.id),
            );
        }
        let mut region = Self::of(map, ids.into_iter());
        region.parts.extend(
            map.polygons()
                .iter()
                .map(|area| geo::Polygon::new(line(area.points.iter().copied()), Vec::new())),
        );
        region
    }

    pub(super) fn add(&mut self, other: Self) {
        self.parts.extend(other.parts);
    }

    pub(super) fn of(map: &Map, ids: impl Iterator<Item = Id>) -> Self {
        Self {
            parts: ids
                .filter_map(|id| {
                    Some(geo::Polygon::new(line(map.lanelet(id)?.outline()), Vec::new()))
                })
                .collect(),
        }
    }

    /// Whether all of `body` is inside, give or take the controller's error.
    pub(super) fn holds(&mut self, body: &geo::Polygon) -> bool {
        body.exterior().lines().all(|edge| {
            let pieces = (edge.dx().hypot(edge.dy()) / OUTLINE_SPACING).ceil();
            (0..pieces as usize)
                .all(|i| self.holds_point((edge.start + edge.delta() * (i as f64 / pieces)).into()))
        })
    }

    pub(super) fn distance_to(&self, other: &geo::Polygon) -> f64 {
        self.parts.iter().map(|part| Euclidean.distance(part, other)).fold(f64::INFINITY, f64::min)
    }

    pub(super) fn holds_point(&mut self, point: geo::Point) -> bool {
        let inside = self.parts.iter().position(|part| part.intersects(&point));
        let found = inside.or_else(|| {
            self.parts
                .iter()
                .position(|part| Euclidean.distance(&point, part.exterior()) <= TRACKING_ERROR)
        });
        let Some(index) = found else { return false };
        self.parts[..=index].rotate_right(1);
        true
    }
}

/// `lane`, and the open lanes that follow one another on its `side`.
fn open_beside(map: &Map, lane: Lane, side: Side) -> BTreeSet<Id> {
    let mut seen = BTreeSet::from([lane.id]);
    let mut waiting = vec![lane];
    while let Some(lane) = waiting.pop() {
        let oncoming = map.oncoming(lane, side).iter().map(|lane| lane.opposite());
        for beside in map.neighbours(lane, side).iter().copied().chain(oncoming) {
            if is_open(map, beside.id) && seen.insert(beside.id) {
                waiting.push(beside);
            }
        }
    }
    seen
}

fn is_open(map: &Map, id: Id) -> bool {
    map.lanelet(id).is_some_and(|lanelet| !lanelet.no_drivable_lane)
}

fn own_lanes<'a>(map: &'a Map, route: &'a Route) -> impl Iterator<Item = Lane> + 'a {
    route.legs().iter().flat_map(|leg| {
        let first = leg.steps()[0].lane;
        let last = leg.steps()[leg.steps().len() - 1].lane;
        let around = map.predecessors(first).iter().chain(map.successors(last));
        leg.steps().iter().map(|step| step.lane).chain(around.copied())
    })
}
