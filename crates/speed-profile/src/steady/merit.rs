//! How good a motion is: by the true outlines of the objects as predicted, and by its appointment.

use path_core::check::TIME_ROUNDING;
use path_core::{Appointment, Object, Outline};

use crate::model::drive::Drive;
use crate::model::forecast::Moment;
use crate::steady::{HORIZON, STEP};

/// A candidate aims for this many times the least margin, so that the next cycles need not change it.
const WANTED: f64 = 3.0;
/// An appointment is kept with this many metres, and m/s, to spare.
const LEAST_SLACK: f64 = 0.1;

/// The greater is the better.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Merit {
    /// The steps for which it is free of contact.
    free_steps: usize,
    /// Whether it keeps the margin throughout.
    pub is_clear: bool,
    /// How far within its appointment it is, up to what is wanted: zero if it misses that.
    pub slack: f64,
    /// The least gap, in metres, up to what is wanted.
    gap: f64,
}

pub(super) struct Measure<'a> {
    drive: &'a Drive<'a>,
    appointment: Option<&'a Appointment>,
    /// The objects after each step.
    outlines: Vec<Vec<Outline<'a>>>,
}

impl<'a> Measure<'a> {
    /// `None` if there is nothing that a steady acceleration could be for.
    pub(super) fn new(drive: &'a Drive<'a>, objects: &'a [Object]) -> Option<Self> {
        let params = &drive.pace.params;
        let appointments = drive.path.constraints().appointments().iter();
        let due = appointments
            .filter(|one| one.times.end + TIME_ROUNDING >= STEP && one.times.start <= HORIZON);
        let appointment = due.min_by(|a, b| a.times.end.total_cmp(&b.times.end));
        if appointment.is_none() && !params.heed_followers {
            return None;
        }
        let seconds =
            params.prediction_time.max(appointment.map_or(0.0, |one| one.times.end)).min(HORIZON);
        let at = |step: usize| {
            objects
                .iter()
                .flat_map(Object::courses)
                .map(|course| course.outline_at(STEP * step as f64))
                .collect()
        };
        Some(Self {
            drive,
            appointment,
            outlines: (1..=(seconds / STEP).round() as usize).map(at).collect(),
        })
    }

    pub(super) fn steps(&self) -> usize {
        self.outlines.len()
    }

    pub(super) fn keeps_appointment(&self, merit: Merit) -> bool {
        self.appointment.is_none() || merit.slack >= LEAST_SLACK
    }

    /// The merit of `motion`, if that is above `least`.
    pub(super) fn above(&self, least: Merit, motion: &[Moment]) -> Option<Merit> {
        let at_best = self.at_best(motion);
        (at_best > least).then(|| self.of(motion)).filter(|merit| *merit > least)
    }

    /// For the moments after each step.
    pub(super) fn of(&self, motion: &[Moment]) -> Merit {
        let Drive { pace, path, .. } = self.drive;
        let mut merit = self.at_best(motion);
        for (step, (moment, outlines)) in motion.iter().zip(&self.outlines).enumerate() {
            let point = path.at(moment.station);
            let body = pace.vehicle.footprint(point.position, point.direction);
            for outline in outlines {
                if outline.is_within(&body, merit.gap) {
                    merit.gap = outline.distance(&body);
                }
            }
            if merit.gap <= 0.0 {
                merit.free_steps = step;
                break;
            }
        }
        merit.is_clear = merit.gap > 0.0 && merit.gap >= pace.params.obstacle_margin;
        merit
    }

    /// What it would be with no object.
    fn at_best(&self, motion: &[Moment]) -> Merit {
        let gap = (WANTED * self.drive.pace.params.obstacle_margin).max(f64::EPSILON);
        Merit { free_steps: motion.len(), is_clear: true, slack: self.slack(motion), gap }
    }

    fn slack(&self, motion: &[Moment]) -> f64 {
        let Some(Appointment { stations, times, speeds, .. }) = self.appointment else {
            return 0.0;
        };
        let is_due = |moment: &&Moment| {
            (times.start - TIME_ROUNDING..=times.end + TIME_ROUNDING).contains(&moment.time)
        };
        let within = |moment: &Moment| {
            let too_slow =
                if speeds.start > 0.0 { moment.speed - speeds.start } else { f64::INFINITY };
            (moment.station - stations.start)
                .min(stations.end - moment.station)
                .min(speeds.end - moment.speed)
                .min(too_slow)
        };
        motion.iter().filter(is_due).map(within).fold(0.0, f64::max).min(WANTED * LEAST_SLACK)
    }
}
