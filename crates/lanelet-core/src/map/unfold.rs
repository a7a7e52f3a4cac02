//! Removing the places where a drawn line doubles back on itself.

use path_core::Point;
use path_core::internal::without_repeats;

/// A turn with a cosine below this, 120°, is a reversal.
const REVERSAL: f64 = -0.5;
/// A real U-turn still shows this far before and after its apex, in metres. A slip of the pen does not.
const LOOK: f64 = 8.0;
/// A reversal this close to the line's end, in metres, is an overshoot.
const SHORTEST_LEG: f64 = 1.5;
/// Keeps the work linear on a line of very many tiny segments.
const MOST_POINTS: usize = 256;

/// The line without repeated points, spikes and folds. Its two ends stay.
pub(crate) fn unfold(points: impl IntoIterator<Item = Point>) -> Vec<Point> {
    let points = without_repeats(points);
    let mut kept: Vec<Point> = Vec::with_capacity(points.len());
    for (index, &next) in points.iter().enumerate() {
        while let [.., before, apex] = kept[..] {
            let arriving = apex - before;
            let leaving = next - apex;
            let reverses = arriving.dot(&leaving) <= REVERSAL * arriving.norm() * leaving.norm();
            if !reverses || is_u_turn(&kept, &points[index..]) {
                break;
            }
            kept.pop();
        }
        kept.push(next);
    }
    without_repeats(kept)
}

/// Whether the two legs at the last point of `before` stay together, as at the tip of an island.
fn is_u_turn(before: &[Point], after: &[Point]) -> bool {
    let apex = before[before.len() - 1];
    let (back, back_length) = walk(apex, before.iter().rev());
    let (ahead, ahead_length) = walk(apex, after.iter());
    let shorter = back_length.min(ahead_length);
    let both = back_length + ahead_length;
    shorter > SHORTEST_LEG && (ahead - back).norm() < both - shorter
}

/// The place up to [`LOOK`] along the points, and how far that is.
fn walk<'a>(mut at: Point, points: impl Iterator<Item = &'a Point>) -> (Point, f64) {
    let mut walked = 0.0;
    for next in points.take(MOST_POINTS) {
        let step = (next - at).norm();
        if walked + step > LOOK {
            return (at.lerp(next, (LOOK - walked) / step), LOOK);
        }
        at = *next;
        walked += step;
    }
    (at, walked)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn points(xy: &[[f64; 2]]) -> Vec<Point> {
        xy.iter().map(|&point| point.into()).collect()
    }

    #[test]
    fn a_slip_is_removed_and_a_turn_that_still_shows_eight_metres_on_is_kept() {
        let cases = [
            ("a short fold", &[[0.0, 0.0], [30.0, 0.0], [26.1, 0.0], [50.0, 0.0]][..], false),
            ("a long fold", &[[0.0, 0.0], [30.0, 0.0], [25.9, 0.0], [50.0, 0.0]], true),
            ("an overshoot", &[[0.0, 0.0], [30.0, 0.0], [28.6, 0.0]], false),
            ("a short way back", &[[0.0, 0.0], [30.0, 0.0], [28.4, 0.0]], true),
            ("an island", &[[0.0, 0.0], [30.0, 1.0], [0.0, 2.0]], true),
            ("a hook of 119 degrees", &[[0.0, 0.0], [30.0, 0.0], [29.515, 0.875]], true),
            ("a hook of 121 degrees", &[[0.0, 0.0], [30.0, 0.0], [29.485, 0.857]], false),
        ];
        for (case, line, is_kept) in cases {
            let mut expected = points(line);
            if !is_kept {
                expected.remove(1);
            }
            assert_eq!(unfold(points(line)), expected, "{case}");
        }
    }

    #[test]
    fn a_walk_ends_after_eight_metres_or_with_its_line() {
        let line = points(&[[3.0, 0.0], [3.0, 4.0], [7.0, 4.0]]);
        for (count, end, length) in
            [(1, [3.0, 0.0], 3.0), (2, [3.0, 4.0], 7.0), (3, [4.0, 4.0], 8.0)]
        {
            assert_eq!(walk(Point::origin(), line[..count].iter()), (end.into(), length));
        }
    }
}
