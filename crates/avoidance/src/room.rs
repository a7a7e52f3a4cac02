//! How far to shift for each target: the margin that shrinks to fit.

use drivable_area::Edge;
use path_core::Side;
use path_core::internal::overlap;

use crate::Verdict;
use crate::scene::{Obstacle, Pass, Scene};

impl Scene<'_> {
    /// Gives each target its [`Pass`], or the verdict that there is no room.
    pub(crate) fn find_room(&self, obstacles: &mut [Obstacle]) {
        for index in 0..obstacles.len() {
            if !obstacles[index].is_candidate {
                continue;
            }
            let mut target = obstacles[index].clone();
            target.pass = self.pass(&target, obstacles);
            // What stands in the middle of the lane may be passed on either side.
            let is_central = target.envelope.offset().abs()
                < self.params.target_filtering.threshold_distance_object_is_on_center;
            if target.pass.is_none() && is_central {
                let other = Obstacle { side: target.side.opposite(), ..target.clone() };
                target = self
                    .pass(&other, obstacles)
                    .map_or(target, |pass| Obstacle { pass: Some(pass), ..other });
            }
            target.verdict = if target.pass.is_some() || !target.verdict.is_target() {
                target.verdict
            } else {
                Verdict::NoRoom
            };
            obstacles[index] = target;
        }
    }

    /// The shifts away from an obstacle that keep the hard margin, and the full one.
    pub(crate) fn shifts(&self, obstacle: &Obstacle) -> (f64, f64) {
        let need = obstacle.hard + self.half_width(obstacle.side, &obstacle.hold)
            - obstacle.envelope.inner(obstacle.side);
        (need, need + self.params.target_object.of(obstacle.class).avoid_margin_lateral)
    }

    /// The largest shift away from a target that the road itself has room for.
    pub(crate) fn road_room(&self, target: &Obstacle) -> f64 {
        let (towards, lateral) = (target.side.opposite(), &self.params.avoidance.lateral);
        let edge = self.area.distance_to(Edge::Usable, towards, self.covered(&target.hold));
        let longest = if towards == Side::Left {
            lateral.max_left_shift_length
        } else {
            lateral.max_right_shift_length
        };
        (edge - lateral.road_shoulder_safety_margin - self.half_width(towards, &target.hold))
            .min(longest)
    }

    pub(crate) fn pass(&self, target: &Obstacle, all: &[Obstacle]) -> Option<Pass> {
        let (towards, covered) = (target.side.opposite(), self.covered(&target.hold));
        let facing = all.iter().filter(|other| {
            other.side == towards
                && other.id != target.id
                && overlap(&other.envelope.stations, &covered)
        });
        let most = facing.map(|other| -self.shifts(other).0).fold(self.road_room(target), f64::min);
        let (need, full) = self.shifts(target);
        (most >= need).then_some(Pass { need, want: full.min(most), most })
    }
}
