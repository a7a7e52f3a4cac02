//! Laying a forecast out on its path.

use path_core::{Path, PathPoint, Stop, Trajectory, TrajectoryPoint};

use crate::model::braking::CATCHING_UP;
use crate::model::course::Course;
use crate::model::drive::{BEYOND_END, Drive};
use crate::model::forecast::{Forecast, Moment};
use crate::model::pace::Pace;
use crate::params::Params;

/// A vehicle that is to go on is given at least this speed, in m/s, since zero means a stop.
const STARTING_SPEED: f64 = 0.1;
/// At low speed, points are added until they are no more than this many seconds apart.
const TIME_SPACING: f64 = 0.2;
/// An added point keeps this many metres from its neighbours.
const LEAST_SPACING: f64 = 0.02;
/// A speed within this factor of its limit, plus [`OVERSHOOT_SPEED`], is over it only for the
/// length of a step, and is cut to it.
const OVERSHOOT_FACTOR: f64 = 1.02;
/// The part of that tolerance that does not grow with the limit, in m/s.
const OVERSHOOT_SPEED: f64 = 0.1;
/// A point of the path that is closer than this to the stop, in metres, is replaced by it.
const SAME_POINT: f64 = 0.005;

/// The points of `path` with their motion, and more where the vehicle is, is slow, and stops.
pub(crate) fn lay_out(drive: &Drive<'_>, forecast: &Forecast) -> Trajectory {
    let Drive { pace, path, course, .. } = drive;
    let moments = &forecast.moments;
    let end = forecast.end();
    let stop = forecast.stop.map_or(f64::INFINITY, |stop| course.distance(stop.station));
    let zero_from = if end.distance == 0.0 && end.speed == 0.0 || stop <= 0.0 {
        f64::NEG_INFINITY
    } else {
        stop
    };
    let mut next = 1;
    let mut node = 0;
    let mut cuts = Vec::with_capacity(path.points().len());
    let timed = places(path, course, forecast, stop).into_iter().map(|(distance, place)| {
        next += moments[next.min(moments.len())..]
            .iter()
            .take_while(|moment| moment.distance < distance)
            .count();
        let moment = match moments.get(next) {
            _ if distance <= 0.0 => before(&moments[0], distance),
            _ if distance >= zero_from && end.speed == 0.0 => Moment { acceleration: 0.0, ..end },
            Some(to) => moments[next - 1].as_far_as(to, distance),
            None => end,
        };
        node +=
            course.nodes[node + 1..].iter().take_while(|node| node.distance <= distance).count();
        let limit = course.nodes[node].speed;
        let is_cut = distance > 0.0 && moment.speed < OVERSHOOT_FACTOR * limit + OVERSHOOT_SPEED;
        let speed = if distance >= zero_from { 0.0 } else { moment.speed.max(STARTING_SPEED) };
        cuts.push(if is_cut { speed.min(limit.max(STARTING_SPEED)) } else { speed });
        let mut point = TrajectoryPoint::new(&place, speed);
        point.time = moment.time;
        point.acceleration = moment.acceleration;
        point.distance = distance;
        point
    });
    let mut points: Vec<TrajectoryPoint> = timed.collect();
    cut_speeds(&mut points, &mut cuts, pace);
    match_times(&mut points);
    Trajectory::new(
        points,
        forecast.stop.map(|stop| Stop::new(stop.station, stop.reason).about(stop.subject)),
    )
}

