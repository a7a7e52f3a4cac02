//! Still pictures: of a map, and of a drive.

mod canvas;
mod labels;

use laneplan::lanelet_core::Rule;
use laneplan::{Map, Point, Route, Vector, VehicleState};
use laneplan_sim::{Actor, CYCLE_TIME, Scenario};

use self::canvas::Canvas;
use crate::scenery;
use crate::summary::Summary;

/// Vehicle lengths between the footprints that are drawn.
const FOOTPRINT_SPACING: f64 = 1.4;
/// A wait of fewer cycles is not marked.
const LEAST_WAIT: usize = 5;
/// Metres of margin around a drive.
const MARGIN: f64 = 12.0;

/// Every lanelet, with the id and direction of those that vehicles may use, and the ids of lights.
pub(crate) fn map(map: &Map) -> String {
    let shapes = scenery::everything(map);
    let mut canvas =
        Canvas::around(shapes.iter().flat_map(|shape| shape.outline.iter().copied()), 5.0, 8.0);
    shapes.iter().for_each(|shape| canvas.polygon(shape.style, &shape.outline, ""));
    labels::draw(&mut canvas, map);
    for (element, line) in scenery::stop_lines(map) {
        canvas.line("stop", line);
        if let (Rule::TrafficLight, [first, .., last]) = (&element.rule, line) {
            let along = (last - first).try_normalize(0.0).unwrap_or(Vector::x());
            canvas.text(
                first.lerp(last, 0.5) + Vector::new(-along.y, along.x) * 0.6,
                along,
                0.8,
                &format!("light {}", element.id),
            );
        }
    }
    canvas.finish("")
}

/// The road, each object where it comes nearest, the driven path, the vehicle's footprints and its waits.
pub(crate) fn drive(
    map: &Map,
    routes: &[Route],
    scenario: &Scenario,
    summary: &Summary<'_>,
    caption: &str,
) -> String {
    let states = &summary.states;
    let line = routes
        .iter()
        .flat_map(|route| route.reference_line().stretch(route.start()..route.goal()))
        .map(|point| point.position);
    let driven = || states.iter().map(|state| state.pose.position());
    let mut canvas = Canvas::around(line.chain(driven()), MARGIN, 0.0);
    scenery::around(map, routes)
        .iter()
        .for_each(|shape| canvas.polygon(shape.style, &shape.outline, ""));
    scenery::stop_lines(map).for_each(|(_, line)| canvas.line("stop", line));
    scenario.objects.iter().for_each(|actor| draw_actor(&mut canvas, actor, states));
    let (vehicle, mut last) = (&scenario.vehicle, None::<Point>);
    for (index, state) in states.iter().enumerate() {
        let (position, is_last) = (state.pose.position(), index + 1 == states.len());
        if is_last
            || last.is_none_or(|last| {
                (position - last).norm() >= FOOTPRINT_SPACING * (vehicle.front() + vehicle.rear())
            })
        {
            canvas.polygon(
                if is_last { "vehicle" } else { "footprint" },
                &vehicle.footprint(position, state.pose.direction()).corners(),
                "",
            );
            last = Some(position);
        }
    }
    canvas.line("driven", &scenery::thinned(driven()));
    for &(place, cycles, reason) in summary.waits.iter().filter(|wait| wait.1 >= LEAST_WAIT) {
        let text = format!("waits {:.0} s for {reason}", cycles as f64 * CYCLE_TIME);
        canvas.dot("wait", place);
        canvas.label(place - Vector::y() * vehicle.front() * 1.5, -Vector::y(), &text);
    }
    canvas.dot("goal", scenario.last_goal().position());
    canvas.finish(caption)
}

/// Its track, and itself at the moment when it is nearest to the vehicle.
fn draw_actor(canvas: &mut Canvas, actor: &Actor, states: &[VehicleState]) {
    let track: Vec<Point> = actor.track.iter().map(|row| Point::new(row[1], row[2])).collect();
    canvas.line("track", &track);
    let moments = states.iter().zip(0..).filter_map(|(state, cycle)| {
        let time = f64::from(cycle) * CYCLE_TIME;
        let object = actor.truth(0, time)?;
        Some((object.pose.position() - state.pose.position(), time, object.outline()))
    });
    let Some((apart, time, outline)) = moments.min_by(|a, b| a.0.norm().total_cmp(&b.0.norm()))
    else {
        return;
    };
    let (style, name) = match actor.track.len() {
        1 => ("object", actor.id.clone()),
        _ => ("mover", format!("{} at {time:.0} s", actor.id)),
    };
    canvas.polygon(style, &outline.corners(), &actor.id);
    // The name goes on the side that the vehicle does not drive on.
    let away = Vector::y() * apart.y.signum();
    canvas.label(outline.centre + away * (outline.extent_along(away) + 0.5), away, &name);
}
