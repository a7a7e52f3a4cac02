//! Random roads.

use std::f64::consts::{PI, TAU};

use laneplan::path_core::Side;
use laneplan::{Pose, Vehicle};

use super::bridges::{self, Bridges};
use super::dice::Dice;
use crate::{Road, Strip};

/// Tries at a road that could be built.
const TRIES: usize = 100;

pub(super) struct Layout {
    pub road: Road,
    pub bridges: Bridges,
    pub start_speed: f64,
    /// Of its lanes, at the start.
    pub width: f64,
    /// The side that has a kerb all along, with a usable lane on the other.
    pub kerb: Option<Side>,
    /// The offset of that lane, if it runs the same way.
    pub next_lane: Option<f64>,
}

/// An easy road has gentle bends and a lane to pass in from end to end. Any other may be anything,
/// impassable included.
pub(super) fn random(dice: &mut Dice, vehicle: &Vehicle, is_easy: bool) -> Option<Layout> {
    (0..TRIES).find_map(|_| buildable(dice, vehicle, is_easy))
}

fn buildable(dice: &mut Dice, vehicle: &Vehicle, is_easy: bool) -> Option<Layout> {
    let far = if dice.chance(0.3) { 90_000.0 } else { 100.0 };
    let origin = Pose::new(dice.between(-far, far), dice.between(-far, far), dice.between(-PI, PI));
    let body = 2.0 * vehicle.extent(Side::Left).max(vehicle.extent(Side::Right));
    let width = if is_easy {
        (body + dice.between(1.1, 1.7)).max(3.3)
    } else {
        body + dice.between(0.5, 3.5)
    };
    let limit =
        if dice.chance(0.3) { dice.between(60.0, 100.0) } else { dice.between(15.0, 60.0) } / 3.6;
    let kerb = dice.side();
    let start_speed = if dice.chance(0.3) { 0.0 } else { dice.between(0.0, limit) };
    let passing = if dice.chance(0.5) { Strip::Oncoming(width) } else { Strip::Lane(width) };
    let mut road = Road::starting_at(origin, width)
        .spacing(dice.between(0.3, 6.0))
        .speed_limit(limit)
        .beside(kerb.opposite(), &[passing]);
    road = road.straight(25.0 + vehicle.front() + start_speed * start_speed / 2.0);
    let mut reach = 1.5 * width;
    for _ in 0..dice.count(2, 7) {
        if !is_easy {
            (road, reach) = vary(dice, road, body, reach);
        }
        let tightest = if is_easy {
            8.0 * (vehicle.front() + vehicle.rear())
        } else {
            (reach + 1.0).max(0.8 / vehicle.max_curvature())
        };
        let sign = dice.side().sign();
        road = match dice.count(0, 9) {
            0..=3 => road.straight(dice.between(10.0, 60.0 + 6.0 * limit)),
            4 | 5 => {
                let radius = tightest + dice.between(10.0, 300.0);
                road.bend(radius, sign * (dice.between(20.0, 150.0) / radius).min(1.2))
            }
            _ if is_easy => {
                road.bend(tightest + dice.between(0.0, 30.0), sign * dice.between(0.2, 0.8))
            }
            6 | 7 => road.bend(tightest + dice.between(0.0, 15.0), sign * dice.between(0.3, 1.8)),
            8 => road.bend(tightest + dice.between(0.0, 12.0), sign * PI),
            _ => {
                road.bend(tightest + dice.between(3.0, 15.0), sign * dice.between(0.7, 1.25) * TAU)
            }
        };
    }
    let (road, bridges) =
        bridges::build(road.straight(dice.between(15.0, 60.0) + vehicle.front()))?;
    Some(Layout {
        road,
        bridges,
        start_speed,
        width,
        kerb: is_easy.then_some(kerb),
        next_lane: (is_easy && passing == Strip::Lane(width)).then(|| -kerb.sign() * width),
    })
}

/// Changes what the next section has. `reach` is the furthest that the road gets from its middle.
fn vary(dice: &mut Dice, mut road: Road, body: f64, mut reach: f64) -> (Road, f64) {
    if dice.chance(0.35) {
        let strips: Vec<Strip> = match (dice.count(0, 9), dice.between(2.7, 4.0)) {
            (0 | 1, _) => vec![],
            (2, width) => vec![Strip::Lane(width)],
            (3, width) => vec![Strip::Oncoming(width)],
            (4, width) => vec![Strip::Lane(width), Strip::Oncoming(width)],
            (5, width) => vec![Strip::Shoulder(width - 2.4)],
            (6, width) => vec![Strip::Closed(width)],
            (7, width) => vec![Strip::Hatched(width)],
            (8, width) => vec![Strip::Intersection(width)],
            (_, width) => vec![Strip::Lane(width), Strip::Shoulder(1.0)],
        };
        reach = reach.max(strips.iter().fold((body + 3.5) / 2.0, |sum, strip| sum + strip.width()));
        road = road.beside(dice.side(), &strips);
    }
    road = match dice.count(0, 29) {
        0..=4 => road.taper_to(body + dice.between(-0.2, 3.5)),
        5 => road.closed(),
        6 | 11 | 12 => road.traffic_light(),
        13 => road.stop_sign(),
        14..=16 => road.junction(),
        7 => road.crosswalk(),
        8..=10 => road.speed_limit(dice.between(15.0, 100.0) / 3.6),
        _ => road,
    };
    (road, reach + 0.2)
}
