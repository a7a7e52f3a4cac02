//! The parameters that all moves share, with the names and nesting of Autoware's avoidance module.

mod merge;
mod safety;
mod shape;

pub use merge::Merge;
pub use safety::{MarginTable, SafetyCheck};
pub use shape::{
    Constraints, Lateral, LateralConstraints, Longitudinal, LongitudinalConstraints, Manoeuvre,
};

use path_core::Object;
use speed_profile::{Braking, Pace};

/// Who decides that a manoeuvre starts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Approval {
    /// The planner.
    Auto,
    /// An operator, through the `approved` input.
    Manual,
}

path_core::parameters! {
    /// Everything that shapes and checks a move. `avoidance::Params::rules` gives it.
    pub struct Rules {
        /// Who decides that a move starts.
        approval: Approval = Approval::Auto, unchecked;
        /// Metres between the poses at which a move is checked.
        resolution: f64 = 0.3, (0.05..=10.0);
        /// Its size and timing.
        shape: Manoeuvre = Manoeuvre::default();
        /// Limits on jerk and acceleration.
        constraints: Constraints = Constraints::default();
        /// When it is safe among moving objects.
        safety_check: SafetyCheck = SafetyCheck::default();
        /// With this, a move into the lane is held to its gaps, and not to the RSS distances.
        merge: Option<Merge> = None;
    }
}

impl Rules {
    /// The comfortable braking of `pace` under the nominal limits. It is for yielding.
    pub fn nominal_braking(&self, pace: &Pace) -> Braking {
        let limits = &self.constraints.longitudinal;
        pace.gentle().at_most(-limits.nominal_deceleration, limits.nominal_jerk)
    }

    /// The braking for reaching a shift's speed.
    pub(crate) fn braking_for_shift(&self, pace: &Pace) -> Braking {
        let limits = &self.constraints.longitudinal;
        if self.constraints.use_constraints_for_decel {
            return self.nominal_braking(pace);
        }
        pace.firm().at_most(-limits.max_deceleration, limits.max_jerk)
    }

    /// The gap to the true outline of `object` that a squeeze keeps.
    pub(crate) fn squeeze_gap(&self, object: &Object) -> f64 {
        let gaps = &self.shape.lateral;
        if object.class.is_person() { gaps.squeeze_person_margin } else { gaps.squeeze_margin }
    }

    /// The gap to the road's edge that a squeeze keeps, and the corners of a body that is shifting.
    pub fn least_road_margin(&self) -> f64 {
        self.shape.lateral.road_shoulder_safety_margin / 2.0
    }
}
