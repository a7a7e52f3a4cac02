//! The lower limits that hold on only a part of a lanelet.

use path_core::internal::distance_to_polyline;
use path_core::{LimitReason, Path, PathPoint, SpeedLimit, Subject};

use crate::{Map, RouteStep, SpeedZone};

/// A line that passes within this many metres of a point of the reference line crosses it.
const ACROSS: f64 = 1.0;

/// Those of `steps`, by the stations of `line`.
pub(super) fn along(map: &Map, steps: &[RouteStep], line: &Path) -> Vec<SpeedLimit> {
    let mut limits = Vec::new();
    for step in steps {
        let zones = map.lanelet(step.lane.id).map_or(&[][..], |lanelet| &lanelet.speed_zones);
        limits.extend(zones.iter().filter_map(|zone| limit(zone, step, line)));
    }
    limits
}

fn limit(zone: &SpeedZone, step: &RouteStep, line: &Path) -> Option<SpeedLimit> {
    let mut stations = step.stations.clone();
    let distance = |point: &PathPoint| distance_to_polyline(&zone.line, point.position);
    let points = line.stretch(stations.clone()).iter();
    let nearest = points.min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
    if distance(nearest) > ACROSS {
        return None;
    }
    match (step.lane.reversed, zone.is_before) {
        (true, _) => {}
        (false, true) => stations.end = nearest.station,
        (false, false) => stations.start = nearest.station,
    }
    // A line along the lanelet's own end leaves no zone.
    let limit = SpeedLimit::new(stations.clone(), zone.speed).because(LimitReason::Road);
    (stations.end - stations.start > ACROSS).then(|| limit.about(Subject::Lanelet(step.lane.id)))
}
