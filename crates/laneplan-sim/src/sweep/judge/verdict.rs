//! What the judge finds.

use std::collections::BTreeMap;
use std::fmt;

use laneplan::Violation;
use laneplan::trajectory_validator::Check;

pub(super) type Finding = Option<(FaultKind, String)>;

/// The ways in which a drive can fail.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultKind {
    /// The vehicle hit something that it could have avoided.
    Collision,
    /// Its body left the road.
    OffRoad,
    /// It or its trajectory broke a limit on speed, acceleration or steering.
    Limit,
    /// The trajectory moved just ahead of it.
    Jump,
    /// It did not go on, though the way was clear.
    Stall,
    /// The planner refused a cycle.
    Refused,
    /// It crossed the line of a red light that it could have stopped for.
    RedLight,
    /// It closed up on the one ahead.
    TimeGap,
}

/// What went wrong, and when.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Fault {
    /// Seconds into the drive.
    pub time: f64,
    /// Its kind.
    pub kind: FaultKind,
    /// The figures.
    pub detail: String,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} at {:.1} s: {}", self.kind, self.time, self.detail)
    }
}

/// How a drive went.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Judgement {
    /// The first thing that went wrong.
    pub fault: Option<Fault>,
    /// Whether the vehicle reached its goal.
    pub has_arrived: bool,
    /// Cycles driven.
    pub cycles: usize,
    /// Quadratic programs solved.
    pub solves: usize,
    /// Of those, the ones that fell back to Clarabel.
    pub fallbacks: usize,
    /// What would have been a fault, had the vehicle been able to prevent it.
    pub excuses: Vec<Excuse>,
    /// What the planner's own validator has reported, for each check. It fails no drive.
    pub violations: BTreeMap<Check, Violations>,
}

/// The violations of one of the validator's checks in a drive.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Violations {
    /// How many cycles had one.
    pub cycles: usize,
    /// Seconds into the drive of the first such cycle.
    pub time: f64,
    /// What it had.
    pub first: Violation,
}

/// Why the vehicle is not to blame.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum ExcuseKind {
    /// A contact that neither braking nor a swerve would have prevented, from the moment that the object was known.
    Unavoidable,
    /// A contact with one who ran into the vehicle in its own lane, and had the time not to.
    Struck,
    /// Harsh braking or steering for something that became known too late for less.
    Surprised,
    /// Harsh braking where the road gives out further ahead than the path is checked.
    RoadGivesOut,
}

impl fmt::Display for ExcuseKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Unavoidable => "contact that neither braking nor steering could prevent",
            Self::Struck => "struck in its own lane",
            Self::Surprised => "harsh for something known too late",
            Self::RoadGivesOut => "harsh where the road gives out",
        })
    }
}

/// Something that the judge let pass.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Excuse {
    /// Seconds into the drive.
    pub time: f64,
    /// Why.
    pub kind: ExcuseKind,
    /// The object that it holds for, and no other.
    pub object: Option<String>,
}

impl fmt::Display for Excuse {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "excused at {:.1} s: {}", self.time, self.kind)?;
        match &self.object {
            Some(object) => write!(f, " ({object})"),
            None => Ok(()),
        }
    }
}
