//! Slow and oncoming road users in the vehicle's own lane, as obstacles over the stretch where the
//! vehicle will be beside them.

use drivable_area::Edge;
use manoeuvre::internal::{Kind, Obstacle, Role, Scene, Traffic};
use manoeuvre::{Commitment, Envelope};
use path_core::{Object, Side};

use crate::params::Params;

/// An object moves along the lane if this share of its speed does.
const ALONG: f64 = 0.9;
/// Seconds between the moments that are compared, and the most that passing may take.
const STEP: f64 = 0.5;
const LONGEST: f64 = 45.0;
/// The vehicle is out of a slow one's lane this many seconds of closing before it would follow it.
const CLOSING_TIME: f64 = 5.0;
/// It returns once it is this many seconds, and metres, ahead of it.
const CLEAR_AHEAD: [f64; 2] = [2.5, 3.0];
/// The gaps to someone who comes the other way, in metres: the one to keep, and the least.
const MEETING_GAPS: [f64; 2] = [1.0, 0.5];
/// The vehicle has moved over from this many seconds before a meeting, until as many after.
const MEETING_TIME: f64 = 2.0;
/// The nearest so many are planned for.
const MOST: usize = 4;

pub(super) struct Movers<'a> {
    scene: Scene<'a>,
    params: &'a Params,
    traffic: &'a Traffic<'a>,
    plan: &'a Commitment,
    /// Each with its outline and its speed along the road.
    found: Vec<(&'a Object, Envelope, f64)>,
}

impl<'a> Movers<'a> {
    pub(super) fn new(
        scene: Scene<'a>,
        params: &'a Params,
        traffic: &'a Traffic<'a>,
        plan: &'a Commitment,
    ) -> Self {
        Self { scene, params, traffic, plan, found: Vec::new() }
    }

    /// Notes a moving object, if it is one to overtake or to move over for.
    pub(super) fn consider(&mut self, object: &'a Object, outline: &Envelope, may_be_target: bool) {
        let (scene, here, side) = (&self.scene, outline.station(), Side::of(outline.offset()));
        let (speed, edge) = (
            object.velocity.dot(&scene.line().at(here).direction),
            scene.area.distance_to(Edge::Lane, side, here..here),
        );
        let is_slow = || {
            let (rules, limit) =
                (&self.params.overtaking, scene.area.route().steps_in(here..here)[0].speed_limit);
            let is_allowed = if object.class.is_person() {
                rules.people
            } else {
                rules.slow_vehicles && object.class.is_vehicle() && speed < limit / 2.0
            };
            is_allowed && outline.inner(side) < edge
        };
        let is_ahead = outline.stations.start > scene.station || self.passed_from(object).is_some();
        let is_in_range =
            here < scene.station + self.params.target_filtering.object_check_forward_distance;
        let is_oncoming = || {
            outline.offset().abs() < edge
                || (object.class.is_person() && outline.inner(side) < edge)
        };
        if may_be_target
            && is_ahead
            && is_in_range
            && speed.abs() > ALONG * object.speed()
            && if speed > 0.0 { is_slow() } else { is_oncoming() }
        {
            self.found.push((object, outline.clone(), speed));
        }
    }

    pub(super) fn into_obstacles(mut self) -> Vec<Obstacle> {
        self.found.sort_by(|a, b| a.1.station().total_cmp(&b.1.station()));
        let nearest = self.found.iter().take(MOST);
        let obstacles = nearest.filter_map(|(object, outline, speed)| {
            if *speed > 0.0 {
                self.slow(object, outline, *speed)
            } else {
                self.oncoming(object, outline, *speed)
            }
        });
        obstacles
            .filter(|o| o.shift_for(&self.scene, o.hard) > 0.0 && o.hold.end > self.scene.station)
            .collect()
    }

    fn passed_from(&self, object: &Object) -> Option<f64> {
        self.plan.movers.iter().find(|mover| mover.0 == object.identity()).map(|mover| mover.1)
    }

    fn slow(&self, object: &Object, outline: &Envelope, speed: f64) -> Option<Obstacle> {
        let (scene, vehicle, pace) = (&self.scene, self.scene.vehicle, self.scene.pace.params());
        let mut obstacle =
            self.obstacle(object, outline.clone(), Kind::Slow, self.params.overtaking.margin);
        let room = |side: Side| {
            scene.area.distance_to(Edge::Usable, side, outline.stations.clone())
                - side.sign() * outline.offsets[side]
        };
        if room(obstacle.side.opposite()) < room(obstacle.side).min(vehicle.width() + obstacle.hard)
        {
            obstacle.side = obstacle.side.opposite();
        }
        let touch = outline.stations.start - vehicle.front();
        let from = self.passed_from(object).unwrap_or_else(|| {
            let closing = (scene.speed - speed).max(0.1);
            let following =
                pace.obstacle_stop_distance + pace.time_gap * scene.speed + CLOSING_TIME * closing;
            let length = scene
                .nominal_length(obstacle.shift_for(scene, obstacle.hard), &(scene.station..touch));
            (touch
                + speed * ((touch - scene.station - following) / closing).clamp(0.0, CLOSING_TIME))
            .max(scene.earliest_start() + length)
        });
        let mut trial = self.plan.clone();
        trial.movers.extend(self.found.iter().map(|found| (found.0.identity(), from)));
        let forecast = self.traffic.forecast(&trial, &[], from + LONGEST * speed)?;
        let clear =
            |time: f64| outline.stations.end + speed * (time + CLEAR_AHEAD[0]) + CLEAR_AHEAD[1];
        let done =
            times().find(|&time| forecast.at_time(time).station - vehicle.rear() > clear(time))?;
        let stations = from + vehicle.front()..clear(done).max(from + vehicle.front());
        (obstacle.hold, obstacle.envelope) =
            (from..stations.end + vehicle.rear(), outline.along(stations));
        Some(obstacle)
    }

    fn oncoming(&self, object: &Object, outline: &Envelope, speed: f64) -> Option<Obstacle> {
        let forecast = self.traffic.forecast(self.plan, &[], outline.station())?;
        let meeting = times()
            .map(|time| (time, forecast.at_time(time)))
            .find(|(time, own)| own.station >= outline.station() + speed * time)?
            .1;
        let reach = MEETING_TIME * meeting.speed + object.length / 2.0;
        let mut obstacle = self.obstacle(
            object,
            outline.along(meeting.station - reach..meeting.station + reach),
            Kind::Oncoming,
            MEETING_GAPS[0],
        );
        obstacle.least = if object.class.is_person() { obstacle.least } else { MEETING_GAPS[1] };
        obstacle.soft = MEETING_GAPS[1];
        Some(obstacle)
    }

    fn obstacle(&self, object: &Object, envelope: Envelope, kind: Kind, gap: f64) -> Obstacle {
        let obstacle = Obstacle::new(&self.scene, object, envelope.clone(), envelope, gap);
        Obstacle { kind, role: Role::Target, soft: gap / 5.0, ..obstacle }
    }
}

fn times() -> impl Iterator<Item = f64> {
    (0..=(LONGEST / STEP) as u32).map(|step| f64::from(step) * STEP)
}
