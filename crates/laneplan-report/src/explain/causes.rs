//! What holds at each moment of a drive, from the plan's reasons, trials and violations.

use laneplan::manoeuvre::Intent;
use laneplan::{Effect, LimitReason, Reason, StopReason, Subject};
use laneplan_sim::Witness;

use crate::explain::status::{Status, is_held};
use crate::explain::stop::{stop_cause, stops_for_goal};
use crate::explain::timeline::{Cause, Event, Kind, Timeline};
use crate::explain::trials::{Interruption, interruption, noun, objection, rejected_moves};
use crate::moment::Moment;
use crate::text::{in_km_per_hour, to_decimals};

/// An object within this many metres is passed closely.
const CLOSE: f64 = 2.5;
/// A vehicle that is this many m/s over a limit ahead has to slow down for it.
const TOO_FAST: f64 = 0.3;
/// From this many m/s, a vehicle has left the stop that it stood at.
const DRIVING_OFF: f64 = 1.0;
/// The limits that a vehicle cruises at.
const CRUISING: [LimitReason; 3] = [LimitReason::Road, LimitReason::TopSpeed, LimitReason::Shunt];

/// A move that has been aborted.
struct Abort {
    action: String,
    why: String,
    object: Option<String>,
}

/// Follows a drive, to say how each moment stands and to list its events.
#[derive(Default)]
pub(crate) struct Explainer {
    timeline: Timeline,
    leg: usize,
    /// It lasts until the vehicle is back in its lane.
    abort: Option<Abort>,
    is_held: bool,
    /// The key of the stop that it has stood at, until it drives off.
    stood_at: Option<String>,
}

impl Explainer {
    /// `witness` has seen `moment`.
    pub(crate) fn add(&mut self, moment: &Moment<'_>, witness: &Witness) -> Status {
        let reasons = moment.plan.reasons();
        let mut causes = incidents(moment, witness);
        causes.extend(alerts(moment));
        if moment.is_in_control {
            causes.extend(self.aborting(moment));
            causes.extend(stop(moment));
            causes.extend(reasons.iter().filter_map(|reason| slowing_or_move(reason, moment)));
            causes.extend(refused(moment));
        }
        let status = Status::of(moment, &causes);
        self.is_held = is_held(moment) && !moment.has_arrived;
        self.timeline.advance(moment.elapsed);
        if self.is_held {
            self.stood_at =
                causes.iter().find(|cause| cause.kind == Kind::Stop).map(|cause| cause.key.clone());
        } else if moment.state.speed > DRIVING_OFF
            && let Some(key) = self.stood_at.take()
        {
            self.timeline.end(Kind::Stop, key);
        }
        for cause in causes {
            self.timeline.add(cause);
        }
        status
    }

    /// Adds an event at the latest moment. Those of one kind in a row are one.
    pub(crate) fn note(&mut self, kind: Kind, text: &str) {
        self.timeline.add(Cause::new(kind, "", text));
    }

    /// The events in order, and the index of the worst.
    pub(crate) fn finish(self) -> (Vec<Event>, Option<usize>) {
        self.timeline.finish(self.is_held)
    }

    fn aborting(&mut self, moment: &Moment<'_>) -> Option<Cause> {
        let plan = moment.plan;
        let has_gone_back = plan.lane_change.leg < self.leg;
        self.leg = plan.lane_change.leg;
        let intent = plan.avoidance.moves.first().map(|first| first.intent);
        if !matches!(intent, Some(Intent::Abort | Intent::Evade)) {
            self.abort = None;
        }
        if let Some(Interruption { action, rejection }) = interruption(plan, has_gone_back)
            && (has_gone_back || self.abort.is_none())
        {
            let object = rejection.object().map(moment.name_of);
            self.abort = Some(Abort { action, why: objection(rejection, moment), object });
        }
        let Abort { action, why, object } = self.abort.as_ref()?;
        Some(Cause::new(Kind::GivenUp, action, format!("{action} ({why})")).about(object.clone()))
    }
}

