//! One cycle, from detections to tracks.

use lanelet_core::Map;
use path_core::check::{Validate, check_time};
use path_core::{MAX_OBJECTS, Object, ObjectClass, ObjectId, Point, Rectangle};

use crate::associate::associate;
use crate::params::{Params, Thresholds};
use crate::track::Track;

/// A detection of the vehicle itself reaches up to this many metres beyond its body.
const AROUND_BODY: f64 = 0.5;

/// Malformed input.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter, the time or a detection is malformed.
    #[error(transparent)]
    Input(#[from] path_core::Error),
}

/// What the tracker knows of an object beyond its state.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Status {
    /// Whether it has moved for long enough to count as traffic, and has not stood for long since.
    pub is_moving: bool,
    /// Whether it was detected in this cycle, and is not merely held.
    pub is_detected: bool,
}

/// The objects of one cycle, in order of id. Each has the id of its latest detection, unless it is
/// lost and that has gone to another. One at rest
/// has no velocity and an outline that holds still; any other has a prediction.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Tracks {
    /// The confirmed objects.
    pub objects: Vec<Object>,
    /// One for each of those.
    pub statuses: Vec<Status>,
    /// The objects that are too new to be sure of.
    pub unconfirmed: Vec<Object>,
}

impl Tracks {
    /// Each confirmed object with its status.
    pub fn iter(&self) -> impl Iterator<Item = (&Object, Status)> {
        self.objects.iter().zip(self.statuses.iter().copied())
    }
}

/// The tracking stage.
///
/// The [crate's page](crate) has an example.
#[derive(Debug, Clone)]
pub struct Tracker {
    params: Params,
    /// For the classes that do not have the default.
    thresholds: Vec<(ObjectClass, Thresholds)>,
    map: Option<Map>,
    /// In order of id.
    tracks: Vec<Track>,
    numbers: u64,
    time: Option<f64>,
}

impl Tracker {
    /// A tracker with no map, whose predictions go straight on.
    ///
    /// # Errors
    /// If a parameter is out of range.
    pub fn new(params: Params) -> Result<Self, Error> {
        params.check()?;
        Ok(Self {
            params,
            thresholds: Vec::new(),
            map: None,
            tracks: Vec::new(),
            numbers: 0,
            time: None,
        })
    }

    /// The same, predicting along the lanes of `map`.
    #[must_use]
    pub fn with_map(self, map: &Map) -> Self {
        Self { map: Some(map.clone()), ..self }
    }

    /// The same, with these thresholds for these classes, and the default for any other.
    ///
    /// # Errors
    /// If a threshold is out of range.
    pub fn with_thresholds(self, thresholds: &[(ObjectClass, Thresholds)]) -> Result<Self, Error> {
        for (_, of_class) in thresholds {
            of_class.check()?;
        }
        Ok(Self { thresholds: thresholds.to_vec(), ..self })
    }

    /// Takes in the detections at `time`, in seconds.
    ///
    /// # Errors
    /// If the time runs backwards, or a detection is malformed. The tracker is then as it was.
    pub fn plan(&mut self, time: f64, detections: &[Object]) -> Result<Tracks, Error> {
        self.plan_without(time, detections, |_| false)
    }

    /// The same for sensors that may see the vehicle itself: what first appears within its `body` is left out.
    ///
    /// # Errors
    /// As [`Tracker::plan`].
    pub fn plan_ignoring_ego(
        &mut self,
        time: f64,
        detections: &[Object],
        body: &Rectangle,
    ) -> Result<Tracks, Error> {
        self.plan_without(time, detections, |detection| {
            let is_near = |corner: &Point| body.distance_to_point(*corner) <= AROUND_BODY;
            body.distance_to_point(detection.pose.position()) <= 0.0
                && detection.outline().corners().iter().all(is_near)
        })
    }

    /// Tracks with `params` and `thresholds` from the next cycle on, and keeps its tracks.
    ///
    /// # Errors
    /// If a parameter or a threshold is out of range. The tracker is then as it was.
    pub fn set_params(
        &mut self,
        params: Params,
        thresholds: &[(ObjectClass, Thresholds)],
    ) -> Result<(), Error> {
        let fresh = Self::new(params)?.with_thresholds(thresholds)?;
        self.params = fresh.params;
        self.thresholds = fresh.thresholds;
        Ok(())
    }

