//! Cutting, joining and thinning bounds by station.

use std::ops::Range;

use geo::Simplify;
use path_core::BoundPoint;

/// Thinning moves a bound by no more than this, in metres.
const THINNING_TOLERANCE: f64 = 0.003;
/// Vertices thinned at a time. It keeps the work linear and the segments moderately short.
const THINNING_CHUNK: usize = 48;

/// The part of `bound` within `stations`, cut at both ends: at least two vertices.
pub(crate) fn slice(bound: &[BoundPoint], stations: Range<f64>) -> Vec<BoundPoint> {
    let first = bound.partition_point(|point| point.station < stations.start);
    let end = first + bound[first..].partition_point(|point| point.station <= stations.end);
    let mut part = Vec::with_capacity(end - first + 2);
    part.push(cut(bound, first, stations.start));
    part.extend_from_slice(&bound[first..end]);
    part.push(cut(bound, end, stations.end));
    part
}

/// Replaces the part of `bound` within `stations` by `patch`, which lies within them.
pub(crate) fn splice(bound: &mut Vec<BoundPoint>, stations: Range<f64>, patch: Vec<BoundPoint>) {
    let first = bound.partition_point(|point| point.station < stations.start);
    let end = first + bound[first..].partition_point(|point| point.station <= stations.end);
    let leave = (first > 0 && first < bound.len()).then(|| cut(bound, first, stations.start));
    let rejoin = (end > 0 && end < bound.len()).then(|| cut(bound, end, stations.end));
    let within = |point: BoundPoint| {
        BoundPoint::new(point.position, point.station.max(stations.start).min(stations.end))
    };
    bound.splice(first..end, leave.into_iter().chain(patch.into_iter().map(within)).chain(rejoin));
}

/// The place at `station` on the segment that ends at vertex `next`; the end vertex beyond an end.
fn cut(bound: &[BoundPoint], next: usize, station: f64) -> BoundPoint {
    let from = bound[next.saturating_sub(1)];
    let to = bound[next.min(bound.len() - 1)];
    if to.station <= from.station {
        return to;
    }
    let station = station.clamp(from.station, to.station);
    BoundPoint::new(
        from.position.lerp(&to.position, (station - from.station) / (to.station - from.station)),
        station,
    )
}

/// The same bound without the vertices that add nothing to its shape.
pub(crate) fn thin(bound: &[BoundPoint]) -> Vec<BoundPoint> {
    let mut thinned: Vec<BoundPoint> = bound.first().copied().into_iter().collect();
    for first in (0..bound.len().saturating_sub(1)).step_by(THINNING_CHUNK) {
        let chunk = &bound[first..bound.len().min(first + THINNING_CHUNK + 1)];
        let line: geo::LineString =
            chunk.iter().map(|point| (point.position.x, point.position.y)).collect();
        thinned.extend(
            line.simplify_idx(THINNING_TOLERANCE).into_iter().skip(1).map(|index| chunk[index]),
        );
    }
    thinned
}
