//! Whether an object stands or moves, from its velocity and its displacement together.

use path_core::check::TIME_ROUNDING;
use path_core::{Object, Point, Vector};

use crate::params::Thresholds;

/// A detected speed above this, in m/s, is no noise.
pub(crate) const PLAINLY_MOVING: f64 = 0.9;
/// Nor is it for a standing vehicle, once it is also this many times the noise of its sideways speed.
const SIGMAS: f64 = 6.0;
/// Below this speed, in m/s, an object comes to rest.
const RESTING: f64 = 0.25;
/// Between the two speeds, an object has left its place once it is this many metres along its velocity from it.
const LEFT_PLACE: f64 = 0.6;
/// Seconds over which the change of speed is smoothed.
const SMOOTHING_TIME: f64 = 0.5;
/// Less acceleration than this, in m/s², is noise. The uncertainty about the velocity comes on top, per second.
const LEAST_ACCELERATION: f64 = 0.3;
/// More than this never is.
const PLAIN_ACCELERATION: f64 = 0.7;
/// The noise of a velocity is the mean of this many detections at most.
const NOISE_DETECTIONS: f64 = 20.0;
/// A velocity may be wrong by this many times its lateral noise from one detection to the next, since
/// errors last for several.
const UNCERTAINTY_FACTOR: f64 = 8.0;
/// It is never taken to be wrong by more than this, in m/s.
const MAX_UNCERTAINTY: f64 = 0.7;

#[derive(Debug, Clone)]
pub(crate) struct Motion {
    /// Zero at rest.
    pub velocity: Vector,
    /// Whether it has moved for long enough to count as traffic.
    pub is_moving: bool,
    /// Where it last was at rest.
    place: Point,
    /// Since when its speed has contradicted `is_moving`.
    changing_since: Option<f64>,
    acceleration: f64,
    lateral_noise: LateralNoise,
    /// Of a vehicle at rest, which cannot move sideways: the square of the speed detected that way.
    sideways: Mean,
}

/// The mean of the last [`NOISE_DETECTIONS`] values, roughly.
#[derive(Debug, Clone, Default)]
struct Mean {
    value: f64,
    count: f64,
}

impl Mean {
    fn add(&mut self, value: f64) {
        self.value += (value - self.value) / self.count.max(1.0);
        self.count = (self.count + 1.0).min(NOISE_DETECTIONS);
    }
}

/// How much a velocity swings to and fro sideways. One that turns or changes lane does not.
#[derive(Debug, Clone, Default)]
struct LateralNoise {
    /// The last sideways change, in m/s.
    change: f64,
    /// The mean product of two changes in a row, counting those that go the same way as zero.
    square: Mean,
}

impl LateralNoise {
    fn add(&mut self, change: f64) {
        let reversal = (-change * std::mem::replace(&mut self.change, change)).max(0.0);
        self.square.add(reversal);
    }
}

impl Motion {
    pub(crate) fn new(detection: &Object, thresholds: &Thresholds) -> Self {
        let speed = detection.speed();
        Self {
            velocity: if speed > PLAINLY_MOVING.min(thresholds.moving_speed) {
                detection.velocity
            } else {
                Vector::zeros()
            },
            is_moving: speed > thresholds.moving_speed,
            place: detection.pose.position(),
            changing_since: None,
            acceleration: 0.0,
            lateral_noise: LateralNoise::default(),
            sideways: Mean::default(),
        }
    }

    pub(crate) fn is_at_rest(&self) -> bool {
        self.velocity == Vector::zeros()
    }

    /// The change of its speed, in m/s², or zero if that may be noise.
    pub(crate) fn acceleration(&self) -> f64 {
        let least = (LEAST_ACCELERATION + self.uncertainty()).min(PLAIN_ACCELERATION);
        if self.acceleration.abs() > least { self.acceleration } else { 0.0 }
    }

    /// How wrong its sideways speed may be, in m/s.
    pub(crate) fn uncertainty(&self) -> f64 {
        (UNCERTAINTY_FACTOR * self.lateral_noise.square.value.sqrt()).min(MAX_UNCERTAINTY)
    }

    /// Takes in a detection that comes `elapsed` seconds after the last.
    pub(crate) fn add(
        &mut self,
        detection: &Object,
        time: f64,
        elapsed: f64,
        thresholds: &Thresholds,
    ) {
        let speed = detection.speed();
        let position = detection.pose.position();
        let was_at_rest = self.is_at_rest();
        let has_left = (position - self.place).dot(&detection.velocity) > LEFT_PLACE * speed;
        let noise = (SIGMAS * self.sideways.value.sqrt()).min(2.0 * PLAINLY_MOVING);
        if was_at_rest && detection.class.is_vehicle() {
            self.sideways.add(detection.pose.direction().perp(&detection.velocity).powi(2));
        }
        let goes = speed > PLAINLY_MOVING.min(thresholds.moving_speed).max(noise)
            || (speed > RESTING && (has_left || !was_at_rest));
        let change = speed - self.velocity.norm() - self.acceleration * elapsed;
        self.acceleration = if goes && !was_at_rest {
            self.acceleration + change / (SMOOTHING_TIME + elapsed)
        } else {
            0.0
        };
        if goes && !was_at_rest {
            self.lateral_noise.add(self.velocity.perp(&detection.velocity) / speed);
        }
        self.velocity = if goes { detection.velocity } else { Vector::zeros() };
        if !goes && !was_at_rest {
            self.place = position;
        }
        let contradicts = if self.is_moving { !goes } else { speed > thresholds.moving_speed };
        self.changing_since = contradicts.then(|| self.changing_since.unwrap_or(time));
        let has_changed = self
            .changing_since
            .is_some_and(|since| time - since + TIME_ROUNDING >= thresholds.moving_time);
        let keeps_going = goes
            && (position - self.place).norm()
                > 2.0 * thresholds.moving_speed * thresholds.moving_time.max(1.0);
        if has_changed || (keeps_going && !self.is_moving) {
            self.is_moving = !self.is_moving;
            self.changing_since = None;
        }
    }
}