    /// Forgets every object and the time.
    pub fn reset(&mut self) {
        self.tracks = Vec::new();
        self.numbers = 0;
        self.time = None;
    }

    fn plan_without(
        &mut self,
        time: f64,
        detections: &[Object],
        is_own: impl Fn(&Object) -> bool,
    ) -> Result<Tracks, Error> {
        check_time(time, self.time)?;
        Object::validate_all(detections)?;
        let is_first = self.time.replace(time).is_none();
        let matches = associate(&self.tracks, detections, time, self.params.match_distance);
        let mut is_lost = vec![true; self.tracks.len()];
        for (detection, found) in detections.iter().zip(matches) {
            let is_known = |track: &Track| {
                let distance = (track.position(time) - detection.pose.position()).norm();
                track.is_confirmed && distance <= self.params.match_distance
            };
            if is_own(detection) && !found.is_some_and(|index| is_known(&self.tracks[index])) {
                continue;
            }
            let index = match found {
                Some(index) => {
                    let thresholds = thresholds_of(&self.thresholds, &self.tracks[index].object);
                    self.tracks[index].see(detection, time, &thresholds, &self.params);
                    is_lost[index] = false;
                    index
                }
                None => {
                    let thresholds = thresholds_of(&self.thresholds, detection);
                    self.tracks.push(Track::new(detection, self.numbers, time, &thresholds));
                    self.numbers += 1;
                    self.tracks.len() - 1
                }
            };
            self.tracks[index].is_confirmed |= is_first;
            self.tracks[index].settle(detection, self.map.as_ref(), &self.params);
        }
        for (track, is_lost) in self.tracks.iter_mut().zip(is_lost) {
            track.is_detected = !is_lost;
        }
        self.forget_lost(time, MAX_OBJECTS - detections.len());
        self.order_by_id();
        Ok(self.output(time))
    }

    /// Keeps the detected tracks, and up to `spare` lost ones that may come back.
    fn forget_lost(&mut self, time: f64, mut spare: usize) {
        self.tracks.retain(|track| {
            let thresholds = thresholds_of(&self.thresholds, &track.object);
            let is_kept = !track.is_detected && spare > 0 && track.is_remembered(time, &thresholds);
            spare -= usize::from(is_kept);
            is_kept || track.is_detected
        });
    }

    /// Sorts the tracks. A lost one whose id has gone to another object gets the highest that is free.
    fn order_by_id(&mut self) {
        self.tracks.sort_by_key(|track| (track.object.id, !track.is_detected));
        if self.tracks.is_sorted_by(|a, b| a.object.id < b.object.id) {
            return;
        }
        let ids: Vec<ObjectId> = self.tracks.iter().map(|track| track.object.id).collect();
        let free = (0..=u64::MAX).rev().map(ObjectId).filter(|id| ids.binary_search(id).is_err());
        let repeats = (1..ids.len()).filter(|&index| ids[index] == ids[index - 1]);
        for (index, id) in repeats.zip(free) {
            self.tracks[index].object.id = id;
        }
        self.tracks.sort_by_key(|track| track.object.id);
    }

    fn output(&self, time: f64) -> Tracks {
        let mut output = Tracks::default();
        for track in &self.tracks {
            let Track { is_detected, is_confirmed, .. } = *track;
            let thresholds = thresholds_of(&self.thresholds, &track.object);
            if !is_detected && !track.is_held(time, &thresholds) {
                continue;
            }
            let Some(object) = track.at(time) else { continue };
            if is_confirmed {
                output.objects.push(object);
                output.statuses.push(Status { is_moving: track.motion.is_moving, is_detected });
            } else {
                output.unconfirmed.push(object);
            }
        }
        output
    }
}

fn thresholds_of(all: &[(ObjectClass, Thresholds)], object: &Object) -> Thresholds {
    let own = all.iter().find(|entry| entry.0 == object.class);
    own.map_or_else(Thresholds::default, |entry| entry.1)
}

impl From<Error> for path_core::Error {
    fn from(Error::Input(cause): Error) -> Self {
        cause
    }
}
