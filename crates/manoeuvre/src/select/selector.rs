//! Choosing among candidates.

use path_core::{Stop, StopReason};

use crate::commit::commitment::{Commitment, Intent};
use crate::evaluate::{CLEAR, Encounter, Evaluation, GAIN, evaluate};
use crate::params::Approval;
use crate::select::candidate::{Candidate, Choice};
use crate::select::consent::{Consent, MoveId};
use crate::select::trial::{Rejection, Trial};
use crate::tier::Tier;

/// The most candidates that one selection evaluates, but for those that brake.
const MOST_CANDIDATES: usize = 40;
/// A contact that is more seconds away than this is no reason for a full stop.
const IMMINENT: f64 = 6.0;

/// Chooses one candidate a cycle, and keeps what it has tried. Once it has found one unsafe, it asks
/// for wider margins until one is safe; a new selector has forgotten that.
///
/// The [crate's page](crate) has an example.
#[derive(Debug, Clone, Default)]
pub struct Selector {
    trials: Vec<Trial>,
}

/// An evaluated candidate, kept in case none is admissible.
struct Fallback<'a> {
    candidate: Candidate<'a>,
    evaluation: Evaluation,
    clearance: f64,
    /// Whether it has its approval, and starts no move that must not start.
    is_permitted: bool,
    /// Its index among the trials.
    index: usize,
}

