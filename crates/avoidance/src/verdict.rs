//! Why an object is or is not passed.

use std::fmt;

/// The decision about one object. Up to [`Verdict::NotParked`] the object is not a target, and the
/// first rule that matches, in this order, gives the reason.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Verdict {
    /// Avoidance is switched off.
    Disabled,
    /// It is not in or next to the route's lane.
    OutsideDetectionArea,
    /// Its class is not a target.
    NotTargetClass,
    /// It moves.
    Moving,
    /// It has been passed.
    Behind,
    /// It is too far ahead to decide on yet.
    TooFar,
    /// It is near the goal, or beyond it.
    NearGoal,
    /// The path already keeps the full margin from it.
    NoShiftNeeded,
    /// The shift would be too small to be worth making.
    BelowExecutionThreshold,
    /// It is a vehicle just before a traffic light.
    NearTrafficLight,
    /// It is a vehicle near a crosswalk.
    NearCrosswalk,
    /// It is a vehicle in the middle of the lane.
    OnCentreline,
    /// It is a vehicle in the lane, too far from the kerb to be parked.
    NotParked,
    /// It is a target, and the path passes it.
    Avoiding,
    /// It is a target, but the road beside it is too narrow or is taken.
    NoRoom,
    /// It is a target with room beside it, but no manoeuvre fits. Its [`Misfit`](crate::Misfit) says why.
    DoesNotFit,
    /// It is a target, but passing it is not safe now.
    Yielding,
    /// It is a target, but passing it has not been approved.
    AwaitingApproval,
}

impl Verdict {
    /// Whether the object is one that avoidance would pass, given the chance.
    pub fn is_target(self) -> bool {
        matches!(
            self,
            Self::Avoiding
                | Self::NoRoom
                | Self::DoesNotFit
                | Self::Yielding
                | Self::AwaitingApproval
        )
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Disabled => "avoidance is switched off",
            Self::OutsideDetectionArea => "not in or next to the lane",
            Self::NotTargetClass => "its class is not avoided",
            Self::Moving => "moving",
            Self::Behind => "behind the vehicle",
            Self::TooFar => "too far ahead to decide",
            Self::NearGoal => "too near the goal to pass",
            Self::NoShiftNeeded => "clear of the path",
            Self::BelowExecutionThreshold => "almost clear of the path",
            Self::NearTrafficLight => "may be waiting at a traffic light",
            Self::NearCrosswalk => "may be waiting at a crosswalk",
            Self::OnCentreline => "in the middle of the lane, so queueing",
            Self::NotParked => "too far from the kerb to be parked",
            Self::Avoiding => "being passed",
            Self::NoRoom => "no room beside it",
            Self::DoesNotFit => "no shift and return fit",
            Self::Yielding => "passing it is not safe now",
            Self::AwaitingApproval => "passing it awaits approval",
        })
    }
}
