//! What one cycle takes.

use avoidance::Avoidance;
use drivable_area::DrivableArea;
use manoeuvre::Trial;
use path_core::{Object, Stop, VehicleState};

/// Malformed input.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter, the time or the state is malformed.
    #[error(transparent)]
    Input(#[from] path_core::Error),
}

impl From<speed_profile::Error> for Error {
    fn from(error: speed_profile::Error) -> Self {
        Self::Input(error.into())
    }
}

/// The vehicle, and the stages before this one in the same cycle.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Input<'a> {
    /// The vehicle as it really is, and not its stand-in.
    pub state: VehicleState,
    /// The leg of the route that the other stages plan along.
    pub area: &'a DrivableArea,
    /// Its avoidance stage, which is asked whether it would pass from further back.
    pub avoidance: &'a Avoidance,
    /// What that stage was given, but with the operator's own consent. The time, the station, the
    /// tracks and the constraints are taken from it.
    pub request: avoidance::Input<'a>,
    /// That stage's output in this cycle.
    pub passing: &'a avoidance::Output,
    /// What the lane change stage has tried.
    pub lane_change_trials: &'a [Trial],
    /// The stop of the last cycle's trajectory along the road.
    pub stop: Option<Stop>,
}

impl<'a> Input<'a> {
    /// An input for a vehicle that nothing holds.
    pub fn new(
        state: VehicleState,
        area: &'a DrivableArea,
        avoidance: &'a Avoidance,
        request: avoidance::Input<'a>,
        passing: &'a avoidance::Output,
    ) -> Self {
        Self { state, area, avoidance, request, passing, lane_change_trials: &[], stop: None }
    }

    pub(crate) fn objects(&self) -> &'a [Object] {
        self.request.tracks.map_or(self.request.objects, |tracks| &tracks.objects)
    }

    /// With those that are too new to be sure of.
    pub(crate) fn all_objects(&self) -> impl Iterator<Item = &Object> {
        self.objects()
            .iter()
            .chain(self.request.tracks.into_iter().flat_map(|tracks| &tracks.unconfirmed))
    }
}
