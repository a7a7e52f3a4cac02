//! Coordinates that stay sound inside corners sharper than the vehicle can steer.
//!
//! The vehicle has to cut such a corner, and there the path's normals crowd together and cross.
//! Control points on them would bunch up, and the curve between them would bend too sharply.

use path_core::{PathPoint, Point};

/// How often a turn's excess is passed on to its neighbours, and the share that goes to each.
const PASSES: usize = 8;
const SHARE: f64 = 0.4;

/// Turns the directions of `points` so that a corner sharper than `limit` begins earlier and ends
/// later. Returns the index at which the first such corner is that sharp.
pub(crate) fn ease(points: &mut [PathPoint], spacing: f64, limit: f64) -> Option<usize> {
    let is_sharp = |point: &PathPoint| point.curvature.abs() > limit;
    let first = points.iter().position(is_sharp)?;
    let last = points.iter().rposition(is_sharp)?;
    let reach = first.saturating_sub(PASSES)..points.len().min(last + PASSES + 1);
    let points = &mut points[reach];
    let most = limit * spacing;
    let angle = |pair: &[PathPoint]| {
        pair[0].direction.perp(&pair[1].direction).atan2(pair[0].direction.dot(&pair[1].direction))
    };
    let turns: Vec<f64> = points.windows(2).map(angle).collect();
    let mut tilts = vec![0.0; points.len()];
    let turn = |tilts: &[f64], k: usize| turns[k] + tilts[k + 1] - tilts[k];
    for _ in 0..PASSES {
        let excess = |tilts: &[f64], k: usize| turn(tilts, k) - turn(tilts, k).clamp(-most, most);
        let mut behind = excess(&tilts, 0);
        for k in 1..turns.len() {
            let ahead = excess(&tilts, k);
            tilts[k] += SHARE * (ahead - behind);
            behind = ahead;
        }
        // A corner that the path ends in is eased by leaving some of its turn undone.
        tilts[turns.len()] -= SHARE * behind;
    }
    for k in (1..points.len()).filter(|&k| tilts[k] != 0.0) {
        let point = &mut points[k];
        let (sin, cos) = tilts[k].sin_cos();
        point.direction = point.direction * cos + point.normal() * sin;
        if is_sharp(point) {
            point.curvature =
                (turn(&tilts, k - 1) + turn(&tilts, k.min(turns.len() - 1))) / (2.0 * spacing);
        }
    }
    Some(first)
}

/// The first station among `points` whose normal passes through `position`.
pub(crate) fn level_with(points: &[PathPoint], position: Point) -> Option<f64> {
    points.windows(2).find_map(|pair| {
        let [from, to] = [pair[0], pair[1]].map(|p| (position - p.position).dot(&p.direction));
        (from >= 0.0 && to < 0.0)
            .then(|| pair[0].station + (pair[1].station - pair[0].station) * from / (from - to))
    })
}
