//! How good a motion is: by the true outlines of the objects as predicted, and by its appointment.

use std::ops::Range;

use path_core::check::TIME_ROUNDING;
use path_core::{Appointment, Object, Outline, Rectangle};

use crate::model::drive::Drive;
use crate::model::forecast::{Forecast, Moment};
use crate::objects::decision::{Decided, Decision};
use crate::steady::{HORIZON, STEP};

/// A candidate aims for this many times the least margin, so that the next cycles need not change it.
const WANTED: f64 = 3.0;
/// An appointment is kept with this many metres, and m/s, to spare.
const LEAST_SLACK: f64 = 0.1;

/// The greater is the better.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Score {
    /// The steps for which it is free of contact.
    free_steps: usize,
    /// Whether it keeps the margin throughout.
    pub is_clear: bool,
    /// How far within its appointment it is, up to what is wanted: zero if it misses that.
    pub slack: f64,
    /// The least gap, in metres, up to what is wanted.
    gap: f64,
}

impl Score {
    pub(super) fn has_contact(self) -> bool {
        self.gap <= 0.0
    }
}

pub(super) struct Measure<'a> {
    drive: &'a Drive<'a>,
    pub appointment: Option<&'a Appointment>,
    /// The objects after each step, one for each of their predictions.
    outlines: Vec<Vec<Outline<'a>>>,
    /// For each of those, the gap that no candidate may fall short of: its margin, or what the ordinary motion keeps.
    required: Vec<f64>,
    /// The ordinary motion after each step.
    baseline: Vec<Moment>,
}

impl<'a> Measure<'a> {
    /// `None` if there is nothing that a steady acceleration could be for.
    pub(super) fn new(
        drive: &'a Drive<'a>,
        objects: &'a [Object],
        ordinary: &Forecast,
    ) -> Option<Self> {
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
        let steps = 1..=(seconds / STEP).round() as usize;
        let outlines: Vec<Vec<Outline<'a>>> = steps.clone().map(at).collect();
        let baseline: Vec<Moment> =
            steps.map(|step| ordinary.at_time(STEP * step as f64)).collect();
        let courses = objects.iter().flat_map(Object::courses);
        let mut required: Vec<f64> =
            courses.map(|course| params.margin_from(course.object())).collect();
        for (moment, outlines) in baseline.iter().zip(&outlines) {
            let body = body_at(drive, moment);
            for (outline, required) in outlines.iter().zip(&mut required) {
                if outline.is_within(&body, *required) {
                    *required = outline.distance(&body);
                }
            }
        }
        Some(Self { drive, appointment, outlines, required, baseline })
    }

    pub(super) fn baseline(&self) -> &[Moment] {
        &self.baseline
    }

    /// Whether `motion` stays ahead of or behind each crossing object as decided, by the margin in
    /// time or else as well as the ordinary motion does.
    pub(super) fn keeps_order(&self, motion: &[Moment], decisions: &[Decided]) -> bool {
        let params = &self.drive.pace.params;
        let station = |motion: &[Moment], time: f64| {
            let step = ((time / STEP) as usize).min(motion.len());
            step.checked_sub(1).map_or(self.drive.now.station, |index| motion[index].station)
        };
        decisions.iter().all(|decided| {
            let mut rows = decided.regions.iter().flatten();
            match decided.decision {
                Decision::Yield => rows.all(|row| {
                    let later = row.time + params.yield_margin;
                    station(motion, later) <= row.from.max(station(&self.baseline, later))
                }),
                Decision::Go => rows.all(|row| {
                    let sooner = row.time - params.go_margin;
                    station(motion, sooner) >= row.to.min(station(&self.baseline, sooner))
                }),
                _ => true,
            }
        })
    }

    pub(super) fn keeps_appointment(&self, score: Score) -> bool {
        self.appointment.is_none() || score.slack >= LEAST_SLACK
    }

    /// The score of `motion`, if that is above `least`.
    pub(super) fn above(&self, least: Score, motion: &[Moment]) -> Option<Score> {
        let at_best = self.at_best(motion);
        if at_best <= least {
            return None;
        }
        self.of(motion).filter(|score| *score > least)
    }

    /// For the moments after each step. `None` if it comes closer to an object than required.
    pub(super) fn of(&self, motion: &[Moment]) -> Option<Score> {
        let mut score = self.at_best(motion);
        for (step, (moment, outlines)) in motion.iter().zip(&self.outlines).enumerate() {
            let body = body_at(self.drive, moment);
            for (outline, &required) in outlines.iter().zip(&self.required) {
                if outline.is_within(&body, score.gap.max(required)) {
                    let gap = outline.distance(&body);
                    if gap < required {
                        return None;
                    }
                    score.gap = score.gap.min(gap);
                }
            }
            if score.has_contact() {
                score.free_steps = score.free_steps.min(step);
            }
        }
        score.is_clear =
            !score.has_contact() && score.gap >= self.drive.pace.params.obstacle_margin;
        Some(score)
    }

    /// What it would be with no object.
    fn at_best(&self, motion: &[Moment]) -> Score {
        let gap = (WANTED * self.drive.pace.params.obstacle_margin).max(f64::EPSILON);
        Score { free_steps: motion.len(), is_clear: true, slack: self.slack(motion), gap }
    }

    fn slack(&self, motion: &[Moment]) -> f64 {
        let Some(Appointment { stations, times, speeds, .. }) = self.appointment else {
            return 0.0;
        };
        let is_due = |moment: &&Moment| inside(times, moment.time, STEP) >= -TIME_ROUNDING;
        // No speed is too low for one that may stand.
        let speeds = if speeds.start > 0.0 { speeds.start } else { -speeds.end.max(1.0) }
            ..speeds.end.max(3.0 * LEAST_SLACK);
        let within = |moment: &Moment| {
            inside(stations, moment.station, 4.0 * LEAST_SLACK).min(inside(
                &speeds,
                moment.speed,
                4.0 * LEAST_SLACK,
            ))
        };
        motion.iter().filter(is_due).map(within).fold(0.0, f64::max).min(WANTED * LEAST_SLACK)
    }
}

/// How far `value` is inside `range`, once that has been widened to `least`.
fn inside(range: &Range<f64>, value: f64, least: f64) -> f64 {
    let wider = (least - (range.end - range.start)).max(0.0) / 2.0;
    (value - range.start).min(range.end - value) + wider
}

fn body_at(drive: &Drive<'_>, moment: &Moment) -> Rectangle {
    let point = drive.path.at(moment.station);
    drive.pace.vehicle.footprint(point.position, point.direction)
}
