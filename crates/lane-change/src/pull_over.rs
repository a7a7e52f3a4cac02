//! Pulling over to a goal at the kerb.

use manoeuvre::{
    Candidate, Choice, Commitment, Fit, Intent, Misfit, Rejection, Scene, Tier, Trial,
};
use path_core::{Stop, StopReason, overlap};

use crate::cycle::{Cycle, Memory};
use crate::input::Error;
use crate::output::{Output, State};
use crate::stretches::{WAITING_ROOM, room_for};

/// The vehicle is level at the kerb this many metres before the goal.
const LEVEL_BEFORE_GOAL: f64 = 0.5;

impl Cycle<'_> {
    /// Starts the move once it is due and admissible, and until then has a stop from which it fits.
    pub(crate) fn pull_over(&self, memory: &mut Memory, output: &mut Output) -> Result<(), Error> {
        let scene = self.scene(memory.leg)?;
        let current = self.input.commitment;
        let route = scene.area().route();
        let room = WAITING_ROOM * room_for(&scene, route.goal_offset());
        if current.ends_at_goal(&scene) {
            output.state = State::Changing;
            return Ok(());
        }
        if route.goal() - scene.station() > 2.0 * room + scene.pace().look_ahead(scene.speed()) {
            return Ok(());
        }
        let obstacles = self.obstacles(&scene);
        let scene = scene.with_obstacles(&obstacles);
        let candidate = match fit(&scene, current) {
            Ok(way) => Ok(Candidate::new(&scene, Choice::Start, way)
                .checked_from(current.end_from(scene.station()).min(scene.earliest_change()))),
            Err(rejection) => Err(Trial::failed(Choice::Start, Intent::PullOver, rejection)),
        };
        output.handover = memory
            .selector
            .select(current, self.input.whole_consent(), [candidate])
            .map(|chosen| chosen.commitment);
        output.trials = memory.selector.trials().to_vec();
        output.state = State::Changing;
        if output.handover.is_none() {
            output.explain(memory.selector.trials());
            output.constraints.add_stop(
                Stop::new(route.goal() - room, StopReason::LaneChangeWait).comfort_only(),
            )?;
        }
        Ok(())
    }
}

/// `current`, and then the move to the goal. A standing vehicle may also start from its real pose.
fn fit(scene: &Scene<'_>, current: &Commitment) -> Result<Commitment, Rejection> {
    let route = scene.area().route();
    let stations = current.end_from(scene.earliest_start())..route.goal() - LEVEL_BEFORE_GOAL;
    let is_free = current.last_offset() == 0.0 && current.stops().is_empty();
    let at_tier = |scene: &Scene<'_>, tier: Tier| {
        let scene = scene.at_tier(tier);
        let fit = Fit::new(&scene, Intent::PullOver, stations.clone());
        let mut way = if is_free { fit.shift(current, route.goal_offset()) } else { None };
        if way.is_none() && scene.is_standing() {
            way = fit.shift_from_pose(current, route.goal_offset());
        }
        way
    };
    if let Some(way) = at_tier(scene, Tier::Nominal).or_else(|| at_tier(scene, Tier::Tight)) {
        return Ok(way);
    }
    let obstacle = scene.obstacles().iter().find(|o| overlap(&o.hold, &stations));
    match obstacle {
        Some(obstacle) if at_tier(&scene.with_obstacles(&[]), Tier::Tight).is_some() => {
            Err(Rejection::Blocked(obstacle.id))
        }
        _ => Err(Rejection::DoesNotFit(Misfit::TooLate)),
    }
}
