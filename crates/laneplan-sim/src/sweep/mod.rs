//! Random drives, and a judge for any drive.
//!
//! A seed gives the same drive on every run of one release. The judge measures with the `geo`
//! crate on the map's raw outlines, and uses none of the planner's geometry.

mod dice;
mod judge;
mod motion;
mod objects;
mod region;
mod roads;
mod standstill;

use laneplan::lanelet_core::{Lane, RouteParams};
use laneplan::path_core::Side;
use laneplan::{Map, Route, Vehicle};

use self::dice::Dice;
pub use self::judge::{Fault, FaultKind, Judgement, judge};
use crate::{Error, Road, Scenario};

/// Tries at finding a route on a given map.
const ROUTE_TRIES: usize = 200;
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
pub fn generate(seed: u64) -> Result<(Road, Case), Error> {
    let mut dice = Dice::new(seed);
    let (vehicle, must_arrive) = (dice.vehicle(), dice.chance(0.35));
    let layout = roads::random(&mut dice, &vehicle, must_arrive);
    let (road, aside) = (layout.road, dice.between(-0.15, 0.15));
    let goal = road.pose(road.length() - vehicle.front() - dice.between(1.0, 8.0), 0.0);
    let mut scenario =
        Scenario::new(road.pose(vehicle.rear() + 2.0, aside), layout.start_speed, goal);
    (scenario.vehicle, scenario.route) = (vehicle, Some(road.lanelets()));
    let parking = layout.kerb.filter(|_| must_arrive);
    populate(&mut dice, &road.map()?, &mut scenario, parking)?;
    Ok((road, Case { scenario, must_arrive }))
}

/// A drive along a random route of `map`: `None` if the map has no route that is long enough.
pub fn on_map(map: &Map, seed: u64) -> Option<Case> {
    let mut dice = Dice::new(seed);
    let vehicle = if dice.chance(0.6) { Vehicle::default() } else { dice.vehicle() };
    (0..ROUTE_TRIES).find_map(|_| {
        let route = random_route(&mut dice, map)?;
        let line = route.reference_line();
        // A skewed end leaves a stretch with only one bound.
        let (first, last) = (route.steps()[0].lane, route.steps()[route.steps().len() - 1].lane);
        let corners = |lane: Lane, near: f64| {
            Side::BOTH.map(|side| {
                map.bound(lane, side).first().map_or(near, |&p| line.project_near(p, near).station)
            })
        };
        let ([a, b], [c, d]) = (corners(first, 0.0), corners(last.opposite(), line.end()));
        let (start, goal) = (
            a.max(b) + vehicle.rear() + dice.between(1.0, 4.0),
            c.min(d) - vehicle.front() - dice.between(1.0, 4.0),
        );
        let goal = Some(goal.min(start + 600.0)).filter(|goal| *goal > start + 5.0)?;
        let mut scenario = Scenario::new(line.at(start).pose(), 0.0, line.at(goal).pose());
        (scenario.vehicle, scenario.route) =
            (vehicle, Some(route.steps().iter().map(|step| step.lane.id).collect()));
        populate(&mut dice, map, &mut scenario, None).ok()?;
        Some(Case { scenario, must_arrive: false })
    })
}

fn random_route(dice: &mut Dice, map: &Map) -> Option<Route> {
    let first = dice.pick(map.lanelets()).filter(|lanelet| lanelet.is_passable())?.id;
    let mut lane = Lane::forward(first);
    for _ in 0..dice.count(1, 14) {
        lane = dice.pick(map.successors(lane)).copied().unwrap_or(lane);
    }
    Route::between_lanelets(map, first, lane.id, &RouteParams::default()).ok()
}

/// Adds objects, switches and a duration. With a side for `parking`, only objects that can be passed.
fn populate(
    dice: &mut Dice,
    map: &Map,
    scenario: &mut Scenario,
    parking: Option<Side>,
) -> Result<(), Error> {
    let route = scenario.find_route(map)?;
    let avoidance = &mut scenario.params.avoidance;
    (avoidance.use_hatched_road_markings, avoidance.use_intersection_areas) =
        (dice.chance(0.3), dice.chance(0.3));
    avoidance.enable_yield_maneuver_during_shifting = parking.is_none() && dice.chance(0.2);
    avoidance.enable_bound_clipping = dice.chance(0.15);
    scenario.objects = objects::random(dice, map, &route, scenario, parking)?;
    scenario.duration = ((route.goal() - route.start()).abs() / CRAWL + WAITING).ceil();
    Ok(())
}
