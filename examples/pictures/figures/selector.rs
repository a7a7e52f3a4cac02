//! The candidates of one selection: oncoming traffic appears just after a pass has begun.

use std::f64::consts::PI;

use laneplan::avoidance::Input;
use laneplan::manoeuvre::Trial;
use laneplan::{ObjectId, Vector, VehicleState};

use super::street::{
    SPEED, Street, car, draw_lanes, ego_at, first_cycle, offset_axis, station_axis, within,
};
use crate::Result;
use crate::canvas::{BLUE, Canvas, GREY, INK, ORANGE};

const PARKED_ID: u64 = 1;
/// The stations of the ego and of the oncoming car when that appears.
const EGO: f64 = 40.0;
const ONCOMING: f64 = 130.0;
/// In pixels: where the table starts, the height of its rows, and its columns.
const TABLE_TOP: f64 = 285.0;
const ROW_HEIGHT: f64 = 24.0;
const COLUMNS: [f64; 4] = [60.0, 120.0, 210.0, 300.0];

pub(crate) fn selector() -> Result<Canvas> {
    let mut avoidance = Street::new()?.avoidance()?;
    let parked = car(PARKED_ID, 90.0, -0.9, 0.0);
    let before = first_cycle(&mut avoidance, std::slice::from_ref(&parked))?;
    let oncoming = car(2, ONCOMING, 3.5, PI).with_velocity(Vector::new(-SPEED, 0.0));
    let objects = [parked, oncoming];
    let state = VehicleState::new(before.path.at(EGO).pose(), SPEED);
    let after = avoidance.plan(&Input::new(EGO / SPEED, state, EGO).with_objects(&objects))?;
    let stop = after.path.stops().first().ok_or("the chosen candidate has no stop")?;

    let stations = 30.0..150.0;
    let mut canvas = Canvas::blank(TABLE_TOP + ROW_HEIGHT * (after.trials.len() + 1) as f64);
    canvas.plot(15.0..205.0, &station_axis(stations.clone(), 10.0), &offset_axis(-3.2..6.0));
    draw_lanes(&mut canvas, &stations);
    for object in &objects {
        canvas.body(&object.outline(), ORANGE, 0.6);
    }
    canvas.dashed(within(&before.path, EGO..stations.end), INK);
    canvas.line(within(&after.path, EGO..stop.station), BLUE, 2.5);
    canvas.body(&ego_at(&before.path, EGO), INK, 0.5);
    canvas.body(&ego_at(&after.path, stop.station), BLUE, 0.15);

    canvas.label(EGO + 1.5, 2.6, "ego", INK);
    canvas.label(90.0, 4.0, "continue: the pass as planned", INK);
    canvas.label(68.0, -2.7, "the chosen candidate, and its stop", BLUE);
    canvas.note(93.5, -1.2, "parked car", ORANGE);
    canvas.note(ONCOMING + 3.5, 3.3, "← oncoming", ORANGE);

    draw_row(&mut canvas, TABLE_TOP, ["Order", "Choice", "Tier", "Result"].map(String::from), GREY);
    for (trial, order) in after.trials.iter().zip(1_u32..) {
        let choice = format!("{:?}", trial.choice).to_lowercase();
        let tier = format!("{:?}", trial.tier).to_lowercase();
        let colour = if trial.is_chosen { BLUE } else { INK };
        let row = TABLE_TOP + ROW_HEIGHT * f64::from(order);
        draw_row(&mut canvas, row, [order.to_string(), choice, tier, result(trial)], colour);
    }
    Ok(canvas)
}

fn draw_row(canvas: &mut Canvas, row: f64, cells: [String; 4], colour: &str) {
    for (column, cell) in COLUMNS.into_iter().zip(cells) {
        canvas.caption(column, row, &cell, colour);
    }
}

fn result(trial: &Trial) -> String {
    let Some(rejection) = trial.rejection else {
        return "chosen: the first that is admissible".into();
    };
    let outcome = if trial.is_chosen { "chosen in spite of" } else { "rejected for" };
    match rejection.object() {
        Some(ObjectId(PARKED_ID)) => format!("{outcome} the parked car: {rejection}"),
        Some(_) => format!("{outcome} the oncoming car: {rejection}"),
        None => format!("{outcome} this: {rejection}"),
    }
}
