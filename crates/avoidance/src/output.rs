//! What one cycle returns.

use drivable_area::{Clip, Opening};
use manoeuvre::{Envelope, Misfit, Move, ShiftLines, Trial};
use path_core::{Misuse, Object, ObjectId, Path, Signal, TurnSignal};
use shift_line::ShiftLine;
use speed_profile::Lead;

use crate::verdict::Verdict;

/// What avoidance is doing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum State {
    /// Nothing needs avoiding.
    #[default]
    Following,
    /// The path has a manoeuvre that has not begun, and can still be cancelled.
    Prepared,
    /// The vehicle is on a manoeuvre.
    Shifting,
    /// A manoeuvre is possible, but not safe now.
    Yielding,
    /// A manoeuvre is possible and safe, but not approved.
    AwaitingApproval,
    /// A target blocks the lane, and no manoeuvre passes it.
    Blocked,
}

/// What was decided about one object.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Assessment {
    /// The object.
    pub id: ObjectId,
    /// Whether it is passed, and if not, why. Where the route passes it more than once, this is
    /// about the next time.
    pub verdict: Verdict,
    /// Its envelope, if it stands near the route.
    pub envelope: Option<Envelope>,
    /// For [`Verdict::DoesNotFit`], what is in the way of a manoeuvre.
    pub misfit: Option<Misfit>,
}

/// The result of one cycle.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Output {
    /// The shifted reference line from 5 m behind the vehicle, with the route's speed limits and
    /// goal, the input's constraints, and avoidance's own.
    pub path: Path,
    /// What avoidance is doing.
    pub state: State,
    /// What the indicator should show.
    pub turn_signal: TurnSignal,
    /// Every detected or held object, in order of id.
    pub objects: Vec<Assessment>,
    /// Objects that were not detected in this cycle, but are assumed to be there still.
    pub held: Vec<Object>,
    /// The lines that shift `path`.
    pub lines: Vec<ShiftLine>,
    /// The moves that those make, from the vehicle on.
    pub moves: Vec<Move>,
    /// The manoeuvre that waits for safety or approval; otherwise the one last proposed.
    pub candidate: ShiftLines,
    /// Each candidate that this cycle tried, in order, and why it lost.
    pub trials: Vec<Trial>,
    /// The object that makes the manoeuvre unsafe.
    pub unsafe_object: Option<ObjectId>,
    /// The target that the waiting stop is for.
    pub waiting_for: Option<ObjectId>,
    /// Where the drivable area has to take in other lanes.
    pub openings: Vec<Opening>,
    /// Where it has to leave out a target.
    pub clips: Vec<Clip>,
    /// The same as `turn_signal`, with its place, to weigh against other stages' signals.
    pub signal: Option<Signal>,
    /// What the vehicle stays behind in its own lane while the path is out of it.
    pub leads: Vec<Lead>,
    /// Who has to make room behind it in a change of lane, for the speed profile too.
    pub followers: Vec<ObjectId>,
    /// Whether the path gives up comfort to get out of the way, so that it has to be followed closely.
    pub is_urgent: bool,
    /// Whether it swerves out of the way of a collision, and so has to be followed sooner.
    pub is_emergency: bool,
    /// How the stage has been called wrongly. The path is then not to be driven.
    pub misuse: Option<Misuse>,
}

impl Output {
    /// The stretches in which avoidance has decided how to pass, so that a later stage does not.
    pub fn decided(&self) -> Vec<std::ops::Range<f64>> {
        self.openings.iter().map(|opening| opening.stations.clone()).collect()
    }
}