/// Lowers the speeds to `cuts`, and their neighbours so that no segment changes speed faster than is
/// comfortable, or than the motion itself does there.
fn cut_speeds(points: &mut [TrajectoryPoint], cuts: &mut [f64], pace: &Pace) {
    let first = points.partition_point(|point| point.distance <= 0.0);
    let end = first + points[first..].iter().take_while(|point| point.speed > 0.0).count();
    let change = |a: usize, b: usize, comfortable: f64| {
        let rate = comfortable.max(points[a].acceleration.abs()).max(points[b].acceleration.abs());
        2.0 * CATCHING_UP * rate * (points[b].distance - points[a].distance).abs()
    };
    let Params { acceleration, deceleration, .. } = pace.params;
    let rising = (first + 1..end).map(|index| (index - 1, index, acceleration));
    let falling = (first + 1..end).rev().map(|index| (index, index - 1, deceleration));
    for (from, to, comfortable) in rising.chain(falling) {
        let squared = cuts[from].powi(2) + change(from, to, comfortable);
        if cuts[to].powi(2) > squared {
            cuts[to] = squared.sqrt();
        }
    }
    // No cut takes effect sooner than the vehicle can brake for it.
    for index in first.max(1)..end {
        let squared = cuts[index - 1].powi(2) - change(index - 1, index, deceleration);
        if cuts[index].powi(2) >= squared {
            break;
        }
        cuts[index] = squared.sqrt().min(points[index].speed);
    }
    for (point, &speed) in points.iter_mut().zip(&*cuts) {
        point.speed = speed;
    }
}

/// Gives each segment ahead the time that it takes at the speeds of its ends.
fn match_times(points: &mut [TrajectoryPoint]) {
    for index in points.partition_point(|point| point.distance <= 0.0) + 1..points.len() {
        let from = points[index - 1];
        let to = &mut points[index];
        let speed = from.speed.midpoint(to.speed);
        to.time = from.time + if speed > 0.0 { (to.distance - from.distance) / speed } else { 0.0 };
    }
}

/// The motion carried backwards, so that the segment under the vehicle has its acceleration.
fn before(now: &Moment, distance: f64) -> Moment {
    let speed = (now.speed.powi(2) + 2.0 * now.acceleration * distance).max(0.0).sqrt();
    Moment { time: distance / speed.midpoint(now.speed).max(1.0), speed, ..*now }
}

/// Every point's distance from the vehicle and its place, in order.
fn places(path: &Path, course: &Course, forecast: &Forecast, stop: f64) -> Vec<(f64, PathPoint)> {
    let mut added = vec![-LEAST_SPACING];
    let mut last = forecast.moments[0];
    for pair in forecast.moments.windows(2).filter(|pair| pair[0].speed * TIME_SPACING < 1.0) {
        if pair[0].time - last.time >= TIME_SPACING / 2.0
            && pair[0].distance - last.distance >= LEAST_SPACING
        {
            last = pair[0];
            if last.distance < stop - LEAST_SPACING {
                added.push(last.distance);
            }
        }
    }
    let mut places = Vec::with_capacity(path.points().len() + added.len() + 1);
    let mut added = added.into_iter().peekable();
    for (pair, nodes) in path.points().windows(2).zip(course.nodes.windows(2)) {
        let from = nodes[0].distance;
        let to = nodes[1].distance;
        if places.is_empty() || (from - stop).abs() > SAME_POINT {
            places.push((from, pair[0]));
        }
        let on_arc = |distance: f64| {
            let u = (distance - from) / (to - from);
            let mut point = pair[0].towards(&pair[1], u);
            point.position =
                point.beside(-point.curvature * (to - from).powi(2) * u * (1.0 - u) / 2.0);
            (distance, point)
        };
        while let Some(distance) = added.next_if(|&distance| distance < to) {
            let is_apart =
                distance.min(stop) > from + LEAST_SPACING && distance < to - LEAST_SPACING;
            if is_apart {
                places.push(on_arc(distance));
            }
        }
        if stop >= from
            && stop < to
            && places.last().is_some_and(|last| stop > last.0)
            && stop < course.length() - SAME_POINT
        {
            places.push(on_arc(stop));
        }
    }
    let last = path.points()[course.nodes.len() - 1];
    let beyond = stop - course.length();
    places.push((if beyond.abs() <= SAME_POINT { stop } else { course.length() }, last));
    if SAME_POINT < beyond && beyond < BEYOND_END {
        places.push((stop, last.advanced(beyond)));
    }
    places
}
