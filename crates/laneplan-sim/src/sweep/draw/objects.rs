//! Random objects along a route: standing ones, and traffic.

use std::f64::consts::PI;
use std::ops::Range;

use laneplan::drivable_area::{DrivableArea, Edge};
use laneplan::path_core::{Path, Side};
use laneplan::{Map, ObjectClass, Pose, Route};

use super::dice::Dice;
use super::tracks::{TRACK_SPACING, driving};
use crate::{Actor, Error, Scenario};

/// A lane for traffic is at least this wide, in metres.
const LANE_WIDTH: f64 = 2.6;

/// A car cuts in over this many metres.
const CUT_IN_LENGTH: f64 = 18.0;
/// A lanelet crosses the route at an angle with less than this cosine: over 60°.
const CROSSING_COSINE: f64 = 0.5;
/// No sensor misses what it is about to touch. An object that is seen late is found, at the latest,
/// within these shares of the distance that a full stop takes.
const LATEST: Range<f64> = 0.85..1.6;
/// That stop has this many seconds of reaction besides the vehicle's lags, and leaves this many metres.
const REACTION_TIME: f64 = 0.4;
const SPARE_DISTANCE: f64 = 1.0;

struct Street<'a> {
    area: DrivableArea,
    route: &'a Route,
    /// Where standing objects may be: not on top of the vehicle, nor closer than it can stop in.
    stations: Range<f64>,
}

pub(super) fn random(
    dice: &mut Dice,
    map: &Map,
    route: &Route,
    scenario: &Scenario,
    parking: Option<Side>,
) -> Result<Vec<Actor>, Error> {
    let area = DrivableArea::new(map, route, &Default::default(), &Default::default())
        .map_err(laneplan::Error::from)?;
    let length = scenario.vehicle.front() + scenario.vehicle.rear();
    let speed = scenario.start.speed;
    let first = route.start()
        + speed * speed / 2.0
        + 10.0
        + length * if parking.is_some() { 5.0 } else { 1.0 };
    let last =
        if parking.is_some() { route.goal() - 30.0 - 3.0 * length } else { route.goal() + 5.0 };
    let street = Street { area, route, stations: first..last };
    let mut actors: Vec<Actor> = Vec::new();
    if street.stations.is_empty() || dice.chance(0.15) {
        return Ok(actors);
    }
    for _ in 0..dice.count(1, 6) {
        actors.extend(street.standing(dice, parking));
    }
    for _ in 0..dice.count(0, 5).saturating_sub(1) {
        actors.extend(street.passing(dice));
    }
    if parking.is_none() && dice.chance(0.25) {
        actors.extend(street.leading(dice));
    }
    for _ in 0..dice.count(0, 6).saturating_sub(4) {
        actors.push(street.walking(dice));
    }
    for _ in 0..dice.count(0, 3) {
        actors.extend(street.crossing(dice, map));
    }
    let start = scenario.start.state().pose.position();
    actors.retain(|actor| {
        actor
            .truth(0, 0.0)
            .is_none_or(|object| object.outline().distance_to_point(start) > length + 1.0)
    });
    for (index, actor) in actors.iter_mut().enumerate() {
        actor.id = format!("{:?}-{index}", actor.class).to_lowercase();
        blur(dice, actor, parking.is_none());
        if actor.is_hidden(0.0) {
            actor.found_within =
                Some(street.full_stop(actor, scenario) * dice.between(LATEST.start, LATEST.end));
        }
    }
    Ok(actors)
}

