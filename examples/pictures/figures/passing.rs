//! The figures of a pass: its envelope, its shift lines and its drivable area.

use laneplan::avoidance::{Envelope, Output, Params};
use laneplan::path_core::Side;
use laneplan::shift_line::ShiftLine;
use laneplan::{Point, Vehicle};

use super::street::{
    Street, car, corners, draw_lanes, ego_at, first_cycle, offset_axis, station_axis, within,
};
use crate::Result;
use crate::canvas::{BLUE, Canvas, GREEN, GREY, INK, ORANGE};

/// The segments that one shift line is drawn with.
const SEGMENTS: u32 = 40;

pub(crate) fn envelopes() -> Result<Canvas> {
    let parked = [car(1, 85.0, -0.9, 0.1)];
    let output = first_cycle(&mut Street::new()?.avoidance()?, &parked)?;
    let envelope = envelopes_of(&output).next().ok_or("the car has no envelope")?;
    let [shift, back] = output.lines[..] else { return Err("the car is not passed".into()) };
    let margins = Params::default().target_object.car;
    let hard = envelope.offsets.left + margins.safety_buffer_lateral;
    let soft = hard + margins.avoid_margin_lateral;

    let stations = 74.0..98.0;
    let mut canvas = Canvas::blank(335.0);
    canvas.plot(15.0..285.0, &station_axis(stations.clone(), 2.0), &offset_axis(-3.2..5.8));
    draw_lanes(&mut canvas, &stations);
    canvas.area(corners(&envelope.stations, envelope.offsets.left..hard), INK, 0.2);
    canvas.area(corners(&envelope.stations, hard..soft), GREEN, 0.15);
    draw_envelopes(&mut canvas, &output);
    canvas.body(&parked[0].outline(), ORANGE, 0.6);
    canvas.line(within(&output.path, stations), BLUE, 2.5);
    for station in [shift.end(), back.start()] {
        canvas.body(&ego_at(&output.path, station), BLUE, 0.15);
        canvas.dot(output.path.at(station).position, BLUE, 4.0);
    }

    canvas.label(85.0, -1.05, "parked car", INK);
    canvas.label(85.0, -2.85, "envelope", ORANGE);
    canvas.label(85.0, hard - 0.5, "hard margin", INK);
    canvas.label(85.0, hard + 0.12, "soft margin", GREEN);
    canvas.label(79.5, 4.5, "ego, where the shift ends", BLUE);
    canvas.label(90.5, 4.5, "ego, where the return begins", BLUE);
    Ok(canvas)
}

pub(crate) fn shift_lines() -> Result<Canvas> {
    let parked = [car(1, 80.0, -0.9, 0.0), car(2, 105.0, -1.8, 0.0), car(3, 150.0, -1.0, 0.0)];
    let output = first_cycle(&mut Street::new()?.avoidance()?, &parked)?;
    let steps = [
        ("1. Raw: a shift and a return for each envelope", &output.candidate.raw, GREY),
        ("2. Merged: the largest shift at each station", &output.candidate.merged, GREEN),
        ("3. Filtered and fitted: the lines that are driven", &output.lines, BLUE),
    ];

    let mut canvas = Canvas::blank(570.0);
    let mut top = 30.0;
    for (title, lines, colour) in steps {
        canvas.plot(top..top + 110.0, &station_axis(0.0..240.0, 20.0), &offset_axis(-3.4..4.0));
        canvas.caption(70.0, top - 8.0, title, INK);
        canvas.dashed([Point::origin(), Point::new(240.0, 0.0)], GREY);
        draw_envelopes(&mut canvas, &output);
        for line in lines {
            draw_shift_line(&mut canvas, line, colour);
        }
        for pair in lines.windows(2) {
            draw_held_offset(&mut canvas, &pair[0], &pair[1], colour);
        }
        top += 190.0;
    }
    canvas.note(156.0, -2.2, "envelopes", ORANGE);
    Ok(canvas)
}

pub(crate) fn drivable_area() -> Result<Canvas> {
    let street = Street::new()?;
    let parked = [car(1, 90.0, -0.9, 0.0)];
    let output = first_cycle(&mut street.avoidance()?, &parked)?;
    let stations = 10.0..170.0;
    let bounds = street.area()?.bounds(stations.clone(), &output.openings, &output.clips)?;
    let left = bounds.side(Side::Left).iter();
    let right = bounds.side(Side::Right).iter().rev();

    let mut canvas = Canvas::blank(305.0);
    canvas.plot(15.0..255.0, &station_axis(stations.clone(), 20.0), &offset_axis(-3.2..6.4));
    draw_lanes(&mut canvas, &stations);
    canvas.area(left.chain(right).map(|point| point.position), GREEN, 0.15);
    canvas.bounds(&bounds, GREEN);
    canvas.body(&parked[0].outline(), ORANGE, 0.6);
    canvas.line(within(&output.path, stations), BLUE, 2.5);
    canvas.body(&ego_at(&output.path, 90.0 - Vehicle::default().wheel_base / 2.0), BLUE, 0.15);

    canvas.label(
        90.0,
        5.6,
        "openings take in only as much of the next lane as the body needs",
        GREEN,
    );
    canvas.label(90.0, -2.6, "a clip excludes the parked car and part of its margin", ORANGE);
    canvas.note(12.0, 4.4, "oncoming lane", GREY);
    canvas.note(12.0, -0.8, "shifted path", BLUE);
    Ok(canvas)
}

fn envelopes_of(output: &Output) -> impl Iterator<Item = &Envelope> {
    output.objects.iter().filter_map(|object| object.envelope.as_ref())
}

fn draw_envelopes(canvas: &mut Canvas, output: &Output) {
    for Envelope { stations, offsets, .. } in envelopes_of(output) {
        canvas.area(corners(stations, offsets.right..offsets.left), ORANGE, 0.15);
    }
}

fn draw_shift_line(canvas: &mut Canvas, line: &ShiftLine, colour: &str) {
    let point = |segment: u32| {
        let station = line.start() + line.length() * f64::from(segment) / f64::from(SEGMENTS);
        Point::new(station, line.at(station).offset)
    };
    canvas.line((0..=SEGMENTS).map(point), colour, 2.0);
    canvas.dot(point(0), colour, 3.0);
    canvas.dot(point(SEGMENTS), colour, 3.0);
}

/// The offset that is held from one line to the next, unless that is the lane's middle.
fn draw_held_offset(canvas: &mut Canvas, before: &ShiftLine, after: &ShiftLine, colour: &str) {
    if before.to() != 0.0 {
        let ends = [Point::new(before.end(), before.to()), Point::new(after.start(), after.from())];
        canvas.line(ends, colour, 2.0);
    }
}
