//! Telling a crossing from a bridge.

use lanelet_core::{Id, Map};
use path_core::Point;

/// A lane this many metres above or below another is on another level.
const OTHER_LEVEL: f64 = 2.5;

/// Whether two lanelets are at about the same height near `place`.
pub(super) fn is_level(map: &Map, lanelets: [Id; 2], place: Point) -> bool {
    let [one, other] = lanelets.map(|id| {
        let vertices = map.lanelet(id).into_iter().flat_map(|lanelet| &lanelet.left.points);
        let heights = vertices.map(|vertex| ((vertex.xy() - place).norm_squared(), vertex.z));
        heights.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |nearest| nearest.1)
    });
    (one - other).abs() < OTHER_LEVEL
}
