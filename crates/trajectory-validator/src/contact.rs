//! Whether the body touches an object as that is predicted.

use path_core::{Object, Point, Prediction, TrajectoryPoint, Vector, Vehicle};

use crate::body::{Body, between};
use crate::consistency::beside_vehicle;
use crate::input::{Input, Limits};
use crate::violation::{Check, Violation};

/// Seconds that are checked beyond the time that it takes to stop, and the most in all.
const BEYOND_STOP: f64 = 1.0;
const LONGEST: f64 = 60.0;
/// Seconds between the moments that are checked. Two cars that meet at 100 km/h each are abreast for longer.
const STEP: f64 = 0.1;

pub(crate) fn none(
    points: &[TrajectoryPoint],
    input: &Input<'_>,
    vehicle: &Vehicle,
    limits: &Limits,
) -> Option<Violation> {
    if input.objects.is_empty() {
        return None;
    }
    let horizon = (input.state.speed.max(0.0) / limits.deceleration + BEYOND_STOP).min(LONGEST);
    let times = (0..=(horizon / STEP).ceil() as u32).map(|step| f64::from(step) * STEP);
    let ego: Vec<(f64, TrajectoryPoint)> =
        times.filter_map(|time| Some((time, at_time(points, time)?))).collect();
    let now = Body::new(vehicle, input.state.pose.position(), input.state.pose.direction());
    let others = input.objects.iter().filter(|object| !is_follower(object, &now));
    let contacts = others.filter_map(|object| {
        let time = first_contact(&ego, object, vehicle)?;
        Some(Violation { object: Some(object.id), ..Violation::at(Check::Contact, time) })
    });
    contacts.min_by(|a, b| a.time.total_cmp(&b.time))
}

fn first_contact(
    ego: &[(f64, TrajectoryPoint)],
    object: &Object,
    vehicle: &Vehicle,
) -> Option<f64> {
    let usable = object.predictions.iter().filter(|p| p.poses.len() > 1 && p.probability > 0.0);
    let unpredicted = usable.clone().next().is_none().then_some(None);
    let reach = object.radius() + vehicle.front().max(vehicle.rear()) + vehicle.width();
    let contacts = usable.map(Some).chain(unpredicted).filter_map(|prediction| {
        let contact = ego.iter().find(|(time, point)| {
            let centre = centre_at(object, prediction, *time);
            (centre - point.position).norm_squared() <= reach * reach && {
                let corners = corners(object, centre, heading_at(object, prediction, *time));
                Body::new(vehicle, point.position, point.direction).touches(&corners)
            }
        });
        contact.map(|(time, _)| *time)
    });
    contacts.reduce(f64::min)
}

/// Whether it is behind the rear axle and in line with the body, and comes the same way.
fn is_follower(object: &Object, body: &Body) -> bool {
    let centre = body.local(object.pose.position());
    let velocity = body.local(object.pose.position() + object.velocity) - centre;
    let is_in_line = (body.low.y - object.width..body.high.y + object.width).contains(&centre.y);
    centre.x + object.length / 2.0 < 0.0 && is_in_line && velocity.x > velocity.y.abs()
}

/// The rear axle at `time`. Beyond the last point it stays there.
fn at_time(points: &[TrajectoryPoint], time: f64) -> Option<TrajectoryPoint> {
    if points.iter().all(|point| point.speed == 0.0) {
        return beside_vehicle(points);
    }
    let next = points.partition_point(|point| point.time <= time);
    let from = points.get(next.saturating_sub(1))?;
    let to = points.get(next).unwrap_or(from);
    Some(between(from, to, (time - from.time) / (to.time - from.time)))
}

/// The index of the prediction's step at `time`, and the share of it that is done.
fn step_at(prediction: &Prediction, time: f64) -> (usize, f64) {
    let steps = time / prediction.time_step;
    let index = (steps as usize).min(prediction.poses.len() - 2);
    (index, steps - index as f64)
}

fn centre_at(object: &Object, prediction: Option<&Prediction>, time: f64) -> Point {
    let Some(prediction) = prediction else {
        return object.pose.position() + object.velocity * time;
    };
    let (index, share) = step_at(prediction, time);
    prediction.poses[index].position().lerp(&prediction.poses[index + 1].position(), share)
}

fn heading_at(object: &Object, prediction: Option<&Prediction>, time: f64) -> Vector {
    let Some(prediction) = prediction else { return object.pose.direction() };
    let (index, share) = step_at(prediction, time);
    let from = prediction.poses[index].direction();
    let to = prediction.poses[index + 1].direction();
    from.lerp(&to, share.min(1.0)).try_normalize(1e-9).unwrap_or(from)
}

/// The corners of its polygon, or of its box.
fn corners(object: &Object, centre: Point, heading: Vector) -> Vec<Point> {
    let place = |corner: &Vector| {
        centre + heading * corner.x + Vector::new(-heading.y, heading.x) * corner.y
    };
    if !object.polygon.is_empty() {
        return object.polygon.iter().map(place).collect();
    }
    let x = object.length / 2.0;
    let y = object.width / 2.0;
    [(x, y), (-x, y), (-x, -y), (x, -y)].map(|(x, y)| place(&Vector::new(x, y))).into()
}