impl Selector {
    /// The first admissible one of `candidates`, for a vehicle that has committed to `current`. They
    /// are in order of priority, and are made and evaluated only as far as needed. One that could not
    /// be laid out is given as its trial.
    ///
    /// If none is admissible, it is the contact-free one with most clearance, and with no such one the
    /// vehicle brakes fully. One that lacks its approval, or fails the safety check, wins only where all
    /// others drive into something. `None` if none is admissible, and each that could be evaluated is
    /// a move that the vehicle can do without.
    pub fn select<'a>(
        &mut self,
        current: &Commitment,
        consent: Consent,
        candidates: impl IntoIterator<Item = Result<Candidate<'a>, Trial>>,
    ) -> Option<Candidate<'a>> {
        let is_yielding =
            self.trials.iter().any(|trial| matches!(trial.rejection, Some(Rejection::Unsafe(_))));
        self.trials.clear();
        let mut fallbacks: Vec<Fallback<'a>> = Vec::new();
        for candidate in candidates {
            let candidate = match candidate {
                Ok(candidate) => candidate,
                Err(trial) => {
                    self.trials.push(trial);
                    continue;
                }
            };
            if consent == Consent::Withheld && candidate.choice.is_optional() {
                self.trials.push(candidate.trial(Some(Rejection::NotApproved { object: None })));
                continue;
            }
            // Hard braking, and a margin that is merely short, are no reason for a last resort.
            if candidate.choice.is_last_resort()
                && fallbacks.iter().any(|fallback| fallback.is_tolerable(current))
            {
                break;
            }
            if fallbacks.len() >= MOST_CANDIDATES && candidate.choice != Choice::Brake {
                self.trials.push(candidate.trial(Some(Rejection::NotEvaluated)));
                continue;
            }
            let is_waiting =
                is_yielding && (candidate.choice.is_optional() || !current.stops().is_empty());
            match self.try_out(candidate, current, consent, is_waiting) {
                Some(tried) if self.trials[tried.index].is_chosen => return Some(tried.candidate),
                tried => fallbacks.extend(tried),
            }
        }
        let mut short_of_evading = fallbacks
            .iter()
            .filter(|fallback| fallback.is_permitted && fallback.candidate.choice != Choice::Evade);
        let all_collide = short_of_evading.all(|fallback| fallback.clearance <= 0.0);
        let going_on = fallbacks.iter().find(|fallback| fallback.is_going_on());
        if all_collide
            && let Some(going_on) = going_on
            && going_on.contacts().any(|contact| contact.time < IMMINENT)
        {
            let full_stop = going_on.candidate.clone().braking_fully();
            fallbacks.extend(self.try_out(full_stop, current, consent, false));
        }
        let fallback = least_bad(fallbacks, current)?;
        self.trials[fallback.index].is_chosen = true;
        Some(fallback.with_full_braking_if_needed())
    }

    /// Evaluates `candidate` and keeps its trial. `None` if the scene is malformed.
    fn try_out<'a>(
        &mut self,
        mut candidate: Candidate<'a>,
        current: &Commitment,
        consent: Consent,
        is_waiting: bool,
    ) -> Option<Fallback<'a>> {
        let evaluation = if candidate.is_plain() {
            Ok(Evaluation::default())
        } else {
            evaluate(&candidate, is_waiting)
        };
        let Ok(evaluation) = evaluation else {
            self.trials.push(candidate.trial(Some(Rejection::NotEvaluated)));
            return None;
        };
        let mut unapproved = candidate.unapproved(current);
        if unapproved.is_some_and(|(id, _)| consent.approves(id)) {
            candidate.approve(current);
            unapproved = None;
        }
        let is_under_way = candidate.is_under_way(current);
        let objection = candidate.rejection(&evaluation, is_under_way);
        let rejection =
            objection.or(unapproved.map(|(_, object)| Rejection::NotApproved { object }));
        let must_not_start = candidate.choice.is_optional()
            && !is_under_way
            && matches!(
                rejection,
                Some(
                    Rejection::Unsafe(_)
                        | Rejection::BlocksJunction
                        | Rejection::StandsInOncomingLane { .. }
                )
            );
        let mut trial = candidate.trial(rejection);
        if objection.is_none() {
            trial.awaits_approval = unapproved.map(|(id, _)| id);
        }
        self.trials.push(trial);
        Some(Fallback {
            clearance: candidate.clearance(&evaluation),
            candidate,
            evaluation,
            is_permitted: unapproved.is_none() && !must_not_start,
            index: self.trials.len() - 1,
        })
    }

    /// Whether to start a move that no shift lines describe, such as one in reverse. Its stage has
    /// measured it, and gives its `objection`. `identity` tells it from others with that intent.
    pub fn admit(
        &mut self,
        intent: Intent,
        identity: u64,
        objection: Option<Rejection>,
        approval: Approval,
        consent: Consent,
    ) -> bool {
        let id = MoveId::of([intent as u64, identity]);
        let is_approved =
            consent != Consent::Withheld && (approval != Approval::Manual || consent.approves(id));
        let rejection =
            objection.or((!is_approved).then_some(Rejection::NotApproved { object: None }));
        self.trials = vec![Trial {
            choice: Choice::Start,
            intent: Some(intent),
            tier: Tier::Nominal,
            rejection,
            is_chosen: rejection.is_none(),
            awaits_approval: (objection.is_none() && !is_approved).then_some(id),
        }];
        rejection.is_none()
    }

    /// What the last selection tried, in order.
    pub fn trials(&self) -> &[Trial] {
        &self.trials
    }
}

/// The one with most clearance. What is not permitted counts only if all else ends in a collision.
fn least_bad<'a>(mut fallbacks: Vec<Fallback<'a>>, current: &Commitment) -> Option<Fallback<'a>> {
    if fallbacks.iter().all(|fallback| fallback.candidate.choice.is_optional()) {
        return None;
    }
    if fallbacks.iter().any(|fallback| fallback.is_permitted && !fallback.collides_while_driving())
    {
        fallbacks.retain(|fallback| fallback.is_permitted);
    }
    // Standing less far out of the lane is not worth an emergency stop, unless someone comes close.
    if fallbacks.iter().any(Fallback::is_uneventful) {
        fallbacks.retain(|fallback| !fallback.candidate.brakes_hard(&fallback.evaluation));
    }
    fallbacks.sort_by_key(|fallback| {
        let choice = fallback.candidate.choice;
        (!fallback.candidate.is_same_motion(current), choice.is_optional(), choice == Choice::Evade)
    });
    fallbacks.into_iter().reduce(|best, other| {
        let gain = if best.clearance > 0.0 { GAIN } else { 0.0 };
        if other.clearance > best.clearance + gain { other } else { best }
    })
}

