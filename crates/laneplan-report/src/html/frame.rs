//! What the page shows of one moment.

use laneplan::avoidance::ShiftLines;
use laneplan::lanelet_core::Turn;
use laneplan::manoeuvre::Trial;
use laneplan::path_core::{Path, Side};
use laneplan::shift_line::ShiftLine;
use laneplan::{Colour, Effect, Light, Plan, Pose, Reason, StopReason, Subject, lane_change};
use serde_json::{Value, json};

use super::objects;
use super::sheet::{Sheet, rounded};
use crate::explain::{describe, objection, stop_cause};
use crate::moment::Moment;
use crate::text::in_km_per_hour;

/// Seconds of the planned motion that are shown, and in how many steps.
const SHOWN_TIME: f64 = 12.0;
const STEPS: u32 = 24;
/// The segments that a shift line is drawn with.
const SHIFT_SEGMENTS: u32 = 32;

pub(super) fn of(moment: &Moment<'_>, sheet: &mut Sheet) -> Value {
    let plan = moment.plan;
    let mut reasons = plan.reasons();
    if moment.has_own_goals {
        reasons.retain(|reason| reason.effect != Effect::Stop(StopReason::Goal));
    }
    let stop = reasons.iter().find(|reason| matches!(reason.effect, Effect::Stop(_)));
    let rows: Value = reasons.iter().map(|reason| reason_row(reason, moment, sheet)).collect();
    let [shifts, making] = shifts(moment, sheet);
    json!({
        "pose": sheet.place(moment.state.pose),
        "signal": if plan.hazard_lights { json!("hazard lights") } else { json!(plan.turn_signal) },
        "stages": sheet.share(json!([plan.avoidance.state, lane_change(moment)])),
        "stop": stop.map(|stop| stop_entry(stop, moment, sheet)),
        "gear": plan.trajectory.gear,
        "way": reversing_way(plan, sheet),
        "reasons": rows,
        "trials": sheet.share(trials(moment)),
        "shifts": sheet.share(shifts),
        "making": sheet.share(making),
        "bounds": Side::BOTH.map(|side| bound(plan, side, sheet)),
        "reference": path(&plan.avoidance.path, sheet),
        "smoothed": path(&plan.elastic_band.path, sheet),
        "optimised": path(&plan.mpt.path, sheet),
        "objects": objects::of(moment, sheet),
        "motion": sheet.share((0..=STEPS).map(|step| distance_at(plan, step)).collect()),
        "lights": sheet.share(moment.lights.iter().map(light_row).collect()),
    })
}

fn stop_entry(stop: &Reason, moment: &Moment<'_>, sheet: &Sheet) -> Value {
    json!({
        "pose": sheet.place(pose_at(stop.station, moment)),
        "distance": rounded(stop.station - moment.plan.station),
        "isGoal": stop.effect == Effect::Stop(StopReason::Goal),
    })
}

fn pose_at(station: f64, moment: &Moment<'_>) -> Pose {
    let plan = moment.plan;
    if let Some(reversing) = &plan.reversing.trajectory
        && let Some(point) = reversing.at_distance(station - plan.station)
    {
        return point.pose();
    }
    let path = if station <= plan.mpt.path.end() { &plan.mpt.path } else { moment.line() };
    path.at(station).pose()
}

fn reversing_way(plan: &Plan, sheet: &mut Sheet) -> Option<usize> {
    plan.reversing.intent?;
    let mut legs = Vec::new();
    for leg in &plan.reversing.way {
        legs.push(sheet.line(leg.iter().map(|pose| pose.position())));
    }
    Some(sheet.share(legs.into()))
}

fn distance_at(plan: &Plan, step: u32) -> f64 {
    let point = plan.trajectory.at_time(SHOWN_TIME * f64::from(step) / f64::from(STEPS));
    point.map_or(0.0, |point| rounded(point.distance))
}

