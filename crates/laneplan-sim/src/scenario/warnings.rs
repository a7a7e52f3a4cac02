//! What a scenario may say, but probably does not mean.

use std::f64::consts::TAU;

use crate::{Actor, Scenario};

/// A full turn in radians, with room for one that has been rounded up.
const FULL_TURN: f64 = TAU + 0.01;

impl Scenario {
    /// What is valid, but probably not meant.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        warnings.extend(in_degrees("start", self.start.yaw));
        warnings.extend(in_degrees("goal", self.goal.yaw));
        for goal in &self.new_goals {
            warnings.extend(in_degrees("new_goals", goal.yaw));
        }
        for actor in &self.objects {
            warnings.extend(of_actor(actor));
        }
        for (request, number) in self.requests.iter().zip(1..) {
            warnings.extend(backwards(&format!("request {number}"), request.from, request.until));
        }
        for spell in &self.safety_driver {
            warnings.extend(backwards("safety_driver", Some(spell.from), Some(spell.until)));
        }
        warnings
    }
}

fn of_actor(actor: &Actor) -> impl Iterator<Item = String> {
    let place = format!("object `{:.40}`", actor.id);
    let yaws: Vec<f64> = actor.track.iter().map(|&[.., yaw]| yaw).collect();
    // A track may wind on beyond a full turn, but then does so in small steps.
    let leaps =
        yaws.windows(2).filter(|pair| (pair[1] - pair[0]).abs() > FULL_TURN).map(|pair| pair[1]);
    let yaw =
        yaws.first().copied().into_iter().chain(leaps).find_map(|yaw| in_degrees(&place, yaw));
    let existence = backwards(&place, actor.from, actor.until);
    let hidden = actor
        .hidden
        .iter()
        .find_map(|&[from, until]| backwards(&format!("{place}, hidden"), Some(from), Some(until)));
    [yaw, existence, hidden].into_iter().flatten()
}

fn in_degrees(place: &str, yaw: f64) -> Option<String> {
    (yaw.abs() > FULL_TURN).then(|| {
        format!("{place}: the yaw {yaw} is beyond 2 pi. It is read as radians, not degrees")
    })
}

fn backwards(place: &str, from: Option<f64>, until: Option<f64>) -> Option<String> {
    let (from, until) = from.zip(until)?;
    (from > until).then(|| {
        format!("{place}: `from` ({from}) is after `until` ({until}), so it never applies")
    })
}