impl<'a> Fallback<'a> {
    fn is_tolerable(&self, current: &Commitment) -> bool {
        self.clearance >= CLEAR && self.is_permitted && self.candidate.is_under_way(current)
    }

    /// Whether it comes close to nothing, passes the safety check, brakes within the limits, and can go
    /// on afterwards.
    fn is_uneventful(&self) -> bool {
        let Self { candidate, evaluation, .. } = self;
        evaluation.standing.or(evaluation.moving).or(evaluation.threat).is_none()
            && !candidate.brakes_hard(evaluation)
            && !candidate.is_dead_end(evaluation)
    }

    fn collides_while_driving(&self) -> bool {
        self.contacts().any(|contact| contact.is_approached)
    }

    fn contacts(&self) -> impl Iterator<Item = &Encounter> {
        let encounters = self.evaluation.standing.iter().chain(&self.evaluation.moving);
        encounters.filter(|found| found.gap <= 0.0)
    }

    fn is_going_on(&self) -> bool {
        let Candidate { scene, commitment, choice, .. } = &self.candidate;
        *choice == Choice::Continue && commitment.under_way(scene).is_some()
    }

    /// In its lane, the speed planner sees to that on the path that is really driven.
    fn with_full_braking_if_needed(self) -> Candidate<'a> {
        let scene = self.candidate.scene;
        if !self.collides_while_driving()
            || self.candidate.commitment.moves(scene.now.station).next().is_none()
        {
            return self.candidate;
        }
        self.candidate.braking_fully()
    }
}

impl Candidate<'_> {
    fn braking_fully(self) -> Self {
        let station = self.scene.slowed_by(self.scene.pace.emergency(), 0.0);
        let commitment = self.commitment.stopping_at(Stop::new(station, StopReason::Obstacle));
        Self { choice: Choice::Brake, commitment, ..self }
    }

    /// Whether it only follows the lane, and can stop for all that stands in it. There is then nothing to measure.
    fn is_plain(&self) -> bool {
        let scene = self.scene;
        let hardest = scene.slowed_by(scene.pace.emergency(), 0.0);
        self.commitment.end_from(scene.now.station) <= scene.now.station
            && self.commitment.last_offset() == 0.0
            && self.last_chance.is_none()
            && !scene.obstacles.iter().any(|o| {
                o.is_target()
                    && !o.is_moving()
                    && o.hold.start < hardest
                    && o.hold.end > scene.now.station
                    && o.blocks_lane(scene)
                    && !scene.is_standing()
            })
    }

    /// Whether the vehicle is out of its place already, on its present move or on this one.
    fn is_under_way(&self, current: &Commitment) -> bool {
        if self.choice == Choice::Start {
            false
        } else {
            current.under_way(self.scene).is_some() || self.choice.is_recovery()
        }
    }

    fn is_same_motion(&self, current: &Commitment) -> bool {
        self.commitment.lines() == current.lines()
            && self.commitment.stops().len() == current.stops().len()
    }

    fn approve(&mut self, current: &Commitment) {
        let targets: Vec<_> = self.unapproved_targets(current).cloned().collect();
        for target in &targets {
            self.commitment.approve(target);
        }
    }

    fn trial(&self, rejection: Option<Rejection>) -> Trial {
        let moves = || self.commitment.moves(self.scene.now.station);
        Trial {
            choice: self.choice,
            intent: moves().next().map(|run| run.intent),
            tier: moves().map(|run| run.tier).max().unwrap_or(Tier::Nominal),
            rejection,
            is_chosen: rejection.is_none(),
            awaits_approval: None,
        }
    }
}
