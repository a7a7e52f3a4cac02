//! What one cycle returns.

use std::fmt;

use manoeuvre::{Commitment, Misfit, Rejection, Trial};
use path_core::{Constraints, ObjectId, Signal};

/// How the next lane change, or the pull-over, stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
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
    /// The vehicle has committed to it.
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
    /// The signal while the change waits. After that, the commitment has the signal.
    pub signal: Option<Signal>,
    /// How it stands.
    pub state: State,
    /// Whether it is too late for the change, or the vehicle has stood for `patience` waiting for it.
    /// It is still made if it becomes possible.
    pub is_missed: bool,
    /// The object that it waits for.
    pub waiting_for: Option<ObjectId>,
    /// Each candidate that this cycle tried, in order, and why it lost.
    pub trials: Vec<Trial>,
}

impl Output {
    /// Says why a move that is due has not started, from the last of its `trials` that was laid out.
    pub(crate) fn explain(&mut self, trials: &[Trial]) {
        let Some(rejection) = trials.iter().rev().find_map(|trial| trial.rejection) else { return };
        self.waiting_for = rejection.object();
        self.state = match rejection {
            Rejection::DoesNotFit(Misfit::SolidLine) => State::SolidLine,
            Rejection::Unsafe(_) => State::NoGap,
            Rejection::Blocked(_) | Rejection::TooClose(_) => State::Blocked,
            Rejection::NotApproved { .. } => State::AwaitingApproval,
            _ => State::DoesNotFit,
        };
    }
}
