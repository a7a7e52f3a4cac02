//! One cycle, from detections to tracks.

use lanelet_core::Map;
use path_core::check::{Validate, check_time};
use path_core::{MAX_OBJECTS, Object, ObjectClass};

use crate::associate::associate;
use crate::params::{Params, Thresholds};
use crate::track::Track;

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

/// The objects of one cycle, in order of id. Each has the id of its latest detection. One at rest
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
        thresholds.iter().try_for_each(|entry| entry.1.check())?;
        Ok(Self { thresholds: thresholds.to_vec(), ..self })
    }

    /// Takes in the detections at `time`, in seconds.
    ///
    /// # Errors
    /// If the time runs backwards, or a detection is malformed. The tracker is then as it was.
    pub fn plan(&mut self, time: f64, detections: &[Object]) -> Result<Tracks, Error> {
        check_time(time, self.time)?;
        Object::validate_all(detections)?;
        let is_first = self.time.replace(time).is_none();
        let Self { params, thresholds, map, tracks, numbers, .. } = self;
        let of = |class: ObjectClass| {
            thresholds
                .iter()
                .find(|entry| entry.0 == class)
                .map_or_else(Thresholds::default, |entry| entry.1)
        };
        let mut is_detected = vec![false; tracks.len()];
        for (detection, found) in
            detections.iter().zip(associate(tracks, detections, time, params.match_distance))
        {
            let index = found.unwrap_or(tracks.len());
            match tracks.get_mut(index) {
                Some(track) => {
                    track.see(detection, time, &of(track.object.class), params);
                    is_detected[index] = true;
                }
                None => {
                    tracks.push(Track::new(detection, *numbers, time, &of(detection.class)));
                    is_detected.push(true);
                    *numbers += 1;
                }
            }
            tracks[index].is_confirmed |= is_first;
            tracks[index].settle(detection, map.as_ref(), params);
        }
        let (mut spare, mut flags, mut entries) = (
            MAX_OBJECTS - detections.len(),
            is_detected.into_iter(),
            Vec::with_capacity(tracks.len()),
        );
        tracks.retain(|track| {
            let is_detected = flags.next() == Some(true);
            let thresholds = of(track.object.class);
            if !is_detected && (spare == 0 || !track.is_remembered(time, &thresholds)) {
                return false;
            }
            spare -= usize::from(!is_detected);
            let Some(object) =
                (is_detected || track.is_held(time, &thresholds)).then(|| track.at(time)).flatten()
            else {
                return true;
            };
            entries.push((
                object,
                track
                    .is_confirmed
                    .then_some(Status { is_moving: track.motion.is_moving, is_detected }),
            ));
            true
        });
        tracks.sort_by_key(|track| track.object.id);
        entries.sort_by_key(|entry| entry.0.id);
        let mut output = Tracks::default();
        for (object, status) in entries {
            if status.is_some() { &mut output.objects } else { &mut output.unconfirmed }
                .push(object);
            output.statuses.extend(status);
        }
        Ok(output)
    }

    /// Forgets every object and the time.
    pub fn reset(&mut self) {
        (self.tracks, self.numbers, self.time) = (Vec::new(), 0, None);
    }
}

impl From<Error> for path_core::Error {
    fn from(Error::Input(cause): Error) -> Self {
        cause
    }
}
