//! What the stage is doing.

/// What the stage is doing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum State {
    /// Nothing: the vehicle drives along the road.
    #[default]
    Idle,
    /// The vehicle stands while a way is searched for, or for want of one.
    Searching,
    /// It stands before a leg, for traffic, for approval, or to turn its wheels.
    Waiting,
    /// It is on a leg.
    Driving,
    /// It has reached its goal.
    Parked,
}
