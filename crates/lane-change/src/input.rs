//! What one cycle starts from.

use manoeuvre::{Commitment, Consent};
use path_core::check::{check_range, check_time};
use path_core::{Constraints, MAX_PATH_LENGTH, Object, ObjectId, VehicleState};
use speed_profile::SpeedProfile;

/// Malformed input.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter, the time, the vehicle's state or an object is malformed.
    #[error(transparent)]
    Input(#[from] path_core::Error),
    /// The areas are not those of a route's legs, in order.
    #[error("the areas are not those of a route's legs, in order")]
    NotLegs,
}

/// The input of one cycle.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Input<'a> {
    /// In seconds, on any clock that does not run backwards.
    pub time: f64,
    /// The vehicle now.
    pub state: VehicleState,
    /// Its station on the route.
    pub station: f64,
    /// The moves that the path has committed to on the present leg.
    pub commitment: &'a Commitment,
    /// The stops, limits and spans of the map and the caller.
    pub constraints: &'a Constraints,
    /// The tracked objects.
    pub objects: &'a [Object],
    /// Those that are too new to be sure of. They can hold a change back.
    pub unconfirmed: &'a [Object],
    /// Whether an operator approves the change. It matters only with manual approval.
    pub approved: bool,
    /// Which moves may start, beyond what `approved` says: one that is named, or none at all.
    pub consent: Consent,
    /// The stage that will plan the speeds, on which candidates are rolled out. Without it, one with
    /// this stage's pace and no memory is.
    pub speed_profile: Option<&'a SpeedProfile>,
    /// The objects that have to give way to the vehicle.
    pub giving_way: &'a [ObjectId],
}

impl<'a> Input<'a> {
    /// An input with no objects and no approval.
    pub fn new(
        time: f64,
        state: VehicleState,
        station: f64,
        commitment: &'a Commitment,
        constraints: &'a Constraints,
    ) -> Self {
        Self {
            time,
            state,
            station,
            commitment,
            constraints,
            objects: &[],
            unconfirmed: &[],
            approved: false,
            consent: Consent::Routine,
            speed_profile: None,
            giving_way: &[],
        }
    }

    /// The same, with confirmed and unconfirmed objects.
    #[must_use]
    pub fn with_objects(self, objects: &'a [Object], unconfirmed: &'a [Object]) -> Self {
        Self { objects, unconfirmed, ..self }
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

    /// The same, with the stage that will plan the speeds, and the objects that have to give way.
    #[must_use]
    pub fn with_speed_profile(self, stage: &'a SpeedProfile, giving_way: &'a [ObjectId]) -> Self {
        Self { speed_profile: Some(stage), giving_way, ..self }
    }

    pub(crate) fn whole_consent(&self) -> Consent {
        self.consent.with_flag(self.approved)
    }

    pub(crate) fn validate(&self, last_time: Option<f64>) -> Result<(), path_core::Error> {
        check_time(self.time, last_time)?;
        self.state.validate()?;
        check_range("station", self.station, -MAX_PATH_LENGTH..=2.0 * MAX_PATH_LENGTH)
    }
}