impl Street<'_> {
    fn standing(&self, dice: &mut Dice, parking: Option<Side>) -> Option<Actor> {
        let (class, length, width) = dice.thing();
        let station = dice.between(self.stations.start, self.stations.end);
        let side = parking.unwrap_or_else(|| dice.side());
        let kerb = self.edge(Edge::Lane, side, station);
        let (offset, askew) = match (parking, dice.count(0, 9)) {
            // A bend hides part of a long object's width, and noise a little of its offset.
            (Some(_), _) => (
                (kerb - width / 2.0).max(0.75)
                    + dice.between(0.1, 0.6)
                    + length * length * self.bend(station) / 8.0,
                0.0,
            ),
            (_, 0..=4) => (kerb - width / 2.0 + dice.between(-0.2, 1.0), dice.between(-0.05, 0.05)),
            (_, 5..=8) => (dice.between(kerb, kerb + 7.0), dice.between(-PI, PI)),
            _ => (dice.between(0.0, kerb), dice.between(-0.5, 0.5)),
        };
        let mut actor = Actor::standing(
            "",
            class,
            length,
            width,
            self.pose(station, side.sign() * offset, askew),
        );
        if parking.is_none() && dice.chance(0.4) {
            actor.until = Some(dice.between(1.0, 70.0));
        }
        Some(actor)
    }

    /// A car in the next lane: oncoming or overtaking, as that lane runs.
    fn passing(&self, dice: &mut Dice) -> Option<Actor> {
        let mut side = dice.side();
        let seed = dice.between(0.0, self.route.reference_line().end());
        let beside = |edge: Edge, side: Side, station: f64| {
            self.edge(edge, side, station) - self.edge(Edge::Lane, side, station) >= LANE_WIDTH
        };
        if !beside(Edge::AllLanes, side, seed) {
            side = side.opposite();
        }
        let is_oncoming = !beside(Edge::SameDirection, side, seed);
        let is_lane = |s: &f64| {
            (0.0..self.route.reference_line().end()).contains(s)
                && beside(Edge::AllLanes, side, *s)
                && beside(Edge::SameDirection, side, *s) != is_oncoming
        };
        let run = |from: f64, step: f64| {
            (0..).map(move |i| from + step * f64::from(i)).take_while(is_lane)
        };
        let step = if is_oncoming { -TRACK_SPACING } else { TRACK_SPACING };
        let enters_later = dice.chance(0.4);
        let first = if enters_later { run(seed, -step).last()? } else { seed };
        let poses = run(first, step).map(|s| {
            self.pose(
                s,
                side.sign() * (self.edge(Edge::Lane, side, s) + 1.55),
                if is_oncoming { PI } else { 0.0 },
            )
        });
        let speed = self.route.steps_in(seed..seed)[0].speed_limit * dice.between(0.5, 1.4);
        let from = if enters_later { dice.between(0.0, 30.0) } else { 0.0 };
        driving(&poses.collect::<Vec<_>>(), from, speed)
    }

    /// A slow car ahead, in the route's own lane or cutting into it from the next.
    fn leading(&self, dice: &mut Dice) -> Option<Actor> {
        let first = self.stations.start;
        let side = dice.side();
        let room = self.edge(Edge::SameDirection, side, first) - self.edge(Edge::Lane, side, first);
        let aside = if room >= LANE_WIDTH { side.sign() * room.min(3.5) } else { 0.0 };
        let stations = (0..).map(|i| first + TRACK_SPACING * f64::from(i));
        let poses = stations
            .take_while(|s| *s < self.route.goal())
            .take(60)
            .map(|s| self.pose(s, aside * (1.0 - (s - first) / CUT_IN_LENGTH).max(0.0), 0.0));
        driving(&poses.collect::<Vec<_>>(), 0.0, dice.between(1.5, 8.0))
    }

    /// A pedestrian who waits beside the road, and then crosses it.
    fn walking(&self, dice: &mut Dice) -> Actor {
        let station = dice.between(self.stations.start, self.stations.end);
        let side = dice.side();
        let [from, to] = [side, side.opposite()].map(|kerb| {
            self.pose(
                station,
                kerb.sign() * (self.edge(Edge::AllLanes, kerb, station) + 3.0),
                -side.sign() * PI / 2.0,
            )
        });
        let start = (station - self.route.start()) / dice.between(4.0, 15.0);
        let time = (to.position() - from.position()).norm() / dice.between(0.8, 1.8);
        Actor::standing("", ObjectClass::Pedestrian, 0.5, 0.5, from)
            .then_at(start, from)
            .then_at(start + time, to)
    }

    /// A car on a lanelet that crosses the route.
    fn crossing(&self, dice: &mut Dice, map: &Map) -> Option<Actor> {
        let stations = (0..)
            .map(|i| self.stations.start + 2.0 * f64::from(i))
            .take_while(|s| *s < self.stations.end);
        let mut crossings = Vec::new();
        for station in stations {
            for middle in self.crossings_at(map, station) {
                crossings.push((station, middle));
            }
        }
        let (station, middle) = *dice.pick(&crossings)?;
        let stations = (0..)
            .map(|i| middle.start() + TRACK_SPACING * f64::from(i))
            .take_while(|s| *s < middle.end());
        let from = ((station - self.route.start()) / dice.between(4.0, 15.0) - 8.0).max(0.0);
        driving(
            &stations.map(|s| middle.at(s).pose()).collect::<Vec<_>>(),
            from,
            dice.between(4.0, 12.0),
        )
    }

    /// The middles of the lanelets that cross the route at `station`.
    fn crossings_at<'m>(&self, map: &'m Map, station: f64) -> Vec<&'m Path> {
        let here = self.route.reference_line().at(station);
        let mut middles = Vec::new();
        for lanelet in map.lanelets_near(here.position, 0.0) {
            let is_own = self.route.steps().iter().any(|step| step.lane.id == lanelet.id);
            if lanelet.is_passable()
                && !is_own
                && let Some(middle) = map.middle(lanelet.id)
            {
                let place =
                    middle.project_near(here.position, middle.start().midpoint(middle.end()));
                if middle.at(place.station).direction.dot(&here.direction).abs() < CROSSING_COSINE {
                    middles.push(middle);
                }
            }
        }
        middles
    }

    /// The metres in which the vehicle stops for `actor`, from the highest speed that it may have there.
    fn full_stop(&self, actor: &Actor, scenario: &Scenario) -> f64 {
        let [_, x, y, yaw] = actor.track[0];
        let station = self.route.reference_line().locate(Pose::new(x, y, yaw)).station;
        let steps = self.route.steps_in(station..station);
        let speed = steps[0].speed_limit.min(scenario.params.speed_profile.max_speed);
        let flaws = &scenario.flaws;
        let reaction = REACTION_TIME + flaws.latency + flaws.acceleration_lag;
        speed * (reaction + speed / (2.0 * flaws.max_braking)) + SPARE_DISTANCE
    }

    fn edge(&self, edge: Edge, side: Side, station: f64) -> f64 {
        self.area.distance_to(edge, side, station..station)
    }

    fn bend(&self, station: f64) -> f64 {
        self.route.reference_line().at(station).curvature.abs()
    }

    fn pose(&self, station: f64, offset: f64, askew: f64) -> Pose {
        let point = self.route.reference_line().at(station);
        Pose::new(point.beside(offset).x, point.beside(offset).y, point.pose().yaw + askew)
    }
}

/// Adds noise and short dropouts, and at times hides a standing object until late.
fn blur(dice: &mut Dice, actor: &mut Actor, may_be_late: bool) {
    if dice.chance(0.4) {
        actor.noise = dice.between(0.0, 0.1);
    }
    let mut time = actor.from.unwrap_or(0.0);
    if may_be_late && actor.track.len() == 1 && dice.chance(0.12) {
        time = dice.between(1.0, 30.0);
        actor.hidden.push([0.0, time]);
    }
    for _ in 0..dice.count(0, 6).saturating_sub(3) {
        let from = time + dice.between(0.5, 12.0);
        time = from + dice.between(0.1, 1.7);
        actor.hidden.push([from, time]);
    }
}
