//! One driver on its route: it follows, obeys the map's rules, and gives way.

use laneplan::path_core::{Outline, PathIndex, Travel};
use laneplan::speed_profile::Pace;
use laneplan::traffic_rules::{self, TrafficRules};
use laneplan::{Error, Light, Map, Object, Pose, Route, Vehicle, VehicleState};

use crate::scenario::script::ROUNDING;
use crate::traffic::driver::{Driver, JAM_GAP};
use crate::{Actor, CYCLE_TIME};

/// It looks this many metres ahead.
const RANGE: f64 = 120.0;
/// What comes within this many metres of its side is in its way.
const MARGIN: f64 = 0.3;
/// It corners at up to this, in m/s².
const CORNERING: f64 = 2.5;
/// It expects others to keep their velocity, and looks at them every quarter of a second for this many seconds.
const HORIZON: u32 = 6;
/// It gives way to one who is at a place within this many seconds of itself.
const GAP_TIME: f64 = 2.5;
/// A route is driven from and to this many metres inside its lanelets.
const INSIDE: f64 = 0.05;

#[derive(Debug, Clone)]
pub(super) struct Driving {
    driver: Driver,
    route: Route,
    rules: TrafficRules,
    half_length: f64,
    half_width: f64,
    /// Of its centre.
    station: f64,
    speed: f64,
}

/// Something to stay behind.
#[derive(Clone, Copy)]
struct Lead {
    gap: f64,
    speed: f64,
}

impl Driving {
    pub(super) fn new(map: &Map, actor: &Actor) -> Result<Self, Error> {
        let driver = actor.driver.unwrap_or_default();
        let first = actor.route.first().and_then(|&id| map.middle(id));
        let first = first.map_or(Pose::default(), |middle| middle.at(INSIDE).pose());
        let last = actor.route.last().and_then(|&id| map.middle(id));
        let last = last.map_or(Pose::default(), |middle| middle.at(middle.end() - INSIDE).pose());
        let route = Route::through(map, &actor.route, first, last, &Default::default())?;
        // The rules place a vehicle by its rear axle, which is put at this one's centre.
        let mut vehicle = Vehicle::default();
        vehicle.wheel_base = (actor.length / 2.0).clamp(0.5, 10.0);
        vehicle.front_overhang = 0.0;
        vehicle.rear_overhang = vehicle.wheel_base;
        let pace = Pace::new(&vehicle, &Default::default())?;
        Ok(Self {
            driver,
            rules: TrafficRules::new(map, &route, &pace, Default::default())?,
            half_length: actor.length / 2.0,
            half_width: actor.width / 2.0,
            station: (route.start() + driver.start).min(route.goal()),
            speed: driver.speed,
            route,
        })
    }

    pub(super) fn changes_lane(&self) -> bool {
        self.route.legs().len() > 1
    }

    pub(super) fn speed(&self) -> f64 {
        self.speed
    }

    /// Extends the track of `actor` to the next cycle. It sets out once there is room, and leaves at its route's end.
    pub(super) fn advance(
        &mut self,
        actor: &mut Actor,
        others: &[Object],
        lights: &[Light],
        time: f64,
    ) -> Result<(), Error> {
        let is_due = actor.from.is_none_or(|from| from <= time + ROUNDING);
        if !is_due || actor.until.is_some_and(|until| until <= time + ROUNDING) {
            return Ok(());
        }
        if actor.track.is_empty() {
            if !self.has_room(others) {
                return Ok(());
            }
            actor.from = Some(time);
            actor.track.push(self.row(time));
        }
        let acceleration = self.acceleration(others, lights, time)?;
        let speed = (self.speed + acceleration * CYCLE_TIME).max(0.0);
        self.station += self.speed.midpoint(speed) * CYCLE_TIME;
        self.speed = speed;
        actor.track.push(self.row(time + CYCLE_TIME));
        if self.station >= self.route.goal() {
            actor.until = Some(time + CYCLE_TIME);
        }
        Ok(())
    }

    fn pose(&self) -> Pose {
        self.route.reference_line().at(self.station).pose()
    }

    fn row(&self, time: f64) -> [f64; 4] {
        let Pose { x, y, yaw, .. } = self.pose();
        [time, x, y, yaw]
    }

