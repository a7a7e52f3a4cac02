//! The kinds of the library's enums whose variants hold figures, or that no file names.

use laneplan::manoeuvre::{Misfit, Rejection};
use laneplan::mpt::Cause;
use laneplan::path_core::Misuse;
use serde::{Deserialize, Serialize};

/// Declares each kind with the variants of its source, so the compiler keeps their names the same.
macro_rules! kinds {
    ($($kind:ident of $source:ident: $($variant:ident),*;)*) => {$(
        #[derive(Serialize, Deserialize)]
        #[serde(rename_all = "snake_case")]
        pub(crate) enum $kind {
            $($variant,)*
            Other,
        }

        impl From<$source> for $kind {
            fn from(value: $source) -> Self {
                match value {
                    $($source::$variant { .. } => Self::$variant,)*
                    _ => Self::Other,
                }
            }
        }
    )*};
}

kinds! {
    CauseKind of Cause: Bound, Object, Curvature, Unexplored;
    MisfitKind of Misfit: OffPath, TooLate, StopAhead, OtherObject, Road, SolidLine;
    // The others arise only with a map, and so in no stage that Python has.
    MisuseKind of Misuse: WrongStation, WrongWay, BoundsSwapped, Unbounded, RoughPath;
    RejectionKind of Rejection: DoesNotFit, Unsafe, TooClose, Blocked, StandsInOncomingLane,
        BlocksJunction, Trapped, HardBraking, NotApproved, NotEvaluated;
}

/// The kinds of [`laneplan::Effect`], whose own variants hold their reasons.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum EffectKind {
    Stop,
    Limit,
    Move,
}
