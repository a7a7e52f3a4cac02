//! Turning a lanelet's lines to run forwards, by Lanelet2's rule.

use path_core::Point;
use path_core::internal::fraction_along;

use crate::{Lanelet, LineString};

/// Forwards is the direction that has the left bound on the left.
pub(crate) fn align(lanelet: &mut Lanelet) {
    if lanelet.left.points.len() > 1 && side_of(&lanelet.left, middle(&lanelet.right)) >= 0.0 {
        lanelet.left.reverse();
    }
    if lanelet.right.points.len() > 1 && side_of(&lanelet.right, middle(&lanelet.left)) <= 0.0 {
        lanelet.right.reverse();
    }
    if let [first, .., last] = lanelet.centreline[..] {
        let left = &lanelet.left.points;
        let right = &lanelet.right.points;
        let start = left[0].xy().lerp(&right[0].xy(), 0.5);
        let end = left[left.len() - 1].xy().lerp(&right[right.len() - 1].xy(), 0.5);
        if (first - end).norm() + (last - start).norm()
            < (first - start).norm() + (last - end).norm()
        {
            lanelet.centreline.reverse();
        }
    }
}

fn middle(line: &LineString) -> Point {
    match line.points[..] {
        [first, last] => first.xy().lerp(&last.xy(), 0.5),
        _ => line.points[line.points.len() / 2].xy(),
    }
}

/// Positive if `point` is to the left of the line's nearest segment, negative if to the right.
/// Where a vertex is nearest, its two segments both have a say.
fn side_of(line: &LineString, point: Point) -> f64 {
    let mut least = f64::INFINITY;
    let mut side = 0.0;
    for pair in line.points.windows(2) {
        let from = pair[0].xy();
        let to = pair[1].xy();
        let Some(direction) = (to - from).try_normalize(0.0) else { continue };
        let u = fraction_along(from, to, point);
        let foot = if u >= 1.0 { to } else { from + (to - from) * u.max(0.0) };
        let squared = (point - foot).norm_squared();
        let across = direction.perp(&(point - from));
        if squared < least {
            least = squared;
            side = across;
        } else if squared == least {
            side += across;
        }
    }
    side
}
