//! What the profile is planned from.

use path_core::check::check_range;
use path_core::{MAX_COORDINATE, Object, ObjectId, Path, VehicleState};

use crate::model::lead::Lead;

/// What the profile is planned from.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Input<'a> {
    /// The path, with its stops and limits. With no limit at all, 30 km/h holds.
    pub path: &'a Path,
    /// The vehicle now.
    pub state: VehicleState,
    /// What might be in the way.
    pub objects: &'a [Object],
    /// Roughly the vehicle's station. Without it, the whole path is searched.
    pub station: Option<f64>,
    /// Detections that may be ghosts. The vehicle brakes for one only if it cannot wait to be sure.
    pub unconfirmed: &'a [Object],
    /// The objects that have to give way to the vehicle.
    pub giving_way: &'a [ObjectId],
    /// What the vehicle stays behind although it is not on the path, as in a lane that it returns to.
    pub leads: &'a [Lead],
    /// The objects that have to stay behind although they are not on the path, as in a lane that the
    /// vehicle changes to.
    pub followers: &'a [ObjectId],
}

impl<'a> Input<'a> {
    /// An input with no objects.
    pub fn new(path: &'a Path, state: VehicleState) -> Self {
        Self {
            path,
            state,
            objects: &[],
            station: None,
            unconfirmed: &[],
            giving_way: &[],
            leads: &[],
            followers: &[],
        }
    }

    /// The same, with objects.
    #[must_use]
    pub fn with_objects(self, objects: &'a [Object]) -> Self {
        Self { objects, ..self }
    }

    /// The same, with the vehicle's rough station.
    #[must_use]
    pub fn with_station(self, station: f64) -> Self {
        Self { station: Some(station), ..self }
    }

    /// The same, with detections that may be ghosts.
    #[must_use]
    pub fn with_unconfirmed(self, unconfirmed: &'a [Object]) -> Self {
        Self { unconfirmed, ..self }
    }

    /// The same, with the objects that have to give way.
    #[must_use]
    pub fn with_giving_way(self, giving_way: &'a [ObjectId]) -> Self {
        Self { giving_way, ..self }
    }

    /// The same, with leads that are not on the path.
    #[must_use]
    pub fn with_leads(self, leads: &'a [Lead]) -> Self {
        Self { leads, ..self }
    }

    /// The same, with followers that are not on the path.
    #[must_use]
    pub fn with_followers(self, followers: &'a [ObjectId]) -> Self {
        Self { followers, ..self }
    }

    /// Validates the input, and returns the vehicle's station on the path.
    pub(crate) fn locate(&self) -> Result<f64, path_core::Error> {
        self.state.validate()?;
        Object::validate_all(self.objects)?;
        Object::validate_all(self.unconfirmed)?;
        self.leads.iter().try_for_each(Lead::validate)?;
        check_range("station", self.station.unwrap_or(0.0), -MAX_COORDINATE..=MAX_COORDINATE)?;
        let near = |station: f64| self.path.project_near(self.state.pose.position(), station);
        Ok(self.station.map_or_else(|| self.path.locate(self.state.pose), near).station)
    }
}
