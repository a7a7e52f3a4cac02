//! The objects of one moment: as they are, as they are detected, and as the planner takes them.

use std::collections::HashMap;

use laneplan::avoidance::{Assessment, Envelope};
use laneplan::manoeuvre::Rejection;
use laneplan::path_core::Path;
use laneplan::speed_profile::{Decided, Occupancy};
use laneplan::{Decision, Object, Plan};
use serde_json::{Value, json};

use super::sheet::{Sheet, rounded};
use crate::moment::{Moment, Truth};

/// A prediction is shown by a point every so many seconds, for this many steps.
const PREDICTION_STEP: f64 = 0.5;
const PREDICTION_STEPS: u32 = 16;
/// The segments of each long side of an envelope.
const ENVELOPE_SEGMENTS: u32 = 8;

/// All that goes by one name.
#[derive(Default)]
struct Row<'a> {
    name: String,
    truth: Option<&'a Truth>,
    detection: Option<&'a Object>,
    /// Its index among the confirmed tracks.
    track: Option<usize>,
}

#[derive(Default)]
struct Rows<'a> {
    rows: Vec<Row<'a>>,
    by_name: HashMap<String, usize>,
}

impl<'a> Rows<'a> {
    /// The row of `name`, or a new one if that is not `free`: names need not differ.
    fn of(&mut self, name: String, is_free: fn(&Row<'_>) -> bool) -> &mut Row<'a> {
        let known = self.by_name.get(&name).copied().filter(|&index| is_free(&self.rows[index]));
        let index = known.unwrap_or_else(|| {
            self.by_name.entry(name.clone()).or_insert(self.rows.len());
            self.rows.push(Row { name, ..Row::default() });
            self.rows.len() - 1
        });
        &mut self.rows[index]
    }
}

/// An entry for each object.
pub(super) fn of(moment: &Moment<'_>, sheet: &mut Sheet) -> Vec<usize> {
    let mut rows = Rows::default();
    for truth in moment.truths {
        rows.of(truth.name.clone(), |row| row.truth.is_none()).truth = Some(truth);
    }
    for object in moment.detections {
        rows.of((moment.name_of)(object.id), |row| row.detection.is_none()).detection =
            Some(object);
    }
    for (index, object) in moment.plan.tracks.objects.iter().enumerate() {
        rows.of((moment.name_of)(object.id), |row| row.track.is_none()).track = Some(index);
    }
    rows.rows.iter().map(|row| entry(row, moment, sheet)).collect()
}

/// Its name; its true, detected and held shapes; its gap; and what the planner makes of it.
fn entry(row: &Row<'_>, moment: &Moment<'_>, sheet: &mut Sheet) -> usize {
    let plan = moment.plan;
    let tracked = row.track.map(|index| &plan.tracks.objects[index]);
    let truth = row.truth.map(|truth| shape(&truth.object, sheet));
    let detection = row.detection.map(|object| shape(object, sheet));
    let detection =
        if detection.is_some() && detection == truth { json!(true) } else { json!(detection) };
    let held =
        if row.detection.is_none() { tracked.map(|object| shape(object, sheet)) } else { None };
    let judgement = row.track.map(|index| judgement(index, moment, sheet));
    let name = sheet.share(json!(row.name));
    sheet.share(json!([
        name,
        truth,
        detection,
        held,
        row.truth.map(|truth| rounded(truth.gap)),
        judgement
    ]))
}

/// For the track `index`: its verdict and decision, its envelope, its predictions, and its station–time boundaries.
fn judgement(index: usize, moment: &Moment<'_>, sheet: &mut Sheet) -> Value {
    let plan = moment.plan;
    let assessment = plan.avoidance.objects.get(index);
    json!([
        sheet.share(json!([assessment.map(verdict), decision(index, plan)])),
        assessment.and_then(|assessment| envelope(assessment, moment.line(), sheet)),
        predictions(&plan.tracks.objects[index], sheet),
        plan.decisions.get(index).map_or(json!([]), |decided| regions(decided, plan.station)),
    ])
}

/// Its class, size and polygon; its pose; and its speed.
fn shape(object: &Object, sheet: &mut Sheet) -> Value {
    let polygon: Vec<[f64; 2]> =
        object.polygon.iter().map(|corner| [corner.x, corner.y].map(rounded)).collect();
    let form =
        sheet.share(json!([object.class, rounded(object.length), rounded(object.width), polygon]));
    json!([form, sheet.place(object.pose), rounded(object.speed())])
}

/// The speed profile's, unless that ignores an object which another stage stops or waits for.
fn decision(index: usize, plan: &Plan) -> Decision {
    let id = plan.tracks.objects[index].id;
    let mut trials = plan.lane_change.trials.iter().chain(&plan.avoidance.trials);
    let is_waited_for =
        trials.any(|trial| trial.rejection.as_ref().and_then(Rejection::object) == Some(id));
    let stopped_for = plan.trajectory.stop.and_then(|stop| stop.subject?.object());
    match plan.decisions.get(index).map_or(Decision::Ignore, |decided| decided.decision) {
        Decision::Ignore if stopped_for == Some(id) => Decision::Stop,
        Decision::Ignore if is_waited_for => Decision::Yield,
        decision => decision,
    }
}

fn verdict(assessment: &Assessment) -> String {
    match assessment.misfit {
        Some(misfit) => format!("{}, since {misfit}", assessment.verdict),
        None => assessment.verdict.to_string(),
    }
}

fn envelope(assessment: &Assessment, road: &Path, sheet: &mut Sheet) -> Option<usize> {
    if !assessment.verdict.is_target() {
        return None;
    }
    let Envelope { stations, offsets, .. } = assessment.envelope.as_ref()?;
    let length = stations.end - stations.start;
    let along = (0..=ENVELOPE_SEGMENTS).map(|step| {
        road.at(stations.start + length * f64::from(step) / f64::from(ENVELOPE_SEGMENTS))
    });
    let left = along.clone().map(|point| point.beside(offsets.left));
    Some(sheet.share_line(left.chain(along.rev().map(|point| point.beside(offsets.right)))))
}

/// Each one's probability and points.
fn predictions(object: &Object, sheet: &Sheet) -> Vec<Value> {
    if object.predictions.is_empty() {
        return Vec::new();
    }
    let mut shown = Vec::new();
    for course in object.courses() {
        let points = (0..=PREDICTION_STEPS)
            .map(|step| course.outline_at(PREDICTION_STEP * f64::from(step)).centre());
        shown.push(json!([rounded(course.probability()), sheet.points(points)]));
    }
    shown
}

/// Rows of a time, and the metres ahead from and to which it is in the way then.
fn regions(decided: &Decided, station: f64) -> Value {
    let row =
        |row: &Occupancy| json!([row.time, row.from - station, row.to - station].map(rounded));
    decided.regions.iter().map(|rows| rows.iter().map(row).collect::<Value>()).collect()
}
