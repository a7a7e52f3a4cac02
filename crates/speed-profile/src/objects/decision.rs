//! What the vehicle does about one object.

use std::fmt;

use path_core::{Hysteresis, ObjectId, Travel};

/// What the vehicle does about an object. Of several that apply, the last in this order holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Decision {
    /// It never meets the swept body, or only follows it.
    Ignore,
    /// The vehicle passes the conflict first.
    Go,
    /// It moves along the path ahead.
    Follow,
    /// It crosses or merges, and passes the conflict first.
    Yield,
    /// It stands in the way.
    Stop,
}

impl fmt::Display for Decision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Ignore => "ignore",
            Self::Go => "go",
            Self::Follow => "follow",
            Self::Yield => "yield",
            Self::Stop => "stop",
        })
    }
}

/// Where an object is in the way at one time.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Occupancy {
    /// Seconds from now.
    pub time: f64,
    /// The first station of the rear axle at which the body would touch it.
    pub from: f64,
    /// The last.
    pub to: f64,
    /// Its speed along the path, in m/s: negative if it comes the other way.
    pub speed: f64,
}

/// An object, its place in the station–time plane, and what the vehicle does about it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Decided {
    /// The object.
    pub id: ObjectId,
    /// What the vehicle does.
    pub decision: Decision,
    /// The object's station–time boundaries, one for each time that it is in the way, in order. One
    /// that stands has one of one row.
    pub regions: Vec<Vec<Occupancy>>,
    pub(crate) identity: u64,
    /// Whether the vehicle holds back for it, and does not merely come later anyway.
    pub(crate) is_holding: bool,
}

impl Decided {
    /// How it moves in relation to the path, over its first station–time boundary. `None` if it has
    /// none. One that gets nowhere along the path, as one that stands, is [`Travel::Across`].
    pub fn travel(&self) -> Option<Travel> {
        self.regions.first().map(|rows| travel(rows))
    }
}

/// Along or against the path if `rows` move that way by more than both lengths, and otherwise across it.
pub(crate) fn travel(rows: &[Occupancy]) -> Travel {
    match rows {
        [first, .., last] if last.from > first.to => Travel::Along,
        [first, .., last] if last.to < first.from => Travel::Against,
        _ => Travel::Across,
    }
}

/// What the next cycle needs of a decision.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Remembered {
    pub decision: Decision,
    pub is_holding: bool,
}

/// The last cycle's decisions, by the objects' identities.
pub(crate) type Memory = Hysteresis<u64, Remembered>;
