//! Why a map or a route is refused.

use crate::Id;

/// A malformed map, or a route that cannot be had.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A pose, a parameter or a length is malformed.
    #[error(transparent)]
    Input(#[from] path_core::Error),
    /// A lanelet or a polygon is malformed.
    #[error("element {id}: {cause}")]
    #[non_exhaustive]
    BadElement {
        /// Which one.
        id: Id,
        /// What is wrong with it.
        cause: path_core::Error,
    },
    /// Two lanelets share this id.
    #[error("two lanelets have the id {0}")]
    DuplicateLanelet(Id),
    /// Two regulatory elements share this id.
    #[error("two regulatory elements have the id {0}")]
    DuplicateElement(Id),
    /// The map has no lanelet with this id.
    #[error("the map has no lanelet {0}")]
    UnknownLanelet(Id),
    /// A vehicle may not use this lanelet.
    #[error("lanelet {0} is not open to vehicles")]
    NotPassable(Id),
    /// A given route has no lanelet.
    #[error("the route is empty")]
    EmptyRoute,
    /// In a given route, the second lanelet does not follow the first.
    #[error("the route is not connected: lanelet {1} does not follow lanelet {0}")]
    BrokenRoute(Id, Id),
    /// In a given route, the second lanelet lies beside the first, and the marking between them
    /// forbids a lane change all along.
    #[error("the route changes from lanelet {0} to lanelet {1}, across a solid line")]
    RouteChangesLane(Id, Id),
    /// No lane runs the way that the start faces, where it is.
    #[error("the start is off the map: no lane there runs the way that it faces")]
    StartOffMap,
    /// No lane runs the way that the goal faces, where it is.
    #[error("the goal is off the map: no lane there runs the way that it faces")]
    GoalOffMap,
    /// The start is on the map, but not on the given route.
    #[error("the start is not on the given route")]
    StartOffRoute,
    /// The goal is on the map, but not on the given route ahead of the start.
    #[error("the goal is not on the given route, ahead of the start")]
    GoalOffRoute,
    /// No lanes lead from the start to the goal.
    #[error("the start and the goal are not connected")]
    NotConnected,
    /// Lanes lead to the goal, but only with a lane change that the marking forbids.
    #[error("the goal is reachable only by a lane change across a solid line")]
    NeedsLaneChange,
    /// Lanes lead to the goal, but only with a lane change that has too little room.
    #[error(
        "the change from lanelet {from} to lanelet {to} has too short a stretch: {length:.1} m"
    )]
    #[non_exhaustive]
    StretchTooShort {
        /// The lanelet to leave.
        from: Id,
        /// The one to change to.
        to: Id,
        /// The metres that there are for it.
        length: f64,
    },
}
