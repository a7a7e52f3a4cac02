//! What one cycle starts from.

use path_core::internal::{check_range, check_time};
use path_core::{Object, VehicleState};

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
    /// What is detected around it.
    pub objects: &'a [Object],
    /// Whether an operator approves the candidate. It matters only with manual approval.
    pub approved: bool,
    /// How far ahead the returned path reaches, in metres, unless the goal comes first.
    pub path_length: f64,
    /// A station at which the vehicle will be held for another reason, such as a closed lanelet.
    /// Like the goal, a manoeuvre has to end before it.
    pub held_at: Option<f64>,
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
            path_length: 150.0,
            held_at: None,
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

    pub(crate) fn validate(&self, last_time: Option<f64>, route_length: f64) -> Result<(), Error> {
        check_time(self.time, last_time)?;
        self.state.validate()?;
        check_range("station", self.station, -OVERRUN..=route_length + OVERRUN)?;
        check_range("path_length", self.path_length, 1.0..=1e6)?;
        check_range("held_at", self.held_at.unwrap_or_default(), f64::MIN..=f64::MAX)?;
        Ok(Object::validate_all(self.objects)?)
    }
}
