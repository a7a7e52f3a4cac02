//! Leaving a target that no shift can pass to the optimiser.

use drivable_area::{Clip, Edge};
use manoeuvre::{Commitment, Kind, Obstacle};
use path_core::overlap;
use shift_line::shift_distance;

use crate::decision::cycle::Cycle;

/// The optimiser needs this much more than the body's width, in metres, to pass a clip.
const CLIP_SPARE: f64 = 0.2;

/// Whether one of `clips` leaves `target` to the optimiser.
pub(super) fn is_clipped(target: &Obstacle, clips: &[Clip]) -> bool {
    clips.iter().any(|clip| overlap(&clip.stations, &target.envelope.stations))
}

impl Cycle<'_> {
    /// The clips for the targets that `commitment` does not pass: those of the last cycle, and those
    /// for which there is no room, or the search `has_given_up`.
    pub(crate) fn clips(
        &self,
        commitment: &Commitment,
        before: &[Clip],
        has_given_up: bool,
    ) -> Vec<Clip> {
        let mut clips = Vec::new();
        if !self.params.enable_bound_clipping {
            return clips;
        }
        for target in
            self.standing_targets().filter(|o| !commitment.passage(self.scene, o).is_deliberate())
        {
            let is_kept = is_clipped(target, before);
            let is_left =
                target.pass.is_none() || (has_given_up && self.wants_move(commitment, target));
            if is_kept
                || (is_left && target.kind != Kind::Ambiguous && self.can_move_over_for(target))
            {
                clips.extend(self.clip(target));
            }
        }
        clips
    }

    /// Whether the vehicle can still move over for a clip of `target`, within the nominal jerk.
    fn can_move_over_for(&self, target: &Obstacle) -> bool {
        let scene = self.scene;
        let shift = scene.pace().vehicle().extent(target.side) + CLIP_SPARE
            - target.envelope.inner(target.side);
        let jerk = scene.rules().constraints.lateral.nominal_lateral_jerk;
        shift_distance(shift.max(0.0), jerk, scene.speed())
            .is_ok_and(|distance| scene.earliest_start() + distance <= target.hold.start)
    }

    /// The clip that leaves `target` out of the area, if the lane is wide enough beside it.
    fn clip(&self, target: &Obstacle) -> Option<Clip> {
        let scene = self.scene;
        let Obstacle { side, envelope, .. } = target;
        let gap = envelope.inner(*side)
            + scene.area().distance_to(Edge::Lane, side.opposite(), scene.covered(&target.hold));
        let is_passable = gap >= scene.pace().vehicle().width() + CLIP_SPARE;
        is_passable
            .then(|| Clip::new(*side, envelope.stations.clone(), envelope.offsets[side.opposite()]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::{Street, target};

    #[test]
    fn a_target_is_clipped_if_the_lane_has_room_beside_it_and_there_is_time_to_move_over() {
        let mut street = Street::new();
        street.params.enable_bound_clipping = true;
        let scene = street.scene(10.0, 5.0);
        // Two seconds to prepare, and 0.4 m at 0.2 m/s³ takes four more. The body and its spare are 2.096 m.
        for (start, inner, count) in
            [(40.1, 0.748, 1), (39.9, 0.748, 0), (99.0, 0.35, 1), (99.0, 0.34, 0)]
        {
            let mut targets = [target(&scene, 1, start..start + 10.0, -1.0 - inner)];
            targets[0].pass = None;
            let scene = scene.with_obstacles(&targets);
            let clips = street.cycle(&scene).clips(&Commitment::default(), &[], false);
            assert_eq!(clips.len(), count, "{start} {inner}");
        }
    }
}
