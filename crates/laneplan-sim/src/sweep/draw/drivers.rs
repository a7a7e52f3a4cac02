//! Giving scripted cars a route and a driver.

use laneplan::lanelet_core::{Id, Lane};
use laneplan::{Map, Point, Pose};

use super::dice::Dice;
use crate::{Actor, Driver};

/// This share of the cars that keep to a lane stays scripted and careless.
const CARELESS: f64 = 0.3;
/// A track keeps to a lane if it stays within this many metres of its middle.
const IN_LANE: f64 = 1.0;

/// `actor`, most often with a driver who goes where its track does, if that keeps to a lane.
pub(super) fn mostly_reacting(dice: &mut Dice, map: &Map, actor: Actor) -> Actor {
    if dice.chance(CARELESS) { actor } else { reacting(dice, map, actor) }
}

/// `actor` with such a driver, who enters the scene only where there is room.
pub(super) fn reacting(dice: &mut Dice, map: &Map, actor: Actor) -> Actor {
    let Some((route, start)) = lanelets(map, &actor) else { return actor };
    let Some(object) = actor.truth(0, actor.from.unwrap_or(0.0)) else { return actor };
    let limit = map.lanelet(route[0]).and_then(|lanelet| lanelet.speed_limit);
    let limit = limit.unwrap_or(laneplan::lanelet_core::RouteParams::default().unknown_speed_limit);
    let times = actor.track.iter().map(|row| row[0]);
    let speeds = times.filter_map(|time| Some(actor.truth(0, time)?.speed()));
    let top_speed = speeds.fold(0.0, f64::max);
    let driver = Driver {
        start,
        speed: object.speed(),
        speed_factor: (top_speed / limit).clamp(0.1, 2.0),
        time_gap: dice.between(1.0, 2.0),
        acceleration: dice.between(1.0, 2.5),
        courtesy: dice.between(20.0, 80.0),
        ..Driver::default()
    };
    Actor { until: None, ..actor.driven(route, driver) }
}

/// The lanelets that a car's track runs through, and how far along the first it starts.
fn lanelets(map: &Map, actor: &Actor) -> Option<(Vec<Id>, f64)> {
    let (&[_, x, y, yaw], later) = actor.track.split_first()?;
    if later.is_empty() || !actor.class.is_vehicle() {
        return None;
    }
    let mut lane = *map.lanes_at(Pose::new(x, y, yaw)).iter().find(|lane| !lane.reversed)?;
    let start = along(map, lane, Point::new(x, y))?;
    let mut route = vec![lane.id];
    for &[_, x, y, _] in later {
        let point = Point::new(x, y);
        if along(map, lane, point).is_none() {
            let mut next = map.successors(lane).iter().filter(|next| !next.reversed);
            lane = *next.find(|next| along(map, **next, point).is_some())?;
            route.push(lane.id);
        }
    }
    Some((route, start))
}

/// The metres from the start of `lane` to `point`, if that is in it.
fn along(map: &Map, lane: Lane, point: Point) -> Option<f64> {
    let points = map.middle(lane.id)?.points().iter();
    let distances = points.map(|middle| ((middle.position - point).norm(), middle.station));
    let (distance, station) = distances.min_by(|(a, _), (b, _)| a.total_cmp(b))?;
    (distance < IN_LANE).then_some(station)
}
