//! Steady accelerations, as candidates against an ordinary motion that is predicted to be run into
//! or to miss its appointment.

mod envelope;
mod merit;

use path_core::Object;

use crate::model::drive::Drive;
use crate::model::forecast::{Forecast, Moment};
use crate::steady::envelope::{Envelope, Profile};
use crate::steady::merit::Measure;

/// Seconds between the moments that are compared, and the most seconds that are.
const STEP: f64 = 0.1;
const HORIZON: f64 = 10.0;
/// The accelerations that are tried are this many m/s² apart. Each lasts for each of these shares of
/// the horizon, and is followed by each of these shares of the comfortable acceleration or deceleration.
const GRADE: f64 = 0.25;
const SHARES: [f64; 4] = [0.15, 0.35, 0.6, 1.0];
const AFTERWARDS: [f64; 3] = [0.0, -1.0, 1.0];

/// The best candidate, and of equals the nearest to `ordinary`. `None` if that is good enough, or none is better.
pub(crate) fn better_than(
    ordinary: &Forecast,
    drive: &Drive<'_>,
    objects: &[Object],
) -> Option<Forecast> {
    let measure = Measure::new(drive, objects)?;
    let usual: Vec<Moment> =
        (1..=measure.steps()).map(|step| ordinary.at_time(STEP * step as f64)).collect();
    let mut best = (measure.of(&usual), None);
    let is_evading = drive.pace.params.heed_followers && !best.0.is_clear;
    if !is_evading && measure.keeps_appointment(best.0) {
        return None;
    }

    let lawful = Envelope::new(drive, 0.0);
    let mut motions = candidates(drive, &lawful, &usual);
    // Only a collision is a reason to go over a limit.
    let speeding = drive.pace.params.evasive_speeding;
    if is_evading && speeding > 0.0 {
        motions.extend(candidates(drive, &Envelope::new(drive, speeding), &usual));
    }
    for motion in motions {
        if let Some(merit) = measure.above(best.0, &motion)
            && (is_evading || (merit.is_clear && merit.slack > 0.0))
        {
            best = (merit, Some(motion));
        }
    }
    best.1.map(|motion| lawful.ending_at_rest(motion))
}

/// The nearest to `usual` first.
fn candidates(drive: &Drive<'_>, envelope: &Envelope<'_>, usual: &[Moment]) -> Vec<Vec<Moment>> {
    let steps = usual.len();
    let params = &drive.pace.params;
    let mut motions = Vec::new();
    for grade in
        -(drive.pace.hard().deceleration / GRADE) as i32..=(params.acceleration / GRADE) as i32
    {
        for share in SHARES {
            for sign in AFTERWARDS {
                let then =
                    sign * if sign > 0.0 { params.acceleration } else { params.deceleration };
                let profile = Profile {
                    first: GRADE * f64::from(grade),
                    until: share * STEP * steps as f64,
                    then,
                };
                motions.push(envelope.driven(profile, steps));
            }
        }
    }
    motions.sort_by_cached_key(|motion| departure(motion, usual).to_bits());
    motions
}

fn departure(motion: &[Moment], usual: &[Moment]) -> f64 {
    motion.iter().zip(usual).map(|(own, usual)| (own.distance - usual.distance).powi(2)).sum()
}
