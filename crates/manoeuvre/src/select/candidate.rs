//! One option of a selection.

use path_core::{Constraints, ObjectId};

use crate::commit::commitment::{Commitment, Intent, Move};
use crate::scene::Scene;

/// What choosing a candidate would mean.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Choice {
    /// Add to the moves that the path has.
    Extend,
    /// Keep them as they are.
    Continue,
    /// Start a move.
    Start,
    /// Cancel a move that has not begun, or pause on one.
    Wait,
    /// Give up a move under way, or finish it sooner.
    Abort,
    /// Stop on the way.
    Brake,
    /// Get out of the way.
    Evade,
}

impl Choice {
    /// Whether it brings in a move that the vehicle could do without.
    pub(crate) fn is_optional(self) -> bool {
        matches!(self, Self::Extend | Self::Start)
    }

    /// Whether the vehicle gives up or puts off a move by it.
    pub fn gives_up(self) -> bool {
        self == Self::Wait || self.is_recovery()
    }

    /// Whether it leaves the planned motion to get out of trouble.
    pub(crate) fn is_recovery(self) -> bool {
        self == Self::Abort || self.is_last_resort()
    }

    pub(crate) fn is_last_resort(self) -> bool {
        matches!(self, Self::Brake | Self::Evade)
    }
}

/// A commitment on offer, with all that would be driven along with it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Candidate<'a> {
    /// The leg that it lies along.
    pub scene: &'a Scene<'a>,
    /// What choosing it would mean.
    pub choice: Choice,
    /// The motion.
    pub commitment: Commitment,
    /// The stops and limits that its stage would add, such as the stop to wait for a target at.
    pub constraints: Constraints,
    /// The station from which the safety check governs. Before that, true clearance does.
    pub checked_from: Option<f64>,
    /// The standing targets that the optimiser goes round, so that running into them on the lines does not count.
    pub left_to_optimiser: Vec<ObjectId>,
    /// The last station at which the vehicle can stand and still go on, and the object that sets it.
    pub(crate) last_chance: Option<(f64, Option<ObjectId>)>,
}

impl<'a> Candidate<'a> {
    /// A candidate with no further constraints. The safety check governs its moves that have not
    /// begun, unless it pauses or is a last resort.
    pub fn new(scene: &'a Scene<'a>, choice: Choice, commitment: Commitment) -> Self {
        let station = scene.now.station;
        // The stage that has begun a change of lane answers for it, and an abort is never held up.
        let is_settled = |run: &Move| matches!(run.intent, Intent::ChangeLane | Intent::Abort);
        let settled = commitment.moves(station).next().filter(is_settled);
        let from = commitment.under_way(scene).or(settled).map_or(station, |run| run.stations.end);
        let is_checked = !choice.is_recovery()
            && commitment.stops().is_empty()
            && commitment.moves(from).next().is_some();
        let checked_from = is_checked.then_some(from);
        Self {
            scene,
            choice,
            commitment,
            constraints: Constraints::default(),
            checked_from,
            left_to_optimiser: Vec::new(),
            last_chance: None,
        }
    }

    /// The same, rejected if the vehicle would stand beyond `station`, from where `object` or the
    /// road keeps it from going on.
    #[must_use]
    pub fn with_last_chance(self, station: f64, object: Option<ObjectId>) -> Self {
        Self { last_chance: Some((station, object)), ..self }
    }

    /// The same, with the safety check governing from `station` on.
    #[must_use]
    pub fn checked_from(self, station: f64) -> Self {
        Self { checked_from: Some(station), ..self }
    }
}
