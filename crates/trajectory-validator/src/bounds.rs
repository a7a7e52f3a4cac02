//! Whether the body stays inside the bounds.

use path_core::{BoundPoint, Bounds, Side, TrajectoryPoint, Vehicle};

use crate::body::Body;
use crate::violation::{Check, Violation};

/// A breach of less than this, in metres, is the rounding of a curved bound to chords.
const CHORDS: f64 = 0.05;

pub(crate) fn inside(
    points: &[TrajectoryPoint],
    bounds: &Bounds,
    vehicle: &Vehicle,
) -> Option<Violation> {
    let found = Side::BOTH.map(|side| on_side(points, bounds.side(side), side, vehicle));
    found.into_iter().flatten().min_by(|a, b| a.time.total_cmp(&b.time))
}

fn on_side(
    points: &[TrajectoryPoint],
    mut bound: &[BoundPoint],
    side: Side,
    vehicle: &Vehicle,
) -> Option<Violation> {
    // A road may pass one place twice, so only the bound around the body's own station counts. On
    // the inside of a bend, the body spans more stations than metres.
    let behind = vehicle.rear() + vehicle.width();
    let ahead = vehicle.front() + vehicle.width();
    let mut allowed = f64::INFINITY;
    for point in points {
        let passed = bound[1..].iter().take_while(|p| p.station < point.station - behind).count();
        bound = &bound[passed..];
        let count = bound.iter().take_while(|p| p.station <= point.station + ahead).count();
        let body = Body::new(vehicle, point.position, point.direction);
        let depth = breach(&body, &bound[..bound.len().min(count + 1)], side);
        if let Some(violation) = Check::Bounds.at_most(point, depth, allowed + CHORDS) {
            return Some(violation);
        }
        allowed = allowed.min(depth);
    }
    None
}

/// How far `side` of the body is over `bound`: zero if it is not.
#[inline]
fn breach(body: &Body, bound: &[BoundPoint], side: Side) -> f64 {
    let flank = if side == Side::Left { body.high.y } else { body.low.y };
    let mut depth: f64 = 0.0;
    let mut vertices = bound.iter().map(|vertex| body.local(vertex.position));
    let Some(mut from) = vertices.next() else { return depth };
    for to in vertices {
        let is_outside =
            side.sign() * (from.y - flank) >= 0.0 && side.sign() * (to.y - flank) >= 0.0;
        let beside = if is_outside { None } else { body.clip([from, to], 0) };
        // A bound that runs across or back, as round an island, counts only where it cuts the body.
        let counted =
            if to.x > from.x { beside } else { beside.and_then(|ends| body.clip(ends, 1)) };
        for end in counted.into_iter().flatten() {
            depth = depth.max(side.sign() * (flank - end.y));
        }
        from = to;
    }
    depth
}
