//! Where along a route the closed lanelets lie.

use lanelet_core::{Id, Lane, Map, Route};
use path_core::{Side, Sides, Vehicle};

/// A closed lanelet, from where the body first touches it to where it is last in it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Stretch {
    pub lanelet: Id,
    /// `None` where the route starts beyond it, or does not run through it.
    pub entry: Option<f64>,
    /// `None` where the route ends before that, or does not run through it.
    pub exit: Option<f64>,
}

/// In driving order. The lanelets just before and after the route count, since the tail and the
/// nose reach into them.
pub(crate) fn closed_stretches(map: &Map, route: &Route, vehicle: &Vehicle) -> Vec<Stretch> {
    let is_closed =
        |lane: &&Lane| map.lanelet(lane.id).is_some_and(|lanelet| lanelet.no_drivable_lane);
    let crossing = |lane: Lane, near: f64| crossing(map, route, vehicle, lane, near);
    let entry = |lane: Lane, near: f64| Some(crossing(lane, near).0);
    let exit = |lane: Lane, near: f64| Some(crossing(lane.opposite(), near).1);
    let steps = route.steps();
    let end = route.reference_line().end();
    let before = map.predecessors(steps[0].lane).iter().find(is_closed);
    let after = map.successors(steps[steps.len() - 1].lane).iter().find(is_closed);
    let on_route = steps.iter().filter(|step| is_closed(&&step.lane)).map(|step| Stretch {
        lanelet: step.lane.id,
        entry: entry(step.lane, step.stations.start),
        exit: exit(step.lane, step.stations.end),
    });
    let before = before.map(|&lane| Stretch {
        lanelet: lane.id,
        entry: None,
        exit: exit(lane, steps[0].stations.start),
    });
    let after =
        after.map(|&lane| Stretch { lanelet: lane.id, entry: entry(lane, end), exit: None });
    before.into_iter().chain(on_route).chain(after).collect()
}

/// The first and last station at which the body's width meets the line across the start of `lane`.
fn crossing(map: &Map, route: &Route, vehicle: &Vehicle, lane: Lane, near: f64) -> (f64, f64) {
    let corner = |side: Side| {
        map.bound(lane, side).first().map(|&p| route.reference_line().project_near(p, near))
    };
    let Sides { left: Some(a), right: Some(b) } = Sides::from_fn(corner) else {
        return (near, near);
    };
    let [left, right] = Side::BOTH.map(|side| {
        let u = (side.sign() * vehicle.extent(side) - a.offset) / (b.offset - a.offset);
        a.station + (b.station - a.station) * if u > 0.0 { u.min(1.0) } else { 0.0 }
    });
    (left.min(right), left.max(right))
}
