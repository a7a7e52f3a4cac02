//! Right of way: who is trusted to give way, and who may set off or speed up.

use path_core::{
    Constraints, Hysteresis, LimitReason, Object, ObjectClass, ObjectId, SpeedLimit, Travel,
};
use speed_profile::Forecast;

use crate::cycle::Cycle;
use crate::input::{Colour, Error};
use crate::rules::lights::Lights;
use crate::survey::approach::{Approach, Coming};
use crate::survey::precedence::Precedence;

/// A lane that merges is a conflict for this many metres. Beyond them its traffic follows.
const LONGEST_CONFLICT: f64 = 8.0;
/// Seconds until a driver reacts to a vehicle that enters its lane.
const REACTION_TIME: f64 = 1.0;

/// The objects that are before the line of an approach which has to give way, and on none that does not.
pub(crate) fn giving_way<'a>(
    cycle: &'a Cycle<'a>,
    lights: &'a Lights,
    approaches: &'a [Approach],
) -> impl Iterator<Item = ObjectId> + 'a {
    let gives_way =
        move |approach: &Approach| precedence(cycle, lights, approach) == Precedence::Ours;
    let has_to = move |object: &&Object| {
        let mut own = approaches.iter().filter(|approach| approach.holds(object)).peekable();
        own.peek().is_some()
            && own.all(|approach| gives_way(approach) && !approach.is_past_line(object))
    };
    drivers(cycle)
        .filter(|object| !object.predictions.is_empty() || !object.is_stationary())
        .filter(has_to)
        .map(|object| object.id)
}

/// Who goes first with the lights as they are: `Ours`, `Theirs` or `Neither`.
fn precedence(cycle: &Cycle<'_>, lights: &Lights, approach: &Approach) -> Precedence {
    let is_obeyed = |id| lights.is_obeyed(cycle, id);
    if let Some((light, fallback)) = approach.fallback
        && !is_obeyed(light)
    {
        return fallback;
    }
    match approach.precedence {
        Precedence::OursByLight(id) if is_obeyed(id) => Precedence::Ours,
        Precedence::OursByLight(_) => Precedence::Neither,
        Precedence::TheirsUntilRed(id, turn)
            if is_obeyed(id) && lights.colour(cycle, id, turn) == Some(Colour::Red) =>
        {
            Precedence::Ours
        }
        Precedence::TheirsUntilRed(..) => Precedence::Theirs,
        fixed => fixed,
    }
}

fn drivers<'a>(cycle: &Cycle<'a>) -> impl Iterator<Item = &'a Object> + use<'a> {
    cycle.input.objects.iter().filter(|object| object.class != ObjectClass::Pedestrian)
}

/// The limit that keeps the vehicle able to wait at `entry` until it is near, if it crosses a road that has priority.
pub(crate) fn approach_limit(
    cycle: &Cycle<'_>,
    approaches: &[Approach],
    entry: f64,
) -> Option<SpeedLimit> {
    let is_major = |approach: &Approach| {
        approach.precedence == Precedence::Theirs && approach.bearing == Travel::Across
    };
    let distance = cycle.params.give_way_distance;
    let speed = cycle.pace.firm().speed_to_stop_in(distance);
    approaches
        .iter()
        .any(is_major)
        .then(|| SpeedLimit::new(entry - distance..entry, speed).because(LimitReason::Junction))
}

/// The junctions that the vehicle waits at for one who might set off or speed up.
#[derive(Debug, Clone, Default)]
pub(crate) struct Junctions {
    /// By the metre of the line.
    waiting: Hysteresis<i64, Wait>,
}

#[derive(Debug, Clone, Copy)]
struct Wait {
    /// Since when the vehicle has been free to go but for that.
    since: f64,
    /// Whether it still stops there, or has run out of patience.
    has_stop: bool,
}

impl Junctions {
    pub(crate) fn begin_cycle(&mut self) {
        self.waiting.end_cycle();
    }

