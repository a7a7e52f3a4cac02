//! The rules that cancel a move which has not begun, or on which the vehicle stands.

use manoeuvre::{AT_LINE, Commitment, Fit, Intent, Move, Obstacle, Scene, Tier};
use path_core::overlap;
use speed_profile::AT_PLACE;

use crate::decision::cycle::Cycle;
use crate::decision::wait::last_chance;
use crate::proposal::rows::is_missed;

/// A manoeuvre outlives its targets by this many seconds: once given up, it may be too late for it.
const GONE_TIME: f64 = 1.5;

/// Since when a move has had no target.
#[derive(Debug, Clone, Default)]
pub(crate) struct Cancellation {
    needless_since: Option<f64>,
}

impl Cancellation {
    /// `commitment` without the first move that is cancelled and those after it, and with no stops.
    /// On `commitment`, the vehicle `waits_at` a station for a target that it does not pass.
    pub(crate) fn apply(
        &mut self,
        cycle: &Cycle<'_>,
        commitment: &Commitment,
        waits_at: Option<f64>,
    ) -> Commitment {
        let scene = cycle.scene;
        let needless_since = self.needless_since.take();
        let mut is_gone = |target: Option<&Obstacle>| {
            if target.is_some() {
                return false;
            }
            let since = *self.needless_since.get_or_insert(needless_since.unwrap_or(cycle.time));
            cycle.params.enable_update_path_when_object_is_gone && cycle.time - since >= GONE_TIME
        };
        let target_of = |run: &Move| {
            scene.obstacles().iter().find(|o| o.is_target() && overlap(&o.hold, &run.stations))
        };
        // The vehicle would wait where such a move leaves the lane, far from what holds it up.
        let leads_to_wait = |run: &Move| {
            waits_at.is_some_and(|at| {
                run.stations.contains(&at) && commitment.back_in_lane(at).is_some()
            })
        };
        let begun = commitment.under_way(scene);
        if let Some(run) = &begun
            && run.intent == Intent::Pass
            && scene.is_standing()
            && commitment.lines()[run.lines.end - 1].start() > scene.station()
            && (is_gone(target_of(run)) || (is_in_lane(scene) && leads_to_wait(run)))
            && let Some(back) = commitment.aborts(scene).into_iter().next()
        {
            return back;
        }
        let unbegun = commitment.moves(scene.station()).skip(usize::from(begun.is_some()));
        for run in unbegun.filter(|run| !run.intent.joins_lane()) {
            let target = target_of(&run);
            let is_gone = run.intent != Intent::PullOver && is_gone(target);
            // Beyond the last chance of starting again, it goes on for as long as it is admissible.
            let can_start_again =
                target.is_none_or(|o| scene.earliest_stop() < last_chance(scene, o));
            if is_gone
                || (can_start_again && (is_invalid(cycle, commitment, &run) || leads_to_wait(&run)))
            {
                return commitment.truncated(run.lines.start);
            }
        }
        commitment.without_stops()
    }
}

/// Whether it runs into a stop, or fails the final check even with a squeeze's gaps.
fn is_invalid(cycle: &Cycle<'_>, commitment: &Commitment, run: &Move) -> bool {
    let scene = cycle.scene.at_tier(Tier::Tight);
    let is_passed = |o: &Obstacle| {
        !o.is_bystander() && !o.is_moving() && !is_missed(cycle.scene, commitment, o)
    };
    let stations = run.stations.start.max(scene.station())..run.stations.end;
    (run.intent != Intent::PullOver && cycle.deadline + AT_PLACE < run.stations.end)
        || !Fit::new(&scene, run.intent, stations).passing(&is_passed).keeps_clear(commitment)
}

fn is_in_lane(scene: &Scene<'_>) -> bool {
    scene.over_line(scene.station(), scene.lateral().offset) <= AT_LINE
}
