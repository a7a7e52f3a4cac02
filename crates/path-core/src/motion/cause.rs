//! What a stop or a speed limit is for.

use std::fmt;

use crate::ObjectId;

/// What something that restricts the vehicle is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Subject {
    /// An object.
    Object(ObjectId),
    /// The lanelet with this id.
    Lanelet(i64),
    /// The regulatory element with this id.
    RegulatoryElement(i64),
}

impl Subject {
    /// The object, if it is one.
    pub fn object(self) -> Option<ObjectId> {
        match self {
            Self::Object(id) => Some(id),
            _ => None,
        }
    }

    /// The id of the lanelet or of the regulatory element, if it is one.
    pub fn element(self) -> Option<i64> {
        match self {
            Self::Lanelet(id) | Self::RegulatoryElement(id) => Some(id),
            Self::Object(_) => None,
        }
    }
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Object(id) => write!(f, "object {id}"),
            Self::Lanelet(id) => write!(f, "lanelet {id}"),
            Self::RegulatoryElement(id) => write!(f, "regulatory element {id}"),
        }
    }
}

/// Why the speed is limited.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum LimitReason {
    /// The caller asked for it.
    Requested,
    /// The caller asked it not to arrive too early.
    Arrival,
    /// It is the road's limit.
    Road,
    /// It is the highest speed that the parameters allow.
    TopSpeed,
    /// The path bends, or the wheels have to turn.
    Bend,
    /// Something moves along the path ahead.
    Lead,
    /// The vehicle has to be able to stop, or to abort a pass, within what its sensors see.
    SensorRange,
    /// A speed bump.
    SpeedBump,
    /// The map asks for it at a crosswalk.
    Crosswalk,
    /// The vehicle may have to give way at a junction.
    Junction,
    /// Someone may step off the kerb.
    PersonAtKerb,
    /// The path moves sideways.
    Shift,
    /// It passes an object closely.
    Squeeze,
    /// An object has to be passed, and the vehicle may have to wait for that.
    AvoidanceWait,
    /// The vehicle gets level with a gap to change lanes in.
    LaneChangeWait,
    /// It reverses or parks, at a walking pace, and slower where it turns its wheels.
    Shunt,
}

impl fmt::Display for LimitReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Requested => "a requested limit",
            Self::Arrival => "the time at which it is to arrive",
            Self::Road => "the road's limit",
            Self::TopSpeed => "its top speed",
            Self::Bend => "a bend",
            Self::Lead => "traffic ahead",
            Self::SensorRange => "what its sensors cannot see",
            Self::Crosswalk => "a crosswalk",
            Self::SpeedBump => "a speed bump",
            Self::Junction => "a junction at which it may have to give way",
            Self::PersonAtKerb => "someone who may step out",
            Self::Shunt => "shunting",
            Self::Shift => "a move sideways",
            Self::Squeeze => "a close pass",
            Self::AvoidanceWait => "an object that it may have to wait to pass",
            Self::LaneChangeWait => "a gap to change lanes in",
        })
    }
}
