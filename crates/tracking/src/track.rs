//! What is remembered about one object.

use lanelet_core::Map;
use path_core::check::TIME_ROUNDING;
use path_core::{Object, ObjectClass, Point, Prediction, Vector};

use crate::given::{extended, is_noise};
use crate::motion::Motion;
use crate::outline::Outline;
use crate::params::{Params, Thresholds};
use crate::predict::drift::Drift;
use crate::predict::place::places;
use crate::predict::{Trend, pose_at, predictions};
use crate::trail::{LEAST_PLACES, Trail};

/// The most votes that a class holds over its rivals, so that a wrong one is overturned in time.
const MOST_VOTES: u32 = 20;
/// A track that was seen within this many seconds was seen in the last cycle.
const LAST_CYCLE: f64 = 0.25;
/// Dropouts come in runs, so a standing object is held for this many times its longest one more.
const DROPOUTS: f64 = 2.0;
/// A person or a two-wheeler is no wider than this, in metres.
const NARROW: f64 = 1.1;

#[derive(Debug, Clone)]
pub(crate) struct Track {
    /// As of the last detection, steadied, and with its predictions.
    pub object: Object,
    pub motion: Motion,
    drift: Drift,
    /// Seconds between the last two detections.
    elapsed: f64,
    outline: Outline,
    /// `None` once a detection has had a velocity. Zero then means that it stands.
    trail: Option<Trail>,
    /// The class of most detections, and by how many it leads.
    detected_class: ObjectClass,
    votes: u32,
    /// Whether it has ever counted as traffic.
    has_moved: bool,
    first_seen: f64,
    pub last_seen: f64,
    /// The most seconds for which it has been lost and then found again under its id.
    longest_dropout: f64,
    pub is_confirmed: bool,
    /// Whether the latest cycle has seen it.
    pub is_detected: bool,
}

impl Track {
    pub(crate) fn new(detection: &Object, number: u64, time: f64, thresholds: &Thresholds) -> Self {
        let mut object = detection.without_predictions();
        object.track = Some(number);
        let motion = Motion::new(detection, thresholds);
        let outline = Outline::new(detection);
        let trail = (detection.velocity == Vector::zeros()).then(|| Trail::new(detection, time));
        Self {
            object,
            has_moved: motion.is_moving,
            motion,
            trail,
            detected_class: detection.class,
            drift: Drift::default(),
            elapsed: 0.0,
            outline,
            votes: 1,
            first_seen: time,
            last_seen: time,
            longest_dropout: 0.0,
            is_confirmed: false,
            is_detected: true,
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
        if !self.is_detected && detection.id == self.object.id {
            self.longest_dropout = self.longest_dropout.max(elapsed);
        }
        self.vote(detection.class);
        let was_at_rest = self.motion.is_at_rest();
        let number = self.object.track;
        self.object = detection.without_predictions();
        self.object.track = number;
        if detection.velocity != Vector::zeros() {
            self.trail = None;
        }
        if let Some(trail) = &mut self.trail {
            trail.add(detection, time);
            self.object.velocity = trail.velocity(!was_at_rest);
        }
        self.motion.add(&self.object, time, elapsed, thresholds);
        self.has_moved |= self.motion.is_moving;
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
        self.object.class = match self.detected_class {
            ObjectClass::Unknown if self.has_moved => class_by_size(&self.object),
            class => class,
        };
        let map = if params.follow_lanes { map } else { None };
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
        self.drift.add(places.first(), self.motion.uncertainty(), self.elapsed);
        let trend = Trend { acceleration: self.motion.acceleration(), drift: self.drift };
        self.object.predictions = predictions(&self.object, trend, &places, map);
    }

    /// Whether it is still assumed to be there at `time`.
    pub(crate) fn is_held(&self, time: f64, thresholds: &Thresholds) -> bool {
        let mut longest = thresholds.hold_time;
        // One that stands has not gone anywhere, if the sensors have lost it like this before.
        if self.motion.is_at_rest() {
            longest += DROPOUTS * self.longest_dropout.min(thresholds.hold_time);
        }
        let allowed = (self.last_seen - self.first_seen).min(longest);
        allowed > 0.0 && time - self.last_seen <= allowed + TIME_ROUNDING
    }

    /// Whether it is known again if it comes back at `time`, even if it is no longer assumed to be there.
    pub(crate) fn is_remembered(&self, time: f64, thresholds: &Thresholds) -> bool {
        self.is_held(time, thresholds) || time - self.last_seen < thresholds.hold_time
    }

    /// Whether it is so new that it may move, although no detection has had a velocity.
    pub(crate) fn may_have_unknown_velocity(&self, time: f64) -> bool {
        self.motion.is_at_rest()
            && self.trail.as_ref().is_some_and(|trail| trail.len() < LEAST_PLACES)
            && time - self.last_seen < LAST_CYCLE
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
        let mut object = self.object.clone();
        let elapsed = time - self.last_seen;
        let likeliest = match self.likeliest() {
            Some(likeliest) if elapsed > 0.0 => likeliest,
            _ => return Some(object),
        };

        object.pose = pose_at(likeliest, elapsed)?;
        object.velocity = likeliest.at(elapsed)?.1;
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

    /// Keeps the class that has most of the recent detections, by Boyer and Moore's majority vote.
    fn vote(&mut self, detected: ObjectClass) {
        if detected == self.detected_class || self.votes == 0 {
            self.votes = (self.votes + 1).min(MOST_VOTES);
            self.detected_class = detected;
        } else {
            self.votes -= 1;
        }
    }
}

/// What something of no known class is taken for, once it has moved as traffic does.
fn class_by_size(object: &Object) -> ObjectClass {
    let length = object.length.max(object.width);
    let width = object.length.min(object.width);
    if length <= NARROW {
        ObjectClass::Pedestrian
    } else if width <= NARROW {
        ObjectClass::Bicycle
    } else {
        ObjectClass::Car
    }
}
