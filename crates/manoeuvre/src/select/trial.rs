//! What was tried in a selection, and why it lost.

use std::fmt;

use path_core::ObjectId;

use crate::commit::commitment::Intent;
use crate::evaluate::Encounter;
use crate::select::candidate::Choice;
use crate::select::consent::MoveId;
use crate::tier::Tier;

/// One candidate of a selection.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Trial {
    /// What choosing it would mean.
    pub choice: Choice,
    /// That of its next move. With none, it follows the lane.
    pub intent: Option<Intent>,
    /// The most urgent tier among its moves.
    pub tier: Tier,
    /// Why it is not admissible.
    pub rejection: Option<Rejection>,
    /// Whether it won. If none is admissible, one that is rejected does.
    pub is_chosen: bool,
    /// The id to approve it by, if nothing else speaks against it.
    pub awaits_approval: Option<MoveId>,
}

impl Trial {
    /// The trial of a move that could not even be laid out.
    pub fn failed(choice: Choice, intent: Intent, rejection: Rejection) -> Self {
        Self {
            choice,
            intent: Some(intent),
            tier: Tier::Nominal,
            rejection: Some(rejection),
            is_chosen: false,
            awaits_approval: None,
        }
    }
}

/// Why a candidate is not admissible.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Rejection {
    /// No lines fit.
    DoesNotFit(Misfit),
    /// An object is inside the margins of the safety check.
    Unsafe(Encounter),
    /// An object comes too close.
    TooClose(Encounter),
    /// This standing object is in the way of the move.
    Blocked(ObjectId),
    /// The vehicle would stand in an oncoming lane.
    #[non_exhaustive]
    StandsInOncomingLane {
        /// How far into it, in metres.
        depth: f64,
    },
    /// It would stand in a junction.
    BlocksJunction,
    /// It would stand beyond the last place from which it can go on.
    #[non_exhaustive]
    Trapped {
        /// By how many metres.
        excess: f64,
        /// The object that sets that place.
        object: Option<ObjectId>,
    },
    /// It would brake harder than the maximum deceleration.
    #[non_exhaustive]
    HardBraking {
        /// In m/s².
        deceleration: f64,
    },
    /// An operator has to approve it, or someone else drives.
    #[non_exhaustive]
    NotApproved {
        /// The first object whose passing needs the approval.
        object: Option<ObjectId>,
    },
    /// Too many have come before it, or its constraints or an object are malformed.
    NotEvaluated,
}

impl Rejection {
    /// The object that it is about.
    pub fn object(&self) -> Option<ObjectId> {
        match *self {
            Self::Unsafe(encounter) | Self::TooClose(encounter) => Some(encounter.object),
            Self::Blocked(object) => Some(object),
            Self::Trapped { object, .. } | Self::NotApproved { object } => object,
            _ => None,
        }
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::DoesNotFit(misfit) => misfit.fmt(f),
            Self::Unsafe(Encounter { gap, needs, time, .. }) if *gap <= 0.0 && *needs < 0.1 => {
                write!(f, "the two would be level in {time:.1} s")
            }
            Self::Unsafe(Encounter { gap, needs, time, .. }) => {
                let digits = digits_between(*gap, *needs);
                write!(
                    f,
                    "gap along the road {gap:.digits$} m, needs {needs:.digits$} m, in {time:.1} s"
                )
            }
            Self::TooClose(Encounter { gap, needs, time, .. }) => {
                let digits = digits_between(*gap, *needs);
                write!(f, "gap {gap:.digits$} m, needs {needs:.digits$} m, in {time:.1} s")
            }
            Self::Blocked(_) => f.write_str("something stands in the way"),
            Self::StandsInOncomingLane { depth } => {
                write!(f, "it would stand {depth:.1} m into the oncoming lane")
            }
            Self::BlocksJunction => f.write_str("it would stand in a junction"),
            Self::Trapped { excess, .. } => {
                write!(f, "it would stand {excess:.1} m too far on to get away again")
            }
            Self::HardBraking { deceleration } => {
                write!(f, "it would brake at {deceleration:.1} m/s²")
            }
            Self::NotApproved { .. } => f.write_str("it awaits approval"),
            Self::NotEvaluated => f.write_str("it has not been evaluated"),
        }
    }
}

/// The decimals that tell two lengths apart.
fn digits_between(a: f64, b: f64) -> usize {
    if (a - b).abs() < 0.1 { 2 } else { 1 }
}

/// Why no lines fit a move.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Misfit {
    /// The vehicle is too far off its path to start another.
    OffPath,
    /// The vehicle is too close to it, or too fast.
    TooLate,
    /// The vehicle would have to stop before it is back in its lane.
    StopAhead,
    /// Another object is in the way of the shift or the return.
    OtherObject,
    /// The usable road is too short or too narrow for the shift or the return.
    Road,
    /// The marking does not allow it yet.
    SolidLine,
}

impl fmt::Display for Misfit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OffPath => "the vehicle is off its path",
            Self::TooLate => "it is too close at this speed",
            Self::StopAhead => "a stop comes before the return",
            Self::OtherObject => "another object is in the way",
            Self::Road => "the usable road is too short",
            Self::SolidLine => "the line does not allow it yet",
        })
    }
}
