//! Steady accelerations, as candidates against an ordinary motion that is predicted to be run into
//! or to miss its appointment.

mod envelope;
mod score;

use path_core::{Appointment, Object};

use crate::model::drive::Drive;
use crate::model::forecast::{Forecast, Moment};
use crate::objects::decision::Decided;
use crate::steady::envelope::{Envelope, Profile};
use crate::steady::score::Measure;

/// Seconds between the moments that are compared, and the most seconds that are.
const STEP: f64 = 0.1;
const HORIZON: f64 = 10.0;
/// The accelerations that are tried are this many m/s² apart. Each lasts for each of these shares of the horizon.
const GRADE: f64 = 0.25;
const SHARES: [f64; 4] = [0.15, 0.35, 0.6, 1.0];

/// The best candidate, and of equals the nearest to `ordinary`. `None` if that is good enough, or none is better.
pub(crate) fn better_than(
    ordinary: &Forecast,
    drive: &Drive<'_>,
    objects: &[Object],
    decisions: &[Decided],
) -> Option<Forecast> {
    let params = &drive.pace.params;
    let measure = Measure::new(drive, objects, ordinary)?;
    let baseline = measure.baseline();
    let mut best = measure.of(baseline)?;
    let is_evading = params.heed_followers && !best.is_clear;
    if !is_evading && measure.keeps_appointment(best) {
        return None;
    }

    // An appointment is no reason to give up a stop for an object, and only a collision is one to speed.
    let stop = if is_evading { drive.run(&[], &[]).stop } else { ordinary.stop };
    let lawful = Envelope::new(drive, stop, 0.0);
    let mut profiles = graded(drive, STEP * baseline.len() as f64);
    if let Some(appointment) = measure.appointment {
        profiles.extend(aimed(drive, appointment));
    }
    let mut motions = candidates(&profiles, &lawful, baseline);
    if is_evading && best.has_contact() && params.evasive_speeding > 0.0 {
        let speeding = Envelope::new(drive, stop, params.evasive_speeding);
        motions.extend(candidates(&profiles, &speeding, baseline));
    }
    let mut chosen = None;
    for motion in motions {
        let Some(score) = measure.above(best, &motion) else { continue };
        if is_evading
            || (score.is_clear && score.slack > 0.0 && measure.keeps_order(&motion, decisions))
        {
            best = score;
            chosen = Some(motion);
        }
    }
    chosen.map(|motion| lawful.ending_at_rest(motion))
}

/// The grid of accelerations, for a horizon of `seconds`.
fn graded(drive: &Drive<'_>, seconds: f64) -> Vec<Profile> {
    let params = &drive.pace.params;
    let lowest = -(drive.pace.hard().deceleration / GRADE) as i32;
    let highest = (params.acceleration / GRADE) as i32;
    let mut profiles = Vec::new();
    for grade in lowest..=highest {
        let first = GRADE * f64::from(grade);
        for share in SHARES {
            for then in [0.0, -params.deceleration, params.acceleration] {
                profiles.push(Profile { first, until: share * seconds, then });
            }
        }
    }
    profiles
}

/// Those that end in the middle of `appointment`, which may be too narrow for the grid.
fn aimed(drive: &Drive<'_>, appointment: &Appointment) -> Vec<Profile> {
    let Appointment { stations, times, speeds, .. } = appointment;
    let steps = (times.start.max(0.0).midpoint(times.end) / STEP).round();
    let seconds = steps * STEP;
    let gain = speeds.start.midpoint(speeds.end) - drive.now.speed;
    let distance = drive.course.distance(stations.start.midpoint(stations.end));
    let lead = distance - drive.now.distance - drive.now.speed * seconds;
    let allowed = -drive.pace.hard().deceleration..=drive.pace.params.acceleration;
    let profile = |share: f64| {
        let switch = (share * steps).round() * STEP;
        let rest = seconds - switch;
        let first = (2.0 * lead - gain * rest) / (switch * seconds);
        let then = (gain - first * switch) / rest;
        let is_allowed = allowed.contains(&first) && allowed.contains(&then);
        is_allowed.then_some(Profile { first, until: switch - STEP / 2.0, then })
    };
    SHARES.into_iter().filter_map(profile).collect()
}

/// The nearest to `baseline` first.
fn candidates(
    profiles: &[Profile],
    envelope: &Envelope<'_>,
    baseline: &[Moment],
) -> Vec<Vec<Moment>> {
    let mut motions: Vec<_> =
        profiles.iter().map(|&profile| envelope.driven(profile, baseline.len())).collect();
    motions.sort_by_cached_key(|motion| departure(motion, baseline).to_bits());
    motions
}

fn departure(motion: &[Moment], baseline: &[Moment]) -> f64 {
    motion
        .iter()
        .zip(baseline)
        .map(|(own, baseline)| (own.distance - baseline.distance).powi(2))
        .sum()
}
