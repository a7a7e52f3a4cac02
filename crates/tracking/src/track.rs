//! What is remembered about one object.

use lanelet_core::Map;
use path_core::check::TIME_ROUNDING;
use path_core::{Object, ObjectClass, Point, Prediction};

use crate::given::{extended, is_noise};
use crate::motion::Motion;
use crate::outline::Outline;
use crate::params::{Params, Thresholds};
use crate::predict::drift::Drift;
use crate::predict::place::places;
use crate::predict::{Trend, pose_at, predictions};

/// The most votes that a class holds over its rivals, so that a wrong one is overturned in time.
const MOST_VOTES: u32 = 20;

#[derive(Debug, Clone)]
pub(crate) struct Track {
    /// As of the last detection, steadied, and with its predictions.
    pub object: Object,
    pub motion: Motion,
    drift: Drift,
    /// Seconds between the last two detections.
    elapsed: f64,
    outline: Outline,
    votes: u32,
    first_seen: f64,
    pub last_seen: f64,
    pub is_confirmed: bool,
}

impl Track {
    pub(crate) fn new(detection: &Object, number: u64, time: f64, thresholds: &Thresholds) -> Self {
        let mut object = detection.without_predictions();
        object.track = Some(number);
        let (motion, outline) = (Motion::new(detection, thresholds), Outline::new(detection));
        Self {
            object,
            motion,
            drift: Drift::default(),
            elapsed: 0.0,
            outline,
            votes: 1,
            first_seen: time,
            last_seen: time,
            is_confirmed: false,
        }
    }

    pub(crate) fn see(
        &mut self,
        detection: &Object,
        time: f64,
        thresholds: &Thresholds,
        params: &Params,
    ) {
        let elapsed = time - std::mem::replace(&mut self.last_seen, time);
        self.elapsed = elapsed;
        let class = self.vote(detection.class);
        let was_at_rest = self.motion.is_at_rest();
        self.motion.add(detection, time, elapsed, thresholds);
        let number = self.object.track;
        self.object = detection.without_predictions();
        (self.object.class, self.object.track) = (class, number);
        if was_at_rest && self.motion.is_at_rest() {
            self.outline.add(detection, time, elapsed / (params.smoothing_time + elapsed));
            self.outline.apply(&mut self.object);
        } else {
            self.outline = Outline::new(detection);
        }
    }

    /// Completes the object after a detection: its velocity, its predictions, and whether it is real.
    pub(crate) fn settle(&mut self, detection: &Object, map: Option<&Map>, params: &Params) {
        self.is_confirmed |=
            self.last_seen - self.first_seen + TIME_ROUNDING >= params.confirmation_time;
        self.object.velocity = self.motion.velocity;
        let map = map.filter(|_| params.follow_lanes);
        let is_used = |given: &&Prediction| {
            given.poses.len() > 1
                && (params.trust_predictions || !is_noise(given, &self.object, &self.motion, map))
        };
        let given = detection.predictions.iter().filter(is_used);
        self.object.predictions =
            given.flat_map(|given| extended(&self.object, given, map)).collect();
        if !self.object.predictions.is_empty() || self.motion.is_at_rest() {
            self.drift = Drift::default();
            return;
        }
        let places = map.map_or_else(Vec::new, |map| places(map, &self.object));
        self.drift.add(places.first(), self.motion.doubt(), self.elapsed);
        let trend = Trend { acceleration: self.motion.acceleration(), drift: self.drift };
        self.object.predictions = predictions(&self.object, trend, &places, map);
    }

    /// Whether it is still assumed to be there at `time`.
    pub(crate) fn is_held(&self, time: f64, thresholds: &Thresholds) -> bool {
        let allowed = (self.last_seen - self.first_seen).min(thresholds.hold_time);
        allowed > 0.0 && time - self.last_seen <= allowed + TIME_ROUNDING
    }

    /// Whether it is known again if it comes back at `time`, even if it is no longer assumed to be there.
    pub(crate) fn is_remembered(&self, time: f64, thresholds: &Thresholds) -> bool {
        self.is_held(time, thresholds) || time - self.last_seen < thresholds.hold_time
    }

    /// Where it should be at `time`.
    pub(crate) fn position(&self, time: f64) -> Point {
        let predicted =
            self.likeliest().and_then(|prediction| prediction.at(time - self.last_seen));
        predicted.map_or(self.object.pose.position(), |state| state.0)
    }

    /// The object at `time`, carried on along its prediction if it was seen before that. `None` if
    /// that takes it off the map.
    pub(crate) fn at(&self, time: f64) -> Option<Object> {
        let (mut object, elapsed) = (self.object.clone(), time - self.last_seen);
        let Some(likeliest) = self.likeliest().filter(|_| elapsed > 0.0) else {
            return Some(object);
        };

        (object.pose, object.velocity) = (pose_at(likeliest, elapsed)?, likeliest.at(elapsed)?.1);
        for (later, earlier) in object.predictions.iter_mut().zip(&self.object.predictions) {
            let times =
                (0..earlier.poses.len()).map(|step| elapsed + step as f64 * earlier.time_step);
            later.poses = times.map(|time| pose_at(earlier, time)).collect::<Option<_>>()?;
        }
        object.validate().is_ok().then_some(object)
    }

    fn likeliest(&self) -> Option<&Prediction> {
        self.object
            .predictions
            .iter()
            .reduce(|best, other| if other.probability > best.probability { other } else { best })
    }

    /// The class that has most of the recent detections, by Boyer and Moore's majority vote.
    fn vote(&mut self, detected: ObjectClass) -> ObjectClass {
        if detected == self.object.class || self.votes == 0 {
            self.votes = (self.votes + 1).min(MOST_VOTES);
            return detected;
        }
        self.votes -= 1;
        self.object.class
    }
}