    /// Whom to wait for at `line`, given the constraints before it.
    pub(crate) fn waits_for(
        &mut self,
        cycle: &Cycle<'_>,
        lights: &Lights,
        approaches: &[Approach],
        line: f64,
        before: &Constraints,
    ) -> Result<Option<ObjectId>, Error> {
        let key = line as i64;
        let last = self.waiting.last(&key).next().copied();
        let was_stopping = last.is_some_and(|wait| wait.has_stop);
        let braking = if was_stopping { cycle.pace.emergency() } else { cycle.pace.firm() };
        let is_setting_off = was_stopping || cycle.input.state.is_standing();
        // One who has come to stand beyond the line waits there, unless that is in a lane with priority.
        let is_short_of = |approach: &Approach| {
            precedence(cycle, lights, approach) == Precedence::Ours
                || cycle.can_stop(braking, approach.conflict.start)
        };
        let can_wait =
            cycle.can_stop(braking, line) || (is_setting_off && approaches.iter().all(is_short_of));
        if !can_wait || cycle.distance_to(line) > cycle.pace.look_ahead(cycle.now.speed) {
            return Ok(None);
        }
        let mut rivals = Vec::new();
        for approach in approaches {
            let has_priority = precedence(cycle, lights, approach) == Precedence::Theirs;
            // One who is left in the junction when the lights change clears it first.
            let may_clear =
                is_setting_off && matches!(approach.precedence, Precedence::OursByLight(_));
            for object in drivers(cycle).filter(|object| !object.hazard_lights) {
                if has_priority || (may_clear && approach.is_past_line(object)) {
                    let coming = approach.coming(cycle.map, object);
                    rivals.extend(coming.map(|coming| Rival { approach, object, coming }));
                }
            }
        }
        let Some(until) = rivals.iter().map(|rival| rival.cleared_at(cycle)).reduce(f64::max)
        else {
            return Ok(None);
        };
        let forecast = cycle.passing(until, before)?;
        rivals.retain(|rival| rival.could_conflict(cycle, &forecast));
        if rivals.is_empty() {
            return Ok(None);
        }
        let time = cycle.input.time;
        let is_at_line =
            cycle.distance_to(line) < cycle.params.stop_margin + cycle.pace.vehicle().front();
        let since = if is_at_line { last.map_or(time, |wait| wait.since) } else { time };
        let is_patient = time - since < cycle.params.priority_patience;
        let first = rivals.iter().find(|rival| is_patient || !rival.object.is_stationary());
        self.waiting.keep(key, Wait { since, has_stop: first.is_some() });
        Ok(first.map(|rival| rival.object.id))
    }
}

/// One who has priority, on its way to a conflict with the route.
struct Rival<'a> {
    approach: &'a Approach,
    object: &'a Object,
    coming: Coming,
}

impl Rival<'_> {
    /// The rear axle's station once the body has left the conflict.
    fn cleared_at(&self, cycle: &Cycle<'_>) -> f64 {
        let conflict = &self.approach.conflict;
        conflict.end.min(conflict.start + LONGEST_CONFLICT) + cycle.pace.vehicle().rear()
    }

    /// Whether speeding up would bring it to the conflict before the vehicle has left, with no room
    /// to brake in comfort. One who is expected there anyway is the speed profile's business.
    fn could_conflict(&self, cycle: &Cycle<'_>, forecast: &Forecast) -> bool {
        let entry = self.approach.conflict.start - cycle.pace.vehicle().front();
        let Some(enters) = forecast.at_station(entry) else { return false };
        let Some(leaves) = forecast.at_station(self.cleared_at(cycle)) else { return false };
        // Where it merges, it only has to stay behind the vehicle's tail, and at the vehicle's speed.
        let mut distance = self.coming.distance;
        let mut speed_to_keep = 0.0;
        if self.approach.merges {
            distance += leaves.station - cycle.pace.vehicle().rear() - self.approach.conflict.start;
            speed_to_keep = leaves.speed;
        }
        let is_expected = self.object.courses().any(|course| {
            let (position, _) = course.roughly_at(leaves.time);
            (position - self.object.pose.position()).norm() > self.coming.distance
        });
        let (covered, speed) = self.at_most(cycle, enters.time + REACTION_TIME);
        let easing = (speed.powi(2) - speed_to_keep.powi(2))
            / (2.0 * cycle.pace.params().others_deceleration);
        let can_ease_off = covered + easing.max(0.0) < distance;
        !is_expected && !can_ease_off && self.at_most(cycle, leaves.time).0 > distance
    }

    /// The metres that it has covered after `time` if it speeds up to the limit, and its speed then.
    fn at_most(&self, cycle: &Cycle<'_>, time: f64) -> (f64, f64) {
        let acceleration = cycle.params.priority_acceleration;
        let Coming { speed, top_speed, .. } = self.coming;
        let reached = top_speed.min(speed + acceleration * time);
        (reached * time - (reached - speed).powi(2) / (2.0 * acceleration), reached)
    }
}
