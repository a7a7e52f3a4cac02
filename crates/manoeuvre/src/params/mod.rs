//! The parameters that all moves share, with the names and nesting of Autoware's avoidance module.

mod safety;
mod shape;

pub use safety::{MarginTable, SafetyCheck};
pub use shape::{
    Constraints, Lateral, LateralConstraints, Longitudinal, LongitudinalConstraints, Manoeuvre,
};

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
    }
}
