//! Making a random road one that could be built.

use std::collections::BTreeSet;

use laneplan::Point;

use crate::road::Slice;
use crate::{Actor, Road};

/// Two roads can meet in a junction at an angle with at least this sine: 45°.
const JUNCTION_SINE: f64 = std::f64::consts::FRAC_1_SQRT_2;
/// A bridge is this many metres above the road below it.
const HEADROOM: f64 = 4.5;
/// A road rises by up to this in a metre.
const STEEPEST: f64 = 0.12;

/// The parts of a road that lie above or below another.
#[derive(Default)]
pub(super) struct Bridges(Vec<Slice>);

/// `road` as it is, if it meets itself only at the angles of a junction. Otherwise it climbs, so that
/// it passes over itself. `None` if that would be too steep.
pub(super) fn build(road: Road) -> Option<(Road, Bridges)> {
    let mut slices = road.slices();
    let mut parts = BTreeSet::new();
    let mut needs_bridge = false;
    let mut shortest_ramp = f64::INFINITY;
    for one in &slices {
        for other in slices.iter().filter(|other| one.overlaps(other)) {
            parts.insert(one.part);
            needs_bridge |= one.direction.perp(&other.direction).abs() < JUNCTION_SINE;
            shortest_ramp = shortest_ramp.min((one.station - other.station).abs());
        }
    }
    if !needs_bridge {
        return Some((road, Bridges::default()));
    }
    slices.retain(|slice| parts.contains(&slice.part));
    let grade = HEADROOM / shortest_ramp;
    (grade <= STEEPEST).then(|| (road.climbing(grade), Bridges(slices)))
}

impl Bridges {
    /// `actor`, on the first stretch of its track that has no road above or below it. An object has no
    /// height, so there the vehicle would meet one that is on the other level.
    pub(super) fn keep_off(&self, mut actor: Actor) -> Option<Actor> {
        let reach = actor.length.hypot(actor.width) / 2.0;
        let is_clear = |&[_, x, y, _]: &[f64; 4]| {
            let distance =
                |slice: &Slice| (slice.centre - Point::new(x, y)).norm() - slice.half_width;
            self.0.iter().all(|slice| distance(slice) > reach)
        };
        if actor.track.iter().all(is_clear) {
            return Some(actor);
        }
        actor.track =
            actor.track.into_iter().skip_while(|row| !is_clear(row)).take_while(is_clear).collect();
        let [first, _, _, .., last] = actor.track[..] else { return None };
        actor.from = Some(first[0]);
        actor.until = Some(last[0]);
        Some(actor)
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{PI, TAU};

    use laneplan::ObjectClass;

    use super::*;

    fn looping(radius: f64, angle: f64) -> Road {
        Road::new(3.5).straight(50.0).bend(radius, angle).straight(50.0)
    }

    fn top(road: &Road) -> f64 {
        road.map().unwrap().lanelet(3).unwrap().left.points[0].z
    }

    #[test]
    fn a_square_crossing_is_a_junction_and_a_spiral_is_a_ramp() {
        assert_eq!(top(&build(looping(15.0, 1.5 * PI)).unwrap().0), 0.0);
        assert!(top(&build(looping(15.0, 1.2 * TAU)).unwrap().0) > 1.2 * HEADROOM);
        assert!(build(looping(5.0, 1.2 * TAU)).is_none());
    }

    #[test]
    fn traffic_leaves_the_scene_before_a_ramp() {
        let road = Road::new(3.5).straight(60.0).straight(40.0).bend(15.0, 1.2 * TAU);
        let (road, bridges) = build(road).unwrap();
        let car =
            |station: f64| Actor::standing("", ObjectClass::Car, 4.0, 2.0, road.pose(station, 0.0));
        assert_eq!(bridges.keep_off(car(20.0)), Some(car(20.0)));
        assert_eq!(bridges.keep_off(car(130.0)), None);
        let times = (1..15).map(f64::from);
        let driving =
            times.fold(car(0.0), |car, time| car.then_at(time, road.pose(10.0 * time, 0.0)));
        assert_eq!(bridges.keep_off(driving).unwrap().until, Some(5.0));
    }
}
