//! What one cycle starts from.

use manoeuvre::Consent;
use path_core::check::{check_range, check_time};
use path_core::{Constraints, Object, ObjectId, VehicleState};
use speed_profile::SpeedProfile;
use tracking::Tracks;

/// The vehicle may be this many metres before the route's start or past its end.
const OVERRUN: f64 = 1000.0;

/// Malformed input.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter, the time, the vehicle, its state or an object is malformed.
    #[error(transparent)]
    Input(#[from] path_core::Error),
    /// The route does not belong to the map.
    #[error(transparent)]
    Area(#[from] drivable_area::Error),
}

impl From<tracking::Error> for Error {
    fn from(error: tracking::Error) -> Self {
        Self::Input(error.into())
    }
}

impl From<speed_profile::Error> for Error {
    fn from(error: speed_profile::Error) -> Self {
        Self::Input(error.into())
    }
}

/// The input of one cycle.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Input<'a> {
    /// In seconds, on any clock that does not run backwards.
    pub time: f64,
    /// The vehicle now.
    pub state: VehicleState,
    /// Its station on the route's reference line.
    pub station: f64,
    /// What is detected around it. The stage tracks these itself, unless `tracks` are given.
    pub objects: &'a [Object],
    /// Whether an operator approves the candidate: any with manual approval, and otherwise one that
    /// passes a vehicle in mid-lane.
    pub approved: bool,
    /// Which moves may start, beyond what `approved` says: one that is named, or none at all.
    pub consent: Consent,
    /// How far ahead the returned path reaches, in metres, unless the goal comes first.
    pub path_length: f64,
    /// A station at which the vehicle will be held for another reason, such as a closed lanelet.
    /// Like the goal, a manoeuvre has to end before it.
    pub held_at: Option<f64>,
    /// The objects as a tracker has steadied them, in place of `objects`.
    pub tracks: Option<&'a Tracks>,
    /// The stops, limits and spans of the map and the caller. The path carries them on, and a
    /// manoeuvre has to end before a stop.
    pub constraints: Option<&'a Constraints>,
    /// How far the sensors see, in metres. Oncoming traffic is assumed just beyond that.
    pub sensor_range: Option<f64>,
    /// The stage that will plan the speeds, on which candidates are rolled out. Without it, one with
    /// this stage's pace and no memory is.
    pub speed_profile: Option<&'a SpeedProfile>,
    /// The objects that have to give way to the vehicle.
    pub giving_way: &'a [ObjectId],
}

impl<'a> Input<'a> {
    /// An input with no objects and no approval, for a path of 150 m.
    pub fn new(time: f64, state: VehicleState, station: f64) -> Self {
        Self {
            time,
            state,
            station,
            objects: &[],
            approved: false,
            consent: Consent::Routine,
            path_length: 150.0,
            held_at: None,
            tracks: None,
            constraints: None,
            sensor_range: None,
            speed_profile: None,
            giving_way: &[],
        }
    }

    /// The same, with objects.
    #[must_use]
    pub fn with_objects(self, objects: &'a [Object]) -> Self {
        Self { objects, ..self }
    }

    /// The same, with an operator's answer.
    #[must_use]
    pub fn with_approval(self, approved: bool) -> Self {
        Self { approved, ..self }
    }

    /// The same, with the moves that may start.
    #[must_use]
    pub fn with_consent(self, consent: Consent) -> Self {
        Self { consent, ..self }
    }

    /// The same, with tracked objects.
    #[must_use]
    pub fn with_tracks(self, tracks: &'a Tracks) -> Self {
        Self { tracks: Some(tracks), ..self }
    }

    /// The same, with constraints.
    #[must_use]
    pub fn with_constraints(self, constraints: &'a Constraints) -> Self {
        Self { constraints: Some(constraints), ..self }
    }

    /// The same, with the stage that will plan the speeds, and the objects that have to give way.
    #[must_use]
    pub fn with_speed_profile(self, stage: &'a SpeedProfile, giving_way: &'a [ObjectId]) -> Self {
        Self { speed_profile: Some(stage), giving_way, ..self }
    }

    pub(crate) fn whole_consent(&self) -> Consent {
        self.consent.with_flag(self.approved)
    }

    pub(crate) fn validate(&self, last_time: Option<f64>, route_length: f64) -> Result<(), Error> {
        check_time(self.time, last_time)?;
        self.state.validate()?;
        check_range("station", self.station, -OVERRUN..=route_length + OVERRUN)?;
        check_range("path_length", self.path_length, 1.0..=1e6)?;
        check_range("held_at", self.held_at.unwrap_or_default(), f64::MIN..=f64::MAX)?;
        check_range("sensor_range", self.sensor_range.unwrap_or(1.0), 1.0..=f64::INFINITY)?;
        if let Some(tracks) = self.tracks {
            Object::validate_all(&tracks.objects)?;
            Object::validate_all(&tracks.unconfirmed)?;
        }
        Ok(Object::validate_all(self.objects)?)
    }
}
