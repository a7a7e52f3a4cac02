//! What one cycle gives.

use lanelet_core::Id;
use path_core::{Constraints, ObjectId, Signal};

/// The result of one cycle.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Output {
    /// The rules' stops, limits and keep-clear spans.
    pub constraints: Constraints,
    /// The signal for the next turn, once it is due.
    pub signal: Option<Signal>,
    /// The objects that have to give way to the vehicle.
    pub giving_way: Vec<ObjectId>,
    /// The lights ahead that have never been reported.
    pub unreported_lights: Vec<Id>,
}
