//! The places along a route where vehicles stand because they are waiting.

use std::collections::BTreeMap;
use std::ops::Range;

use geo::Intersects;
use lanelet_core::{Id, LaneletKind, Map, Route, RouteStep, TrafficLight};
use path_core::Point;

/// Points of the reference line that share one query of the map's index.
const CHUNK: usize = 40;

/// Stations, in order.
#[derive(Debug, Clone)]
pub(crate) struct Landmarks {
    stop_lines: Vec<f64>,
    /// Every point of the reference line that lies on a crosswalk.
    crosswalks: Vec<f64>,
}

impl Landmarks {
    pub(crate) fn new(map: &Map, route: &Route) -> Self {
        let mut stop_lines = Vec::new();
        for step in route.steps().iter().filter(|step| !step.lane.reversed) {
            let Some(lanelet) = map.lanelet(step.lane.id) else { continue };
            for light in &lanelet.traffic_lights {
                stop_lines.push(stop_line(route, step, light));
            }
        }
        stop_lines.sort_by(f64::total_cmp);
        Self { stop_lines, crosswalks: crosswalks(map, route) }
    }

    pub(crate) fn has_stop_line(&self, stations: Range<f64>) -> bool {
        any_within(&self.stop_lines, stations)
    }

    pub(crate) fn has_crosswalk(&self, stations: Range<f64>) -> bool {
        any_within(&self.crosswalks, stations)
    }
}

fn any_within(sorted: &[f64], stations: Range<f64>) -> bool {
    sorted
        .get(sorted.partition_point(|&station| station < stations.start))
        .is_some_and(|&next| next < stations.end)
}

fn stop_line(route: &Route, step: &RouteStep, light: &TrafficLight) -> f64 {
    let Some(first) = light.stop_line.first() else { return step.stations.end };
    let last = &light.stop_line[light.stop_line.len() - 1];
    let line = route.reference_line();
    let middle: Point = first.lerp(last, 0.5);
    let [a, b] =
        [step.stations.start, step.stations.end].map(|near| line.project_near(middle, near));
    if a.offset.abs() < b.offset.abs() { a.station } else { b.station }
}

fn crosswalks(map: &Map, route: &Route) -> Vec<f64> {
    let mut outlines: BTreeMap<Id, geo::Polygon> = BTreeMap::new();
    let mut stations = Vec::new();
    for chunk in route.reference_line().points().chunks(CHUNK) {
        let near = map.lanelets_near(
            chunk[0].position,
            chunk[chunk.len() - 1].station - chunk[0].station + 1.0,
        );
        for crosswalk in near.into_iter().filter(|lanelet| lanelet.kind == LaneletKind::Crosswalk) {
            let outline = outlines.entry(crosswalk.id).or_insert_with(|| {
                geo::Polygon::new(crosswalk.outline().map(|p| (p.x, p.y)).collect(), Vec::new())
            });
            let on = chunk
                .iter()
                .filter(|p| outline.intersects(&geo::Coord { x: p.position.x, y: p.position.y }));
            stations.extend(on.map(|point| point.station));
        }
    }
    stations.sort_by(f64::total_cmp);
    stations
}
