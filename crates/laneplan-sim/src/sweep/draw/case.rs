//! A whole drive.

use std::f64::consts::FRAC_1_SQRT_2;

use laneplan::lanelet_core::{Lane, RouteParams};
use laneplan::path_core::{Path, PathPoint, Side};
use laneplan::{Map, Pose, Route, Vector, Vehicle};

use super::bridges::Bridges;
use super::dice::Dice;
use super::{drivers, objects, roads, settings, upsets};
use crate::{Actor, Error, Road, Scenario};

/// Tries at finding a route on a given map.
const ROUTE_TRIES: usize = 200;
/// The metres of a drive on it.
const SHORTEST_DRIVE: f64 = 5.0;
const LONGEST_DRIVE: f64 = 600.0;
/// The share of drives in which the vehicle may reverse.
const REVERSING: f64 = 0.3;
/// A drive has time to cover its route at this speed, in m/s, after waiting for this many seconds.
const CRAWL: f64 = 1.0;
const WAITING: f64 = 120.0;

/// A random drive.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Case {
    /// The drive.
    pub scenario: Scenario,
    /// Whether it was made so that nothing can keep the vehicle from its goal.
    pub must_arrive: bool,
}

/// A random road, and a drive along it.
///
/// # Errors
/// If the road gives no map or no route.
pub fn generate(seed: u64) -> Result<(Road, Case), Error> {
    let mut dice = Dice::new(seed);
    let vehicle = dice.vehicle();
    let must_arrive = dice.chance(0.35);
    let layout = roads::random(&mut dice, &vehicle, must_arrive)
        .ok_or_else(|| Error::at("sweep", "no road that it has drawn could be built"))?;
    let road = layout.road;
    let aside = dice.between(-0.15, 0.15);
    let goal = road.pose(road.length() - vehicle.front() - dice.between(1.0, 8.0), 0.0);
    let mut scenario =
        Scenario::new(road.pose(vehicle.rear() + 2.0, aside), layout.start_speed, goal);
    scenario.vehicle = vehicle;
    scenario.route = Some(road.lanelets());
    let parking = layout.kerb;
    populate(&mut dice, &road.map()?, &layout.bridges, &mut scenario, parking)?;
    if let Some(offset) = layout.next_lane
        && dice.chance(0.5)
    {
        let aside = goal.position() + Vector::new(-goal.yaw.sin(), goal.yaw.cos()) * offset;
        scenario.goal.x = aside.x;
        scenario.goal.y = aside.y;
        scenario.route = None;
    }
    upsets::anywhere(&mut dice, &mut scenario);
    if let Some(kerb) = parking
        && dice.chance(0.25)
    {
        upsets::out_of_lane(&mut dice, &mut scenario, kerb.opposite(), layout.width);
    }
    scenario.params.reversing.enabled = dice.chance(REVERSING);
    Ok((road, Case { scenario, must_arrive }))
}

/// A drive along a random route of `map`: `None` if the map has no route that is long enough.
pub fn on_map(map: &Map, seed: u64) -> Option<Case> {
    let mut dice = Dice::new(seed);
    let vehicle = if dice.chance(0.6) { Vehicle::default() } else { dice.vehicle() };
    (0..ROUTE_TRIES).find_map(|_| try_on_map(&mut dice, map, vehicle))
}

fn try_on_map(dice: &mut Dice, map: &Map, vehicle: Vehicle) -> Option<Case> {
    let route = random_route(dice, map)?;
    let line = route.reference_line();
    let end = route.legs().last()?;
    // A skewed end leaves a stretch with only one bound.
    let first = route.steps()[0].lane;
    let last = end.steps().last()?.lane;
    let [left, right] = first_stations(map, first, line, 0.0);
    let start = left.max(right) + vehicle.rear() + dice.between(1.0, 4.0);
    let [left, right] = first_stations(map, last.opposite(), line, line.end());
    let goal = left.min(right) - vehicle.front() - dice.between(1.0, 4.0);
    let goal = goal.min(start + LONGEST_DRIVE);
    if goal <= start + SHORTEST_DRIVE {
        return None;
    }
    let mut scenario =
        Scenario::new(line.at(start).pose(), 0.0, end.reference_line().at(goal).pose());
    scenario.vehicle = vehicle;
    if route.change().is_none() {
        scenario.route = Some(route.steps().iter().map(|step| step.lane.id).collect());
    }
    populate(dice, map, &Bridges::default(), &mut scenario, None).ok()?;
    upsets::anywhere(dice, &mut scenario);
    scenario.params.reversing.enabled = dice.chance(REVERSING);
    Some(Case { scenario, must_arrive: false })
}

/// The stations on `line` at which the bounds of `lane` begin. They are about `near`.
fn first_stations(map: &Map, lane: Lane, line: &Path, near: f64) -> [f64; 2] {
    Side::BOTH.map(|side| match map.bound(lane, side).first() {
        Some(&corner) => line.project_near(corner, near).station,
        None => near,
    })
}

fn random_route(dice: &mut Dice, map: &Map) -> Option<Route> {
    let first = dice.pick(map.lanelets()).filter(|lanelet| lanelet.is_passable())?.id;
    let mut lane = Lane::forward(first);
    for _ in 0..dice.count(1, 14) {
        let side = dice.side();
        let next = if dice.chance(0.15) && map.can_change_lane(lane, side) {
            map.neighbours(lane, side)
        } else {
            map.successors(lane)
        };
        lane = dice.pick(next).copied().unwrap_or(lane);
    }
    Route::between_lanelets(map, first, lane.id, &RouteParams::default()).ok()
}

/// Adds objects, settings and a duration. With a side for `parking`, only objects that can be passed.
fn populate(
    dice: &mut Dice,
    map: &Map,
    bridges: &Bridges,
    scenario: &mut Scenario,
    parking: Option<Side>,
) -> Result<(), Error> {
    let route = scenario.find_route(map)?;
    scenario.params = settings::params(dice, parking.is_some());
    scenario.flaws = settings::flaws(dice);
    scenario.lights = settings::lights(dice, map);
    let objects = objects::random(dice, map, &route, scenario, parking)?;
    let objects = objects.into_iter().filter_map(|actor| bridges.keep_off(actor));
    for actor in objects {
        // A script that began in the middle of the road would appear on top of whatever is there.
        let joins_road = actor.from > Some(0.0) && runs_along(&route, &actor);
        let with_driver = if joins_road { drivers::reacting } else { drivers::mostly_reacting };
        scenario.objects.push(with_driver(dice, map, actor));
    }
    scenario.duration = ((route.goal() - route.start()).abs() / CRAWL + WAITING).ceil();
    Ok(())
}

/// Whether `actor` starts along `route` or against it, and not across it.
fn runs_along(route: &Route, actor: &Actor) -> bool {
    let [_, x, y, yaw] = actor.track[0];
    let pose = Pose::new(x, y, yaw);
    let points = route.reference_line().points().iter();
    let distance = |point: &&PathPoint| (point.position - pose.position()).norm_squared();
    let nearest = points.min_by(|a, b| distance(a).total_cmp(&distance(b)));
    nearest.is_some_and(|point| point.direction.dot(&pose.direction()).abs() > FRAC_1_SQRT_2)
}
