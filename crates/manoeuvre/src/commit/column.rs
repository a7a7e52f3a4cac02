//! Who drives ahead of the vehicle in the route's lane, and who behind it.

use drivable_area::Edge;
use path_core::{Course, Object, ObjectId, Outline, PathIndex, Side, Travel};
use speed_profile::Lead;

use crate::commit::commitment::{Commitment, Intent};
use crate::scene::Scene;

/// Metres ahead in which a lead is looked for.
const LEAD_RANGE: f64 = 400.0;
/// An object that is over the limit by this factor counts as speeding.
const SPEEDING: f64 = 1.15;
/// An object that gains this many m/s within [`TREND_TIME`] counts as accelerating.
const SPEED_GAINED: f64 = 1.0;
/// Seconds of its prediction over which that gain is measured.
const TREND_TIME: f64 = 1.0;

impl Commitment {
    /// The objects in the route's lane that the vehicle follows. One that it overtakes is followed
    /// until the overtaking begins.
    pub fn leads(&self, scene: &Scene<'_>) -> Vec<Lead> {
        let mut leads = Vec::new();
        for Leader { object, touch, speed } in scene.leaders() {
            let lead = Lead::steady(touch, speed);
            match self.overtakes_from(object.identity()) {
                None => leads.push(lead),
                Some(from) if touch < from => leads.push(lead.until((from - touch) / speed)),
                Some(_) => {}
            }
        }
        leads
    }

    /// Those behind the vehicle in a change of lane. They have to make room, and braking would only
    /// take it from them.
    pub fn followers(&self, scene: &Scene<'_>) -> Vec<ObjectId> {
        if !self.changes_lane(scene) {
            return Vec::new();
        }
        let followers = scene.traffic.dynamic().filter(|object| scene.follower(object).is_some());
        followers.map(|object| object.id).collect()
    }

    pub(crate) fn changes_lane(&self, scene: &Scene<'_>) -> bool {
        self.moves(scene.now.station).next().is_some_and(|run| run.intent == Intent::ChangeLane)
    }
}

/// A moving object behind the vehicle's tail, in any lane.
pub(crate) struct Follower {
    /// From its front to the tail.
    pub gap: f64,
    /// Along the road.
    pub speed: f64,
    pub is_in_line: bool,
}

/// A moving object ahead in the route's lane.
pub(crate) struct Leader<'a> {
    pub object: &'a Object,
    /// The rear axle's station at which the bumper would touch it.
    touch: f64,
    /// Along the road.
    speed: f64,
}

impl<'a> Scene<'a> {
    /// Those that the vehicle can stay behind.
    pub(crate) fn leaders(&self) -> Vec<Leader<'a>> {
        let mut leaders = Vec::new();
        let mut index = None;
        for object in self.traffic.dynamic() {
            let stations = self.now.station..self.now.station + LEAD_RANGE;
            let index = index.get_or_insert_with(|| PathIndex::new(self.line(), stations));
            let mut found = None;
            index.passes(object.pose.position(), self.area.reach(), |place| {
                let road = self.line().at(place.station).direction;
                let edge = self.area.distance_to(
                    Edge::Lane,
                    Side::of(place.offset),
                    place.station..place.station,
                );
                if found.is_some()
                    || place.offset.abs() > edge
                    || Travel::of(object.velocity, road) != Travel::Along
                {
                    return;
                }
                let touch = place.station - Outline::of(object).reach(-road) - self.vehicle.front();
                let speed = object.velocity.dot(&road);
                let least = self.pace.least_gap(self.now.speed, speed);
                found =
                    (touch - self.now.station > least).then_some(Leader { object, touch, speed });
            });
            leaders.extend(found);
        }
        leaders
    }

    /// Whether a follower on `course` can be counted on to make room: it is neither accelerating
    /// nor over the limit.
    pub(crate) fn may_ease_off(&self, course: Course<'_>) -> bool {
        let speed = course.object().speed();
        let later = course.roughly_at(TREND_TIME).1.norm();
        let limit = self.area.route().steps_in(self.now.station..self.now.station)[0].speed_limit;
        later < SPEEDING * limit && (later < speed + SPEED_GAINED || speed < self.now.speed / 2.0)
    }

    /// `object`, if it drives along the road behind the vehicle.
    pub(crate) fn follower(&self, object: &Object) -> Option<Follower> {
        let place = self.line().project_near(object.pose.position(), self.now.station);
        let road = self.line().at(place.station);
        let outline = Outline::of(object);
        let front = place.station + outline.reach(road.direction);
        let gap = self.now.station - self.vehicle.rear() - front;
        if gap <= 0.0
            || place.offset.abs() > self.area.reach()
            || Travel::of(object.velocity, road.direction) != Travel::Along
        {
            return None;
        }
        Some(Follower {
            gap,
            speed: object.velocity.dot(&road.direction),
            is_in_line: (place.offset - self.lateral.offset).abs() < outline.reach(road.normal()),
        })
    }
}
