//! What is remembered about each object: when it was seen, whether it moves, and its envelopes.

use path_core::internal::overlap;
use path_core::{MAX_OBJECTS, Object, Pose, Vector};

use crate::{Envelope, Params};

/// An object that appears this close to a lost one, in metres, is the same.
const SAME_OBJECT: f64 = 1.5;
/// An outline that is smaller than its envelope was built for by this much, in metres, has shrunk.
const SHRUNK: f64 = 0.15;
/// It has to stay so for this many seconds before the envelope follows.
const SHRINK_TIME: f64 = 1.0;
/// Times are sums of tenths, so comparing them allows for rounding.
const ROUNDING: f64 = 1e-6;

#[derive(Debug, Clone)]
pub(crate) struct Track {
    /// As last seen, or as carried on from there. It has no predictions.
    pub object: Object,
    pub is_detected: bool,
    pub is_moving: bool,
    /// For how many seconds it has been carried on.
    pub coasted: f64,
    seen_at: f64,
    /// Since when its speed has contradicted `is_moving`.
    changing_since: Option<f64>,
    /// One for each time that the route passes it.
    envelopes: Vec<Remembered>,
}

#[derive(Debug, Clone)]
struct Remembered {
    envelope: Envelope,
    /// The length and width of the box that it was built round.
    size: Vector,
    smaller_since: Option<f64>,
}

/// All tracks, in order of id.
#[derive(Debug, Clone, Default)]
pub(crate) struct Tracks(pub Vec<Track>);

impl Tracks {
    /// Takes in the detections of a cycle that comes `elapsed` seconds after the last.
    pub(crate) fn observe(&mut self, objects: &[Object], time: f64, elapsed: f64, params: &Params) {
        self.0.iter_mut().for_each(|track| track.is_detected = false);
        let mut new: Vec<&Object> = Vec::new();
        for object in objects {
            match self.0.binary_search_by_key(&object.id, |track| track.object.id) {
                Ok(index) => self.0[index].see(object, time, params),
                Err(_) => new.push(object),
            }
        }
        let hold = params.target_filtering.object_last_seen_threshold;
        let mut spare = MAX_OBJECTS - objects.len();
        self.0.retain_mut(|track| {
            let is_held = !track.is_detected
                && hold > 0.0
                && time - track.seen_at <= hold + ROUNDING
                && spare > 0;
            spare -= usize::from(is_held);
            track.is_detected || (is_held && track.coast(elapsed))
        });
        if !new.is_empty() {
            new.sort_by_key(|object| object.id);
            self.admit(&new, time, params);
        }
    }

    fn admit(&mut self, new: &[&Object], time: f64, params: &Params) {
        let mut lost: Vec<usize> =
            (0..self.0.len()).filter(|&index| !self.0[index].is_detected).collect();
        for object in new {
            let distance = |index: usize| {
                (self.0[index].object.pose.position() - object.pose.position()).norm_squared()
            };
            let near = (0..lost.len()).filter(|&i| distance(lost[i]) <= SAME_OBJECT * SAME_OBJECT);
            match near.min_by(|&a, &b| distance(lost[a]).total_cmp(&distance(lost[b]))) {
                Some(i) => self.0[lost.swap_remove(i)].see(object, time, params),
                None => self.0.push(Track::new(object, time, params)),
            }
        }
        self.0.sort_by_key(|track| track.object.id);
    }
}

impl Track {
    fn new(object: &Object, time: f64, params: &Params) -> Self {
        let is_moving = is_fast(object, params);
        Self {
            object: object.without_predictions(),
            is_detected: true,
            is_moving,
            coasted: 0.0,
            seen_at: time,
            changing_since: None,
            envelopes: Vec::new(),
        }
    }

    fn see(&mut self, object: &Object, time: f64, params: &Params) {
        (self.object, self.is_detected, self.seen_at) = (object.without_predictions(), true, time);
        self.coasted = 0.0;
        if is_fast(object, params) == self.is_moving {
            self.changing_since = None;
        } else if time - *self.changing_since.get_or_insert(time) + ROUNDING
            >= params.target_object.of(object.class).moving_time_threshold
        {
            (self.is_moving, self.changing_since) = (!self.is_moving, None);
            self.envelopes.clear();
        }
    }

    /// Carries a moving object on at its last velocity. False if that takes it off the map.
    fn coast(&mut self, elapsed: f64) -> bool {
        if self.is_moving {
            let position = self.object.pose.position() + self.object.velocity * elapsed;
            self.object.pose = Pose::new(position.x, position.y, self.object.pose.yaw);
            self.coasted += elapsed;
        }
        self.object.pose.validate().is_ok()
    }

    /// The envelope for `footprint`. It stays as it is while the footprint is inside it and has not
    /// shrunk, and is otherwise built afresh, so that it cannot ratchet up.
    pub(crate) fn envelope(&mut self, footprint: &Envelope, margin: f64, time: f64) -> Envelope {
        let size = Vector::new(
            footprint.stations.end - footprint.stations.start,
            footprint.offsets.left - footprint.offsets.right,
        );
        let fresh = Remembered { envelope: footprint.grown(margin), size, smaller_since: None };
        let Some(old) = self
            .envelopes
            .iter_mut()
            .find(|old| overlap(&old.envelope.stations, &fresh.envelope.grown(1e-3).stations))
        else {
            self.envelopes.push(fresh.clone());
            return fresh.envelope;
        };
        old.smaller_since =
            ((old.size - size).max() > SHRUNK).then(|| old.smaller_since.unwrap_or(time));
        if !old.envelope.contains(footprint)
            || old.smaller_since.is_some_and(|since| time - since + ROUNDING >= SHRINK_TIME)
        {
            *old = fresh;
        }
        old.envelope.clone()
    }

    /// Forgets the envelopes that end before `station`.
    pub(crate) fn forget_before(&mut self, station: f64) {
        self.envelopes.retain(|old| old.envelope.stations.end >= station);
    }
}

pub(crate) fn is_fast(object: &Object, params: &Params) -> bool {
    object.velocity.norm_squared()
        > params.target_object.of(object.class).moving_speed_threshold.powi(2)
}
