//! True clearance: the distance between the body and each object's outline, moment by moment.

use drivable_area::Edge;
use path_core::{Course, Object, ObjectId, STATIONARY_SPEED, Side, Travel};

use crate::commit::column::Follower;
use crate::commit::commitment::Intent;
use crate::commit::{AT_LINE, IN_LANE};
use crate::evaluate::ego_track::{Ego, EgoTrack, STEP};
use crate::evaluate::{Drive, Encounter};
use crate::traffic::is_dynamic;

/// With this clearance, in metres, a move is in no danger.
pub(crate) const CLEAR: f64 = 1.0;
/// One way is better than another only if it has this many metres more.
pub(crate) const GAIN: f64 = 0.1;
/// The most seconds between the moments that are measured.
const LONGEST_STEP: f64 = 2.0;
/// Over the longest step, two may come to close faster than they do by this much, in m/s.
const SPEEDING_UP: f64 = 3.0;
/// One in another lane is a follower if it can fall in this many seconds behind, in comfort.
const FOLLOWER_GAP: f64 = 1.0;
/// Its braking takes as long to build up as if it began this many seconds late.
const BUILD_UP: f64 = 0.5;
/// In a change of lane, this share of the gap that it needed for a start will do.
const KEPT_GAP: f64 = 0.5;

impl Drive<'_> {
    pub(super) fn closest_standing(&self) -> Option<Encounter> {
        let standing = self.scene.traffic.objects.iter().filter(|object| !is_dynamic(object));
        let mut track = EgoTrack::new(self, self.duration().min(self.motion.end().time));
        let mut worst = None;
        for object in standing {
            for course in object.courses() {
                self.sweep(course, self.scene.rules.squeeze_gap(object), &mut track, &mut worst);
            }
        }
        worst
    }

    pub(super) fn closest_moving(&self, counts: impl Fn(ObjectId) -> bool) -> Option<Encounter> {
        let rules = &self.scene.rules.safety_check;
        if !(rules.enable && rules.check_other_object) {
            return None;
        }
        let mut track = EgoTrack::new(self, self.duration());
        let mut worst = None;
        for object in self
            .scene
            .traffic
            .dynamic()
            .filter(|object| counts(object.id) && !self.is_exempt(object))
        {
            for course in self.courses(object) {
                self.sweep(course, CLEAR + GAIN, &mut track, &mut worst);
            }
        }
        worst
    }

    /// The predictions that are checked.
    pub(super) fn courses<'o>(
        &self,
        object: &'o Object,
    ) -> impl Iterator<Item = Course<'o>> + use<'o> {
        let likeliest = object.courses().map(|course| course.probability()).fold(0.0, f64::max);
        let least =
            if self.scene.rules.safety_check.check_all_predicted_path { 0.0 } else { likeliest };
        object.courses().filter(move |course| course.probability() >= least)
    }

    /// Makes `worst` the encounter along `course`, if that is worse. Steps are as long as the gap
    /// cannot shrink to `needs` in them.
    fn sweep(
        &self,
        course: Course<'_>,
        needs: f64,
        track: &mut EgoTrack<'_>,
        worst: &mut Option<Encounter>,
    ) {
        let radius = course.object().radius();
        let mut step = 0;
        while let Some(ego) = track.at(step) {
            let (centre, velocity) = course.roughly_at(ego.time);
            let reach = radius + course.chord_error(velocity.norm());
            let mut gap = ego.least_gap(|body| body.distance_to_point(centre)) - reach;
            if gap < needs {
                let outline = course.outline_at(ego.time);
                gap = ego.least_gap(|body| outline.distance(body));
                if gap < needs
                    && let Some(found) = self.encounter(course, ego, gap, needs)
                {
                    *worst = Some(found.worse(*worst));
                    if gap <= 0.0 {
                        return;
                    }
                }
            }
            let closing = (ego.axle.direction * ego.speed - velocity).norm() + SPEEDING_UP;
            let seconds = ((gap - needs) / closing).min(LONGEST_STEP);
            step += ((seconds / STEP) as usize).max(1);
        }
    }

    /// The encounter at `gap`, if that counts. In its lane, margins are the speed planner's business.
    /// What it runs into there still counts, and so does the lane's own traffic that it gets in the
    /// way of by coming in.
    fn encounter(&self, course: Course<'_>, ego: &Ego, gap: f64, needs: f64) -> Option<Encounter> {
        let Ego { time, axle, speed, .. } = *ego;
        let object = course.object();
        let (centre, velocity) = course.roughly_at(time);
        let is_approached = speed >= STATIONARY_SPEED
            && (centre - axle.position).dot(&axle.direction) > self.scene.vehicle.front()
            && velocity.dot(&axle.direction) < speed;
        let is_caused = gap <= 0.0
            && (is_approached || self.cuts_off(object))
            && !self.is_left_to_optimiser(object);
        let is_moving = is_dynamic(object);
        (is_caused || self.is_off_lane(axle.station, speed)).then_some(Encounter {
            object: object.id,
            time,
            gap,
            needs,
            is_moving,
            is_approached,
        })
    }

    /// Whether the vehicle is out of its lane, and `object` stands or drives along the road.
    fn cuts_off(&self, object: &Object) -> bool {
        let road = self.scene.line().at(self.scene.now.station).direction;
        self.scene.lateral.offset.abs() > IN_LANE
            && matches!(Travel::of(object.velocity, road), Travel::Along | Travel::Stationary)
    }

    /// The optimiser also goes round what stands by the lane and is no target.
    fn is_left_to_optimiser(&self, object: &Object) -> bool {
        let is_bystander =
            self.scene.obstacles.iter().any(|o| o.id == object.id && o.is_bystander());
        (is_bystander && !is_dynamic(object)) || self.left_to_optimiser.contains(&object.id)
    }

    /// Whether the vehicle is off its lane's middle, or stands with a corner over the line.
    fn is_off_lane(&self, station: f64, speed: f64) -> bool {
        let is_over =
            |side: Side| self.commitment.beyond(self.scene, Edge::Lane, side, station) > AT_LINE;
        self.commitment.at(station).offset.abs() > IN_LANE
            || (speed < STATIONARY_SPEED && Side::BOTH.into_iter().any(is_over))
    }

    /// Whether it is the one to keep its distance, as a follower is, or the move is made to meet it.
    fn is_exempt(&self, object: &Object) -> bool {
        let Self { scene, commitment, .. } = self;
        let met_from = commitment.overtakes_from(object.identity());
        if met_from
            .and_then(|from| commitment.tag_before(from))
            .is_some_and(|tag| tag.intent == Intent::MoveOver)
        {
            return true;
        }
        let Some(Follower { gap, speed, is_in_line }) = scene.follower(object) else {
            return false;
        };
        let closing = (speed - scene.now.speed).max(0.0);
        let is_passing = scene.lateral.offset.abs() > IN_LANE && !commitment.changes_lane(scene);
        let braking =
            closing.powi(2) / (2.0 * scene.pace.params().others_deceleration) + BUILD_UP * closing;
        let room = match &scene.rules.merge {
            // In a lane that the vehicle has borrowed, it is trusted only while it can slow down in comfort.
            _ if is_in_line && is_passing => braking,
            _ if is_in_line => 0.0,
            Some(merge) if object.courses().all(|course| scene.may_ease_off(course)) => {
                KEPT_GAP * merge.gap_behind(scene.now.speed, 0.0, speed)
            }
            // The stage that has begun a change of lane answers for it.
            None if commitment.changes_lane(scene) => 0.0,
            _ => braking + FOLLOWER_GAP * speed,
        };
        gap > room
    }
}
