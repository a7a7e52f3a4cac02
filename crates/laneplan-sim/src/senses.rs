//! What the vehicle detects of a scenario's objects.

use std::ops::Range;

use laneplan::path_core::{MAX_OBJECTS, MAX_SPEED};
use laneplan::{Object, ObjectClass, ObjectId, Point, Pose, Vector};

use crate::scenario::ID_STRIDE;
use crate::scenario::actor::truths;
use crate::{Actor, CYCLE_TIME, Flaws};

/// A ghost is a square of this many metres.
const GHOST_SIZE: f64 = 0.5;
/// Noise takes a speed to this share of the most that the planner accepts, so that rounding cannot exceed that.
const SPEED_CAP: f64 = 0.999;
/// Ghosts appear between these many metres ahead.
const GHOSTS_AHEAD: Range<f64> = 10.0..60.0;
/// They appear up to this many metres to either side.
const GHOSTS_ASIDE: f64 = 6.0;

#[derive(Debug, Clone)]
pub(crate) struct Senses {
    flaws: Flaws,
    random: fastrand::Rng,
    /// How often each actor's id has switched.
    switches: Vec<u64>,
    /// How many ghosts there have been.
    ghosts: u64,
}

impl Senses {
    pub(crate) fn new(flaws: Flaws, actors: usize) -> Self {
        Self {
            flaws,
            random: fastrand::Rng::with_seed(flaws.seed),
            switches: vec![0; actors],
            ghosts: 0,
        }
    }

    pub(crate) fn detect(&mut self, actors: &[Actor], eye: Pose, time: f64) -> Vec<Object> {
        let cover = if self.flaws.occlusion { truths(actors, time) } else { Vec::new() };
        let mut objects = Vec::new();
        for (actor, id) in actors.iter().zip(0..) {
            let Some(mut object) = actor.detection(id, time, &mut self.random) else { continue };
            let is_in_range = self
                .flaws
                .range
                .is_none_or(|range| object.outline().distance_to_point(eye.position()) <= range);
            if is_in_range && !is_occluded(&object, &cover, eye.position()) {
                self.distort(&mut object);
                objects.push(object);
            }
        }
        if objects.len() < MAX_OBJECTS && self.chance(self.flaws.ghost_rate * CYCLE_TIME) {
            objects.push(self.ghost(eye));
        }
        objects
    }

    fn ghost(&mut self, eye: Pose) -> Object {
        let ahead =
            GHOSTS_AHEAD.start + (GHOSTS_AHEAD.end - GHOSTS_AHEAD.start) * self.random.f64();
        let aside = GHOSTS_ASIDE * self.spread();
        let place = eye.position()
            + eye.direction() * ahead
            + Vector::new(-eye.yaw.sin(), eye.yaw.cos()) * aside;
        self.ghosts += 1;
        let pose = Pose::new(place.x, place.y, eye.yaw);
        Object::new(self.ghosts * ID_STRIDE - 1, ObjectClass::Unknown, pose, GHOST_SIZE, GHOST_SIZE)
    }

    fn distort(&mut self, object: &mut Object) {
        let index = object.id.0 as usize;
        self.switches[index] += u64::from(self.chance(self.flaws.id_switch_rate * CYCLE_TIME));
        object.id = ObjectId(object.id.0 + self.switches[index] * ID_STRIDE);
        if self.chance(self.flaws.class_noise) {
            object.class = ObjectClass::Unknown;
        }
        if self.flaws.no_velocities {
            object.velocity = Vector::zeros();
            object.predictions.clear();
        } else if self.flaws.velocity_noise > 0.0 {
            let noise = Vector::new(self.spread(), self.spread()) * self.flaws.velocity_noise;
            object.velocity = (object.velocity + noise).cap_magnitude(SPEED_CAP * MAX_SPEED);
        }
    }

    fn chance(&mut self, probability: f64) -> bool {
        probability > 0.0 && self.random.f64() < probability
    }

    /// From −1 to 1.
    fn spread(&mut self) -> f64 {
        2.0 * self.random.f64() - 1.0
    }
}

fn is_occluded(object: &Object, cover: &[Object], eye: Point) -> bool {
    !cover.is_empty()
        && object
            .outline()
            .corners()
            .iter()
            .all(|&corner| is_sight_cut(eye, corner, object.id, cover))
}

/// Whether any of `cover` but `own` lies between `eye` and `corner`.
fn is_sight_cut(eye: Point, corner: Point, own: ObjectId, cover: &[Object]) -> bool {
    let ray = corner - eye;
    let middle = eye.lerp(&corner, 0.5);
    let pose = Pose::new(middle.x, middle.y, ray.y.atan2(ray.x));
    let sight = Object::new(0, ObjectClass::Unknown, pose, ray.norm(), 0.0).outline();
    cover.iter().any(|other| other.id != own && sight.is_within(&other.outline(), 0.0))
}
