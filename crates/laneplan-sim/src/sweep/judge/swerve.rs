//! Whether steering, with or without braking, would have kept the vehicle clear of everything.

use geo::Intersects;
use laneplan::path_core::{Path, PathPoint};
use laneplan::{Object, Pose};

use super::motion::MAX_CORNERING;
use super::region::{Region, body, outline};
use crate::{Actor, CYCLE_TIME, Scenario};

/// The swerves that are tried move the vehicle by these many metres, to either side.
const SHIFTS: [f64; 8] = [0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0];
/// They brake at these shares of what the brakes can do.
const BRAKING_SHARES: [f64; 3] = [1.0, 0.5, 0.2];
/// A swerve counts if it leaves this many metres to every object.
const CLEARANCE: f64 = 0.25;
/// The front wheels turn at up to this, in rad/s.
const STEERING_RATE: f64 = 0.7;
/// The driver corrects its heading within this many seconds, and its last bit of offset within three times that.
const RESPONSE_TIME: f64 = 0.25;
/// It plans to straighten out at this share of the cornering limit.
const STRAIGHTENING_SHARE: f64 = 0.6;

/// The vehicle's motion at one moment.
#[derive(Clone, Copy)]
pub(super) struct Motion {
    pub time: f64,
    pub pose: Pose,
    pub speed: f64,
    pub curvature: f64,
    /// Near its own, along the lane.
    pub station: f64,
}

pub(super) struct Swerves<'a> {
    pub scenario: &'a Scenario,
    /// The middle of the vehicle's lane.
    pub lane: &'a Path,
    pub road: &'a mut Region,
    /// The time up to which a swerve has to stay clear.
    pub until: f64,
}

impl Swerves<'_> {
    /// Whether a swerve from `start` stays on the road, within the limits, and clear of every object.
    pub(super) fn any_escapes(&mut self, start: Motion) -> bool {
        let offset = self.lane.project_near(start.pose.position(), start.station).offset;
        let mut targets = SHIFTS.iter().flat_map(|shift| [offset + shift, offset - shift]);
        let brakes = self.scenario.flaws.max_braking;
        targets.any(|target| {
            BRAKING_SHARES.iter().any(|share| self.escapes(start, target, share * brakes))
        })
    }

    fn escapes(&mut self, mut motion: Motion, target: f64, braking: f64) -> bool {
        let vehicle = &self.scenario.vehicle;
        while motion.time < self.until {
            motion = self.advanced(motion, target, braking);
            let guarded = body(vehicle, motion.pose, CLEARANCE);
            let mut objects =
                self.scenario.objects.iter().filter_map(|actor| foreseen(actor, motion.time));
            if objects.any(|object| guarded.intersects(&outline(&object)))
                || !self.road.holds(&body(vehicle, motion.pose, 0.0))
            {
                return false;
            }
        }
        true
    }

    /// One cycle later, steering for the offset `target`.
    fn advanced(&self, motion: Motion, target: f64, braking: f64) -> Motion {
        let Scenario { vehicle, flaws, .. } = self.scenario;
        let place = self.lane.project_near(motion.pose.position(), motion.station);
        let lane = self.lane.at(place.station);
        let error = target - place.offset;
        let stoppable = (2.0 * STRAIGHTENING_SHARE * MAX_CORNERING * error.abs()).sqrt();
        let sideways = (error / (3.0 * RESPONSE_TIME)).clamp(-stoppable, stoppable);
        let speed = motion.speed.max(1.0);
        let turn = sideways / speed - lane.direction.perp(&motion.pose.direction());
        let sharpest = MAX_CORNERING / (speed * speed);
        let wanted = (lane.curvature + turn / (RESPONSE_TIME * speed)).clamp(-sharpest, sharpest);

        let angle = |curvature: f64| (curvature * vehicle.wheel_base).atan();
        let most = flaws.max_steering_rate.unwrap_or(STEERING_RATE) * CYCLE_TIME;
        let followed = 1.0 - (-CYCLE_TIME / flaws.steering_lag).exp();
        let change = (followed * (angle(wanted) - angle(motion.curvature))).clamp(-most, most);
        let lock = vehicle.max_steer_angle;
        let curvature =
            (angle(motion.curvature) + change).clamp(-lock, lock).tan() / vehicle.wheel_base;

        let speed = (motion.speed - braking * CYCLE_TIME).max(0.0);
        let here = PathPoint::new(motion.pose.position(), motion.pose.direction(), curvature, 0.0);
        let pose = here.advanced(motion.speed.midpoint(speed) * CYCLE_TIME).pose();
        Motion { time: motion.time + CYCLE_TIME, pose, speed, curvature, station: place.station }
    }
}

/// `actor` at `time`. Beyond the track that it has driven so far, a driver keeps its velocity.
fn foreseen(actor: &Actor, time: f64) -> Option<Object> {
    let known = actor.track.last()?[0] - CYCLE_TIME;
    if !actor.is_driven() || time <= known || actor.until.is_some() {
        return actor.truth(0, time);
    }
    let mut object = actor.truth(0, known)?;
    object.pose.x += object.velocity.x * (time - known);
    object.pose.y += object.velocity.y * (time - known);
    Some(object)
}