/// Contacts, close passes, and leaving the road.
fn incidents(moment: &Moment<'_>, witness: &Witness) -> Vec<Cause> {
    let outcome = witness.outcome(false, None);
    let collisions = outcome.collision.iter().chain(&outcome.other_collisions);
    let fresh: Vec<&String> =
        collisions.filter(|one| one.time == moment.elapsed).map(|one| &one.object).collect();
    let mut causes = Vec::new();
    for truth in moment.truths {
        let name = &truth.name;
        if truth.gap <= 0.0 || fresh.contains(&name) {
            causes.push(
                Cause::new(Kind::Contact, name, format!("Collision with {name}"))
                    .about(Some(name.clone())),
            );
        } else if truth.gap < CLOSE {
            // To the centimetre, so that rounding does not move the event's moment.
            let gap = to_decimals(truth.gap, 2);
            let text = format!("Comes within {gap:.2} m of {name}");
            causes.push(
                Cause::new(Kind::Close, name, text).about(Some(name.clone())).of_strength(-gap),
            );
        }
    }
    if witness.is_off_road() {
        causes.push(Cause::new(Kind::OffRoad, "", "Off the road"));
    }
    causes
}

fn alerts(moment: &Moment<'_>) -> Vec<Cause> {
    let plan = moment.plan;
    let mut causes = Vec::new();
    if !moment.is_in_control {
        causes.push(Cause::new(Kind::Driver, "", "A person drives"));
    }
    if plan.takeover_request {
        causes.push(Cause::new(Kind::Takeover, "", "Asks the driver to take over"));
    }
    if let Some(error) = plan.input_errors.first() {
        causes.push(Cause::new(
            Kind::BadInput,
            "lenient",
            format!("Leaves out or repairs an input: {error}"),
        ));
    }
    for violation in &plan.violations {
        let object = violation.object.map(moment.name_of);
        let figures = object
            .clone()
            .unwrap_or_else(|| format!("{:.2}, limit {:.2}", violation.value, violation.limit));
        let text = format!(
            "The validator objects: {} ({figures}), in {:.1} s",
            violation.check, violation.time
        );
        let cause = Cause::new(Kind::Violation, format!("{:?} {object:?}", violation.check), text);
        causes.push(cause.about(object).of_strength(-violation.time));
    }
    causes
}

fn stop(moment: &Moment<'_>) -> Option<Cause> {
    let reason = moment.plan.stop_reason()?;
    if stops_for_goal(moment)
        || matches!(reason.effect, Effect::Stop(StopReason::Horizon | StopReason::Cusp))
    {
        return None;
    }
    let object = reason.subject.and_then(Subject::object).map(moment.name_of);
    let element = reason.subject.and_then(Subject::element);
    // A stream of traffic is one cause, and so is an object, whichever stage stops for it.
    let effect = if reason.effect == Effect::Stop(StopReason::AvoidanceWait) {
        Effect::Stop(StopReason::Obstacle)
    } else {
        reason.effect
    };
    let key = format!("{effect:?} {element:?}");
    let what = stop_cause(moment)?;
    let cause = if is_held(moment) {
        Cause::new(Kind::Stop, key, format!("Stands for {what}")).of_strength(1.0)
    } else {
        Cause::new(Kind::Stop, key, format!("Plans to stop for {what}"))
    };
    Some(cause.about(object))
}

fn slowing_or_move(reason: &Reason, moment: &Moment<'_>) -> Option<Cause> {
    let object = reason.subject.and_then(Subject::object).map(moment.name_of);
    let is_in_force = reason.station <= moment.plan.station;
    let cause = match (reason.effect, reason.speed) {
        (Effect::Move(intent), _) if is_in_force => {
            let part =
                if intent == Intent::Pass && object.is_none() { "the return from " } else { "" };
            let of = object.as_ref().map(|name| format!(" ({name})")).unwrap_or_default();
            Cause::new(
                Kind::Move,
                format!("{intent:?}"),
                format!("Begins {part}{}{of}", noun(intent)),
            )
        }
        (Effect::Limit(why), Some(speed))
            if speed < moment.state.speed - TOO_FAST
                || (is_in_force
                    && !CRUISING.contains(&why)
                    && speed < moment.state.speed + TOO_FAST) =>
        {
            let key = format!("{why:?} {object:?} {:?}", reason.subject.and_then(Subject::element));
            let shown = in_km_per_hour(speed);
            let text = format!("Slows to {shown} km/h for {}", reason.cause(moment.name_of));
            Cause::new(Kind::Slowing, key, text).of_strength(-shown)
        }
        _ => return None,
    };
    Some(cause.about(object))
}

fn refused(moment: &Moment<'_>) -> impl Iterator<Item = Cause> {
    rejected_moves(moment.plan).map(|(intent, rejection)| {
        let object = rejection.object().map(moment.name_of);
        let text = format!("Refuses {} ({})", noun(intent), objection(rejection, moment));
        Cause::new(Kind::Refused, format!("{intent:?}"), text).about(object)
    })
}
