//! Finding where a point lies along a path.

use crate::geometry::polyline::fraction_along;
use crate::{Path, Point, Pose};

/// In [`Path::locate`], facing straight across the path counts like being this many metres off it.
const HEADING_COST: f64 = 3.0;
/// In [`Path::locate`], a later pass must fit better by this many metres to win over an earlier.
const LATER_PASS_COST: f64 = 0.5;

/// A point further than this from a path, in metres, is nowhere along it.
const FURTHEST: f64 = 1e12;

/// A place in a path's own coordinates.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Projection {
    /// Along the path. Beyond its ends, along their straight continuation.
    pub station: f64,
    /// To the left of the path, in metres.
    pub offset: f64,
}

impl Path {
    /// Projects `point` on the pass of the path around the station `near`.
    ///
    /// It walks from there while the path comes closer, so it never jumps to the other leg of a
    /// hairpin, and its cost does not depend on the path's length. A point that is not finite gets
    /// an infinite offset.
    #[inline]
    pub fn project_near(&self, point: Point, near: f64) -> Projection {
        self.project_from(point, self.segment_at(near))
    }

    /// Projects a pose on the whole path, for when no earlier station is known. Of several passes
    /// it takes the one that fits position and heading best, and the earliest of equals.
    pub fn locate(&self, pose: Pose) -> Projection {
        let position = pose.position();
        let direction = pose.direction();
        let points = self.points();
        let distance =
            |i: usize| points.get(i).map_or(f64::MAX, |p| (p.position - position).norm());
        let mut best = (f64::INFINITY, self.project_from(position, 0));
        for i in 0..points.len() {
            if distance(i) <= distance(i.wrapping_sub(1)) && distance(i) <= distance(i + 1) {
                let found = self.project_from(position, i);
                let foot = self.at(found.station.clamp(self.start(), self.end()));
                let askew = 1.0 - foot.direction.dot(&direction);
                let cost = (foot.position - position).norm() + HEADING_COST * askew;
                if cost + LATER_PASS_COST < best.0 {
                    best = (cost, found);
                }
            }
        }
        best.1
    }

    #[inline]
    fn project_from(&self, point: Point, mut index: usize) -> Projection {
        let points = self.points();
        let last = points.len() - 1;
        let squared = |i: usize| (points[i].position - point).norm_squared();
        let mut least = squared(index);
        if least.is_nan() || least > FURTHEST * FURTHEST {
            return Projection { station: points[index].station, offset: f64::INFINITY };
        }
        while index < last && squared(index + 1) < least {
            index += 1;
            least = squared(index);
        }
        while index > 0 && squared(index - 1) < least {
            index -= 1;
            least = squared(index);
        }
        let ahead = (point - points[index].position).dot(&points[index].direction) >= 0.0;
        let segment = if ahead { index } else { index.saturating_sub(1) }.min(last - 1);
        let from = &points[segment];
        let to = &points[segment + 1];
        let u = fraction_along(from.position, to.position, point);
        let u = if segment > 0 { u.max(0.0) } else { u };
        let u = if segment < last - 1 { u.min(1.0) } else { u };
        let chord = to.position - from.position;
        let away = point - from.position - chord * u;
        Projection {
            station: from.station + (to.station - from.station) * u,
            offset: away.norm().copysign(chord.perp(&away)),
        }
    }
}