    /// Whether it and everyone near could brake calmly for each other.
    fn has_room(&self, others: &[Object]) -> bool {
        let stopping = |speed: f64| speed * (1.0 + speed / (2.0 * self.driver.deceleration));
        let pose = self.pose();
        others.iter().all(|other| {
            let apart = other.pose.position() - pose.position();
            let is_in_line = pose.direction().perp(&apart).abs() < self.half_width + other.radius();
            let towards = apart.try_normalize(0.0).unwrap_or_default();
            let own = (pose.direction().dot(&towards) * self.speed).max(0.0);
            let theirs = (-other.velocity.dot(&towards)).max(0.0);
            let braking = stopping(own) + stopping(theirs);
            !is_in_line || apart.norm() > self.half_length + other.radius() + JAM_GAP + braking
        })
    }

    fn acceleration(
        &mut self,
        others: &[Object],
        lights: &[Light],
        time: f64,
    ) -> Result<f64, Error> {
        let state = VehicleState::new(self.pose(), self.speed);
        let input = traffic_rules::Input::new(time, state, self.station);
        let rules = self.rules.plan(&input.with_objects(others).with_lights(lights))?;
        let stops = rules.constraints.stops().iter();
        let mut leads: Vec<Lead> = stops
            .map(|stop| Lead { gap: stop.station - self.station + JAM_GAP, speed: 0.0 })
            .collect();
        let index = PathIndex::new(self.route.reference_line(), self.station..self.station + RANGE);
        let mut waits = Vec::new();
        for other in others {
            match self.in_way(&index, other, 0.0) {
                Some(lead) => {
                    leads.push(lead);
                    if self.is_faced_by(other, lead) {
                        waits.push(Lead { gap: lead.gap - self.driver.courtesy, ..lead });
                    }
                }
                None if rules.giving_way.contains(&other.id) => {}
                None => leads.extend(self.conflict(&index, other)),
            }
        }
        let wanted = self.wanted_speed();
        let behind = |lead: &Lead| self.driver.following(self.speed, wanted, lead.gap, lead.speed);
        let free = behind(&Lead { gap: f64::INFINITY, speed: 0.0 });
        // Courtesy is worth no hard braking.
        let waiting = waits.iter().map(|wait| behind(wait).max(-self.driver.deceleration));
        Ok(leads.iter().map(behind).chain(waiting).fold(free, f64::min))
    }

    /// Whether `other`, which is in its way as `lead`, is a vehicle that points against its lane.
    fn is_faced_by(&self, other: &Object, lead: Lead) -> bool {
        let road = self.route.reference_line().at(self.station + lead.gap).direction;
        other.class.is_vehicle() && Travel::of(other.pose.direction(), road) == Travel::Against
    }

    /// The limit, or less if that is needed for a bend ahead.
    fn wanted_speed(&self) -> f64 {
        let limit = self.route.steps_in(self.station..self.station)[0].speed_limit;
        let ahead = self.route.reference_line().stretch(self.station..self.station + RANGE / 2.0);
        let squares = ahead.iter().map(|point| {
            CORNERING / point.curvature.abs()
                + self.driver.deceleration * (point.station - self.station).max(0.0)
        });
        squares.fold(f64::INFINITY, f64::min).sqrt().min(self.driver.speed_factor * limit)
    }

    /// `other` as a lead, if it is in the way after keeping its velocity for `time`.
    fn in_way(&self, index: &PathIndex<'_>, other: &Object, time: f64) -> Option<Lead> {
        let outline = Outline::of(other);
        let position = other.pose.position() + other.velocity * time;
        let mut found = None;
        index.passes(position, self.half_width + MARGIN + other.radius(), |place| {
            let road = self.route.reference_line().at(place.station);
            let inwards = road.normal() * -place.offset.signum();
            let aside = place.offset.abs() - outline.reach(inwards) - self.half_width;
            if aside < MARGIN && place.station > self.station && found.is_none() {
                let gap = place.station
                    - outline.reach(-road.direction)
                    - self.station
                    - self.half_length;
                found = Some(Lead { gap, speed: other.velocity.dot(&road.direction) });
            }
        });
        found
    }

    /// The place to wait at for `other`, if that is about to cross its way and it can still stop.
    fn conflict(&self, index: &PathIndex<'_>, other: &Object) -> Option<Lead> {
        if Travel::of(other.velocity, self.pose().direction()) != Travel::Across {
            return None;
        }
        let mut times = (1..=4 * HORIZON).map(|step| f64::from(step) / 4.0);
        let (time, lead) = times.find_map(|time| Some((time, self.in_way(index, other, time)?)))?;
        // From rest, it takes the time to speed up.
        let arrival =
            (lead.gap / self.speed).min((2.0 * lead.gap / self.driver.acceleration).sqrt());
        let can_stop = self.speed * self.speed < 4.0 * self.driver.deceleration * lead.gap;
        (can_stop && time < arrival + GAP_TIME).then_some(Lead { speed: 0.0, ..lead })
    }
}