/// What it is for and its object, the metres to it, and its speed in km/h.
fn reason_row(reason: &Reason, moment: &Moment<'_>, sheet: &mut Sheet) -> Value {
    let (action, cause) = match reason.effect {
        Effect::Stop(_) => ("Stops", stop_cause(moment).unwrap_or_default()),
        Effect::Limit(_) => ("Keeps its speed down", reason.cause(moment.name_of)),
        _ => ("Steers", reason.cause(moment.name_of)),
    };
    let object = reason.subject.and_then(Subject::object).map(moment.name_of);
    let about = sheet.share(json!([format!("{action} for {cause}"), object]));
    json!([about, (reason.station - moment.plan.station).round(), reason.speed.map(in_km_per_hour)])
}

fn trials(moment: &Moment<'_>) -> Value {
    let plan = moment.plan;
    let mut rows = Vec::new();
    for (stage, trials) in [
        ("Lane change", &plan.lane_change.trials),
        ("Avoidance", &plan.avoidance.trials),
        ("Reversing", &plan.reversing.trials),
    ] {
        rows.extend(trials.iter().map(|trial| trial_row(stage, trial, moment)));
    }
    rows.into()
}

fn trial_row(stage: &str, trial: &Trial, moment: &Moment<'_>) -> Value {
    json!({
        "text": format!("{stage}: {}", describe(trial).to_lowercase()),
        "objection": trial.rejection.map(|rejection| objection(rejection, moment)),
        "object": trial.rejection.and_then(|rejection| rejection.object()).map(moment.name_of),
        "isChosen": trial.is_chosen,
    })
}

fn lane_change(moment: &Moment<'_>) -> String {
    let output = &moment.plan.lane_change;
    if output.state == lane_change::State::Changing && moment.state.is_standing() {
        return "committed to, but the vehicle stands".into();
    }
    let other = output.waiting_for.map(|id| format!(": {}", (moment.name_of)(id)));
    format!("{}{}", output.state, other.unwrap_or_default())
}

/// Its id, and its lamps, such as "red + left".
fn light_row(light: &Light) -> Value {
    let mut text = format!("{:?}", light.colour);
    for turn in [Turn::Left, Turn::Straight, Turn::Right] {
        if light.colour != Colour::Green && light.colour_for(turn) == Colour::Green {
            text += &format!(" + {turn:?}");
        }
    }
    json!([light.id.to_string(), text.to_lowercase()])
}

/// The lines of the path, or else those that wait; and the latter at each step of their making.
fn shifts(moment: &Moment<'_>, sheet: &Sheet) -> [Value; 2] {
    let avoidance = &moment.plan.avoidance;
    let ShiftLines { raw, merged, steps, filtered, .. } = &avoidance.candidate;
    let is_waiting = avoidance.lines.is_empty()
        && avoidance.objects.iter().any(|object| object.verdict.is_target());
    let lines = if is_waiting { filtered } else { &avoidance.lines };
    let drawn = |lines: &Vec<ShiftLine>| all_along_road(lines, moment.line(), sheet);
    let mut making = Vec::new();
    if !lines.is_empty() {
        making.extend([raw, merged].into_iter().chain(steps).map(drawn));
    }
    [json!({"isWaiting": is_waiting, "lines": drawn(lines)}), making.into()]
}

fn all_along_road(lines: &[ShiftLine], road: &Path, sheet: &Sheet) -> Value {
    lines.iter().map(|line| along_road(line, road, sheet)).collect()
}

fn along_road(line: &ShiftLine, road: &Path, sheet: &Sheet) -> Value {
    let stations = (0..=SHIFT_SEGMENTS)
        .map(|step| line.start() + line.length() * f64::from(step) / f64::from(SHIFT_SEGMENTS));
    sheet.line(stations.map(|station| road.at(station).beside(line.at(station).offset)))
}

fn bound(plan: &Plan, side: Side, sheet: &mut Sheet) -> usize {
    sheet.share_line(plan.bounds.side(side).iter().map(|point| point.position))
}

fn path(path: &Path, sheet: &mut Sheet) -> usize {
    sheet.share_line(path.points().iter().map(|point| point.position))
}
