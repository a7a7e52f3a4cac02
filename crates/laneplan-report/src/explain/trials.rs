//! What the selector has tried.

use laneplan::Plan;
use laneplan::manoeuvre::{Choice, Intent, Rejection, Tier, Trial};

use crate::moment::Moment;

/// What choosing the candidate would mean, such as "Start a pass, tight".
pub(crate) fn describe(trial: &Trial) -> String {
    let action = match (trial.choice, trial.intent) {
        (Choice::Extend, _) => "Add a move".into(),
        (Choice::Start, Some(intent)) => format!("Start {}", noun(intent)),
        (Choice::Continue, Some(intent)) => format!("Go on with {}", noun(intent)),
        (Choice::Wait, Some(intent)) => format!("Pause in {}", noun(intent)),
        (Choice::Wait, None) => "Wait in the lane".into(),
        (Choice::Abort, _) => "Cut the move short".into(),
        (Choice::Brake, _) => "Brake on the way".into(),
        (Choice::Evade, _) => "Evade".into(),
        _ => String::from("Follow the lane"),
    };
    match trial.tier {
        Tier::Nominal => action,
        tier => format!("{action}, {}", format!("{tier:?}").to_lowercase()),
    }
}

pub(super) fn noun(intent: Intent) -> String {
    match intent {
        Intent::MoveOver => format!("a move aside for {intent}"),
        Intent::Abort => "a move into its lane".into(),
        _ => intent.to_string(),
    }
}

/// The rejection with its object, such as "car-1: gap 0.4 m, needs 0.7 m, in 2.0 s".
pub(crate) fn objection(rejection: Rejection, moment: &Moment<'_>) -> String {
    match rejection.object() {
        Some(id) => format!("{}: {rejection}", (moment.name_of)(id)),
        None => rejection.to_string(),
    }
}

/// For each stage that wants a move and starts none: the move, and the rejection that says most.
pub(super) fn rejected_moves(plan: &Plan) -> impl Iterator<Item = (Intent, Rejection)> {
    let mut stages = Vec::new();
    if plan.reversing.intent.is_none() {
        stages.extend([&plan.lane_change.trials, &plan.avoidance.trials]);
    }
    stages.push(&plan.reversing.trials);
    stages.into_iter().filter_map(|trials| rejected_move(trials))
}

fn rejected_move(trials: &[Trial]) -> Option<(Intent, Rejection)> {
    let wanted =
        trials.iter().filter(|trial| matches!(trial.choice, Choice::Start | Choice::Extend));
    if wanted.clone().any(|trial| trial.is_chosen) {
        return None;
    }
    let rejected = wanted.filter_map(|trial| trial.intent.zip(trial.rejection));
    rejected.min_by_key(|(_, rejection)| {
        (!matches!(rejection, Rejection::NotApproved { .. }), rejection.object().is_none())
    })
}

/// A move that the selector does not go on with as it was planned.
pub(super) struct Interruption {
    /// What happens to it, such as "Gives up a pass".
    pub action: String,
    pub rejection: Rejection,
}

impl Interruption {
    fn new(verb: &str, intent: Intent, rejection: Rejection) -> Self {
        Self { action: format!("{verb} {}", noun(intent)), rejection }
    }
}

/// `has_gone_back` says that the plan is on an earlier leg than the last one was.
pub(super) fn interruption(plan: &Plan, has_gone_back: bool) -> Option<Interruption> {
    if let Some((intent, rejection, _)) = rejected_continuation(&plan.lane_change.trials) {
        let verb = if has_gone_back { "Gives up" } else { "Hurries" };
        return Some(Interruption::new(verb, intent, rejection));
    }
    let (intent, rejection, chosen) = rejected_continuation(&plan.avoidance.trials)?;
    let verb = match chosen.choice {
        Choice::Wait if chosen.intent.is_some() => "Pauses in",
        Choice::Wait => "Cancels",
        Choice::Abort if chosen.intent == Some(intent) => "Hurries",
        Choice::Brake => "Brakes in",
        _ => "Gives up",
    };
    Some(Interruption::new(verb, intent, rejection))
}

/// The move that was to go on, why it does not, and what was chosen in its place.
fn rejected_continuation(trials: &[Trial]) -> Option<(Intent, Rejection, &Trial)> {
    let chosen = trials.iter().find(|trial| trial.is_chosen && trial.choice.gives_up())?;
    let planned = trials.iter().find(|trial| trial.choice == Choice::Continue)?;
    Some((planned.intent?, planned.rejection?, chosen))
}
