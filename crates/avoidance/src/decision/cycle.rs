//! One cycle's surroundings.

use drivable_area::Edge;
use manoeuvre::{Commitment, Consent, Obstacle, Passage, Scene, Tier};

use crate::params::Params;

#[derive(Clone, Copy)]
pub(crate) struct Cycle<'a> {
    pub scene: &'a Scene<'a>,
    pub params: &'a Params,
    pub time: f64,
    /// Where a move has to have ended.
    pub deadline: f64,
    pub consent: Consent,
    pub sensor_range: Option<f64>,
}

impl<'a> Cycle<'a> {
    /// The standing targets, in order.
    pub(crate) fn standing_targets(&self) -> impl Iterator<Item = &'a Obstacle> + use<'a> {
        self.scene.obstacles().iter().filter(|o| o.is_target() && !o.is_moving())
    }

    /// Whether passing `target` takes the body into an oncoming lane.
    pub(crate) fn takes_oncoming_lane(&self, target: &Obstacle) -> bool {
        let vehicle = self.scene.pace().vehicle();
        let side = target.side.opposite();
        let edge = |edge: Edge| self.scene.area().distance_to(edge, side, target.hold.clone());
        edge(Edge::AllLanes) > edge(Edge::SameDirection) + vehicle.width()
            && target
                .pass
                .is_some_and(|pass| pass.want + vehicle.extent(side) > edge(Edge::SameDirection))
    }

    /// Whether a move is wanted for `target`, and not merely for the soft margin.
    pub(crate) fn needs_move(&self, commitment: &Commitment, target: &Obstacle) -> bool {
        target.pass.is_some_and(|pass| pass.need > 0.0) && self.wants_move(commitment, target)
    }

    /// Whether a move that is better than that of `commitment` is wanted for `target`.
    pub(crate) fn wants_move(&self, commitment: &Commitment, target: &Obstacle) -> bool {
        let scene = self.scene;
        let Some(pass) = target.pass else { return false };
        match commitment.passage(scene, target) {
            Passage::Blocked => true,
            Passage::Squeezed(tier) => tier == Tier::Nominal && !pass.is_squeeze,
            Passage::Incidental => {
                pass.need > 0.0
                    || pass.want >= scene.rules().shape.lateral.lateral_execution_threshold
            }
            _ => false,
        }
    }
}
