//! Random drives, and a judge for any drive.
//!
//! A seed gives the same drive on every run of one release. The judge measures with the `geo`
//! crate on the map's raw outlines, and uses none of the planner's geometry.

mod draw;
mod judge;

pub use self::draw::case::{Case, generate, on_map};
pub use self::judge::drive::judge;
pub use self::judge::verdict::{Excuse, ExcuseKind, Fault, FaultKind, Judgement, Violations};
