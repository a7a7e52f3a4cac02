//! What one cycle returns.

use std::fmt;

use manoeuvre::Commitment;
use path_core::{Constraints, ObjectId, Signal};

/// How the next lane change, or the pull-over, stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum State {
    /// None is due.
    #[default]
    Idle,
    /// The marking does not allow it yet.
    SolidLine,
    /// No shift fits the road and the vehicle's speed, or another move is under way.
    DoesNotFit,
    /// Something stands in the way, or in the other lane just ahead.
    Blocked,
    /// Traffic in the other lane leaves no gap.
    NoGap,
    /// It is possible and safe, but not approved.
    AwaitingApproval,
    /// It has been taken up.
    Changing,
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Idle => "none is due",
            Self::SolidLine => "the line does not allow it yet",
            Self::DoesNotFit => "no shift fits yet",
            Self::Blocked => "something stands in the way",
            Self::NoGap => "there is no gap",
            Self::AwaitingApproval => "it awaits approval",
            Self::Changing => "under way",
        })
    }
}

/// The result of one cycle.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Output {
    /// The index of the leg to plan along from now on.
    pub leg: usize,
    /// In a cycle that starts a move or undoes one, what that leg's avoidance stage is to take over.
    pub handover: Option<Commitment>,
    /// Where to wait for a gap, and the limit while dropping back.
    pub constraints: Constraints,
    /// The signal while the change waits. Once it is taken up, the commitment has the signal.
    pub signal: Option<Signal>,
    /// How it stands.
    pub state: State,
    /// The object that it waits for.
    pub waiting_for: Option<ObjectId>,
}
