//! What every sideways move shares, whether it passes a parked car, changes lanes or pulls over.
//!
//! A stage says which move it wants. This crate **fits** shift lines to the road and to what stands
//! on it, checks their **safety** among traffic with the one forecast of the vehicle's pace, holds
//! the **commitment** with its openings and its signal, and finds the **escape** when a move under
//! way turns unsafe.
//!
//! Users meet it through the `avoidance` and `lane-change` crates, which hand a [`Commitment`] to
//! one another and share one set of [`Rules`].
//!
//! ```
//! let commitment = manoeuvre::Commitment::default();
//! assert!(commitment.lines().is_empty());
//! ```

mod commit;
mod envelope;
mod escape;
mod fit;
mod obstacle;
pub mod params;
mod safety;
mod scene;

pub use commit::commitment::Commitment;
pub use envelope::Envelope;
pub use fit::draft::ShiftLines;
pub use params::Rules;

/// Shared by the stages that plan a move. Not part of the stable interface.
#[doc(hidden)]
pub mod internal {
    pub use crate::escape::{CLEAR, escape, from_pose};
    pub use crate::fit::draft::{Ask, Draft, Fitted};
    pub use crate::obstacle::{Kind, Obstacle, Pass, Role};
    pub use crate::safety::threat_memory::ThreatMemory;
    pub use crate::safety::traffic::Traffic;
    pub use crate::scene::{AT_LINE, FreeRun, IN_LANE, Scene};
}
