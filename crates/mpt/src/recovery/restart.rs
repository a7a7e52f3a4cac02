//! Trying other starts, where the result from the first fails at once.

use path_core::Projection;

use crate::Input;
use crate::curve::measure::Scene;
use crate::qp::solve::{Effort, Optimiser};
use crate::recovery::decide::{Decision, decide};
use crate::recovery::retry::Retry;
use crate::recovery::start::{Start, clear_from};

/// A cycle that has been decided once, from `start`.
pub(crate) struct Restart<'a, 's> {
    pub scene: &'a Scene<'s>,
    pub input: &'a Input<'a>,
    pub start: &'a Start,
    pub place: Projection,
}

impl Restart<'_, '_> {
    /// `decision`, or that from another start which gets further.
    pub(crate) fn improve(
        &self,
        mut decision: Decision,
        optimiser: &mut Optimiser,
        retry: &mut Retry,
        effort: &mut Effort,
    ) -> Decision {
        let Self { scene, input, start, place } = *self;
        let Scene { grid, vehicle, .. } = *scene;
        let is_failing =
            start.memory.is_some() && decision.chosen.valid_until() < clear_from(grid, vehicle);
        let tried = retry.tried(input, scene.cutouts.len(), is_failing);
        let is_stuck = tried.is_some();
        let others = start.alternatives(&decision.chosen, input, grid, place, vehicle, is_stuck);
        for (index, afresh) in others.into_iter().skip(tried.unwrap_or(0)).enumerate() {
            // One start is tried whatever has been spent: the fixed stretch may have become invalid.
            if index > 0 && effort.is_spent() {
                retry.pause_after(index);
                decision.turns_wheels = input.state.is_standing();
                break;
            }
            let other = decide(optimiser, scene, input, &afresh, effort);
            if other.chosen.valid_until() > self.station_to_beat(&decision, is_stuck) {
                decision = other;
                decision.turns_wheels = start.memory.is_some() && input.state.is_standing();
            }
            if decision.chosen.failure.is_none() {
                break;
            }
        }
        decision
    }

    /// The station beyond which another start has to stay valid, to be taken in place of `decision`.
    fn station_to_beat(&self, decision: &Decision, is_stuck: bool) -> f64 {
        let mut station = decision.chosen.valid_until();
        if self.start.memory.is_some() || self.input.state.is_standing() {
            station += self.scene.grid.spacing;
        }
        // A stuck vehicle has to get clear, or it would edge on from trial to trial.
        if is_stuck {
            station = station.max(clear_from(self.scene.grid, self.scene.vehicle));
        }
        station
    }
}
