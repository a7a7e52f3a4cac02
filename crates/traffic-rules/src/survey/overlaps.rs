//! Where a route's lane lies on the road of another part of the same route, as in a loop.

use std::ops::Range;

use lanelet_core::{Lane, Map, Route};
use path_core::internal::distance_to_polyline;
use path_core::{PathIndex, PathPoint, Projection, Side};

use crate::survey::feature::{Feature, Kind};
use crate::survey::levels::is_level;

/// Parts of the route between these many metres apart count. Nearer ones are the same place, and
/// further ones cross at a junction.
const APART: Range<f64> = 15.0..300.0;
/// The other part runs the opposite way below this cosine, like the other half of a hairpin.
const OPPOSITE: f64 = -0.9;

/// A span to keep clear for each overlap.
pub(super) fn along(map: &Map, route: &Route) -> Vec<Feature> {
    let line = route.reference_line();
    let mut spans = Vec::<Range<f64>>::new();
    let widest = route.steps().iter().map(|step| width(map, step.lane)).fold(0.0, f64::max);
    for points in line.points().chunks(256) {
        let first = points[0].station;
        let last = points[points.len() - 1].station;
        let index = PathIndex::new(line, first - APART.end..last + APART.end);
        for point in points {
            let mut overlaps = false;
            index.passes(point.position, 2.0 * widest, |pass| {
                overlaps |= covers(map, route, pass, point)
            });
            if !overlaps {
                continue;
            }
            match spans.last_mut() {
                Some(span) if point.station < span.end + widest => span.end = point.station,
                _ => spans.push(point.station..point.station),
            }
        }
    }
    spans
        .into_iter()
        .map(|stations| Feature { stations, kind: Kind::Junction(Vec::new()) })
        .collect()
}

/// Whether the road at `pass` reaches into the lane at `point`.
fn covers(map: &Map, route: &Route, pass: Projection, point: &PathPoint) -> bool {
    if !APART.contains(&(pass.station - point.station).abs()) {
        return false;
    }
    let [own, other] =
        [point.station, pass.station].map(|station| route.steps_in(station..station)[0].lane);
    let side = Side::of(pass.offset);
    let along = route.reference_line().at(pass.station).direction.dot(&point.direction);
    let lanes = if map.neighbours(other, side).is_empty() && map.oncoming(other, side).is_empty() {
        0.5
    } else {
        1.5
    };
    along > OPPOSITE
        && pass.offset.abs() < width(map, other) * (lanes + along.abs() / 2.0)
        && is_level(map, [own.id, other.id], point.position)
}

/// Halfway along the lane.
fn width(map: &Map, lane: Lane) -> f64 {
    let Some(middle) = map.middle(lane.id) else { return 0.0 };
    let point = middle.at(middle.end() / 2.0).position;
    Side::BOTH.into_iter().map(|side| distance_to_polyline(&map.bound(lane, side), point)).sum()
}
