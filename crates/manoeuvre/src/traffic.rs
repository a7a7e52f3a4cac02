//! The objects of one cycle, and the speed planner that will drive among them.

use path_core::{Object, ObjectId};
use speed_profile::SpeedProfile;

/// All that the speed planner will be given in this cycle, but for the path and the vehicle.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Traffic<'a> {
    /// The cycle's time, in seconds.
    pub time: f64,
    /// The stage that will plan the speeds, as the last cycle has left it.
    pub speed_profile: &'a SpeedProfile,
    /// The tracked objects.
    pub objects: &'a [Object],
    /// Those that are too new to be sure of. They can hold a move back.
    pub unconfirmed: &'a [Object],
    /// Those that have to give way to the vehicle.
    pub giving_way: &'a [ObjectId],
}

impl<'a> Traffic<'a> {
    /// Traffic with no objects.
    pub fn new(time: f64, speed_profile: &'a SpeedProfile) -> Self {
        Self { time, speed_profile, objects: &[], unconfirmed: &[], giving_way: &[] }
    }

    /// The same, with confirmed and unconfirmed objects.
    #[must_use]
    pub fn with_objects(self, objects: &'a [Object], unconfirmed: &'a [Object]) -> Self {
        Self { objects, unconfirmed, ..self }
    }

    /// The same, with the objects that have to give way.
    #[must_use]
    pub fn with_giving_way(self, giving_way: &'a [ObjectId]) -> Self {
        Self { giving_way, ..self }
    }

    /// The objects that move, or are predicted to.
    pub(crate) fn dynamic(self) -> impl Iterator<Item = &'a Object> {
        self.objects.iter().chain(self.unconfirmed).filter(|object| is_dynamic(object))
    }
}

pub(crate) fn is_dynamic(object: &Object) -> bool {
    !object.is_stationary() || !object.predictions.is_empty()
}
