//! What one cycle returns.

use std::fmt;
use std::sync::Arc;

use banded_qp::Report;
use path_core::{Misuse, ObjectId, Path, Side, StopReason};

use crate::curve::clearances::{BodyClearance, Clearances};

/// Where the returned path's shape came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Source {
    /// This cycle's optimisation.
    Optimized,
    /// The last cycle: nothing triggered an optimisation.
    Reused,
    /// The last cycle, as a fallback: it stays valid further than the new result.
    Previous,
    /// The input path, as a fallback: it stays valid further than the new result.
    InputPath,
}

/// Why a cycle optimised.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trigger {
    /// There was no earlier trajectory.
    First,
    /// The vehicle had left the trajectory.
    Strayed,
    /// The path had moved.
    PathChanged,
    /// The bounds or the objects had.
    SceneChanged,
    /// The vehicle had driven `max_ego_moving_dist`.
    Distance,
    /// `max_delta_time_sec` had passed.
    Time,
}

/// What the check found wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// The body crosses the bound on this side.
    Bound(Side),
    /// The body comes too close to an object that it was to pass.
    Object(ObjectId),
    /// The path bends more sharply than the vehicle can steer.
    Curvature,
    /// No way on has been found yet: later cycles keep looking.
    Unexplored,
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bound(Side::Left) => f.write_str("the body would cross the left bound"),
            Self::Bound(Side::Right) => f.write_str("the body would cross the right bound"),
            Self::Object(id) => write!(f, "the gap beside object {id} is too tight"),
            Self::Curvature => f.write_str("the bend is too sharp to steer"),
            Self::Unexplored => f.write_str("no way on has been found yet"),
        }
    }
}

/// The first place at which the returned path cannot be driven. The path has a stop before it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Failure {
    /// The rear axle's station there.
    pub station: f64,
    /// What is wrong.
    pub cause: Cause,
}

impl Failure {
    pub(crate) fn stop_reason(self) -> StopReason {
        if matches!(self.cause, Cause::Object(_)) {
            StopReason::Obstacle
        } else {
            StopReason::DrivableArea
        }
    }
}

/// The result of one cycle.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Output {
    /// From just behind the vehicle to the input's end, with points at most 1 m apart, and the
    /// input's stops and limits.
    pub path: Path,
    /// The station up to which it is optimised and checked. Beyond that it joins the input path.
    pub optimised_until: f64,
    /// Where its shape came from.
    pub source: Source,
    /// Why this cycle optimised, if it did.
    pub trigger: Option<Trigger>,
    /// Where and why it cannot be driven further, if that is before `optimised_until`.
    pub failure: Option<Failure>,
    /// The objects that it goes round.
    pub passed: Vec<ObjectId>,
    /// What the solver did, for each linearisation.
    pub solves: Vec<Report>,
    /// How the stage has been called wrongly. The path is then not to be driven.
    pub misuse: Option<Misuse>,
    pub(crate) clearances: Arc<Clearances>,
}

impl Output {
    /// The room of each body point at each checked point of the path.
    pub fn body_clearances(&self) -> impl Iterator<Item = BodyClearance> {
        self.clearances.iter()
    }
}
