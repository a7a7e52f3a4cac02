//! Where a vehicle may go while it reverses.

use std::ops::Range;

use drivable_area::{DrivableArea, Edge};
use geo::algorithm::buffer::{BufferStyle, LineJoin};
use geo::{Buffer, Contains, Orient, Simplify, orient::Direction, unary_union};
use lanelet_core::{Lanelet, LaneletKind, Map, ParkingLot, Route};
use path_core::{Point, Side};

/// An outline may be off by this many metres.
const TOLERANCE: f64 = 0.02;
/// Lanes count as those of a lot within this many metres of either end of the way.
const NEAR: f64 = 20.0;

#[derive(Debug, Clone, Default)]
pub(crate) struct Region {
    pub outline: Vec<Point>,
    /// What lies within that, and is no part of it: holes, and lines that are not to be crossed.
    pub holes: Vec<Vec<Point>>,
}

impl Region {
    /// The route's lane and what is passable on `side` of it, and `slack` metres more.
    pub(crate) fn at_kerb(
        area: &DrivableArea,
        stations: Range<f64>,
        side: Side,
        slack: f64,
    ) -> Self {
        let line = area.route().reference_line();
        let from = stations.start.max(line.start());
        let length = stations.end.min(line.end()) - from;
        let steps = length.ceil().max(1.0);
        let stations = (0..=steps as u32).map(|step| from + length * f64::from(step) / steps);
        let edge = |station: f64, edge: Edge, side: Side| {
            line.at(station)
                .beside(side.sign() * (area.distance_to(edge, side, station..station) + slack))
        };
        let kerb = stations.clone().map(|station| edge(station, Edge::Passable, side));
        let outline =
            kerb.chain(stations.rev().map(|station| edge(station, Edge::Lane, side.opposite())));
        Self::of(&polygon(outline))
    }

    /// The lot, with the lanes near `ends` that reach into it or are the route's, and `slack` metres more.
    /// Their stop lines outside the lot are walls.
    pub(crate) fn in_lot(
        map: &Map,
        route: &Route,
        lot: &ParkingLot,
        ends: [Point; 2],
        slack: f64,
    ) -> Self {
        let mut lanelets: Vec<_> =
            ends.iter().flat_map(|&end| map.lanelets_near(end, NEAR)).collect();
        lanelets.sort_by_key(|lanelet| lanelet.id);
        lanelets.dedup_by_key(|lanelet| lanelet.id);
        let mut walls = Vec::new();
        let mut parts = vec![polygon(lot.points.iter().copied())];
        for lanelet in lanelets
            .into_iter()
            .filter(|lanelet| lanelet.is_passable() && !lanelet.no_drivable_lane)
        {
            let inside = lanelet.outline().filter(|&corner| lot.distance_to(corner) == 0.0).count();
            let is_on_route = route.steps().iter().any(|step| step.lane.id == lanelet.id);
            if inside < lanelet.outline().count() && (inside > 0 || is_on_route) {
                parts.push(polygon(lanelet.outline()));
                let outside = stop_lines(map, lanelet)
                    .filter(|line| line.iter().any(|&end| lot.distance_to(end) > TOLERANCE));
                walls.extend(outside.cloned());
            }
        }
        let all = unary_union(&parts)
            .buffer_with_style(BufferStyle::new(slack).line_join(LineJoin::Bevel));
        let start = geo::Point::new(ends[0].x, ends[0].y);
        let mut region =
            Self::of(all.iter().find(|part| part.contains(&start)).unwrap_or(&parts[0]));
        region.holes.extend(walls);
        region
    }

    fn of(polygon: &geo::Polygon) -> Self {
        let polygon = polygon.simplify(TOLERANCE);
        let ring = |line: &geo::LineString| {
            line.coords().map(|corner| Point::new(corner.x, corner.y)).collect()
        };
        Self {
            outline: ring(polygon.exterior()),
            holes: polygon.interiors().iter().map(ring).collect(),
        }
    }
}

fn polygon(corners: impl Iterator<Item = Point>) -> geo::Polygon {
    geo::Polygon::new(corners.map(|corner| (corner.x, corner.y)).collect(), Vec::new())
        .orient(Direction::Default)
}

/// Whether a junction, a crosswalk, a closed lanelet or a stop line lies on `route` within `stations`.
pub(crate) fn has_rule(map: &Map, route: &Route, stations: Range<f64>) -> bool {
    let line = route.reference_line();
    let mut metres = (0..=(stations.end - stations.start) as usize)
        .map(|metre| line.at(stations.start + metre as f64).position);
    let steps = route.steps_in(stations.start - NEAR..stations.end + NEAR);
    let is_own = |id| steps.iter().any(|step| step.lane.id == id);
    let crosses = |lanelet: &&Lanelet| {
        lanelet.kind == LaneletKind::Crosswalk || (lanelet.is_passable() && !is_own(lanelet.id))
    };
    if metres.any(|place| map.lanelets_at(place).iter().any(crosses)) {
        return true;
    }
    // A lanelet's stop line may lie a little beyond it.
    for step in steps {
        let Some(lanelet) = map.lanelet(step.lane.id) else { continue };
        let is_special = lanelet.turn_direction.is_some() || lanelet.no_drivable_lane;
        if is_special && path_core::overlap(&step.stations, &stations) {
            return true;
        }
        for stop_line in stop_lines(map, lanelet) {
            let [first, .., last] = stop_line[..] else { continue };
            if stations.contains(&line.project_near(first.lerp(&last, 0.5), stations.start).station)
            {
                return true;
            }
        }
    }
    false
}

fn stop_lines<'a>(map: &'a Map, lanelet: &'a Lanelet) -> impl Iterator<Item = &'a Vec<Point>> {
    let elements = lanelet.regulatory_elements.iter().filter_map(|&id| map.regulatory_element(id));
    elements
        .flat_map(|element| &element.stop_lines)
        .chain(lanelet.traffic_lights.iter().map(|light| &light.stop_line))
}
