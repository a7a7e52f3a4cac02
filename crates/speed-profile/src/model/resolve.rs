//! The one place that decides where to stand.

use std::ops::Range;

use path_core::{MAX_PATH_LENGTH, STATIONARY_SPEED, Stop, StopReason};

use crate::model::course::Course;
use crate::model::forecast::Moment;
use crate::model::pace::Pace;

/// A vehicle is at a place if it is within this many metres: the error of its controller and of its
/// localisation.
pub const AT_PLACE: f64 = 0.3;
/// Braking that ends this many metres late does the job.
pub(crate) const PRECISION: f64 = 0.02;
/// A vehicle that can stand within this many metres of a span's start waits there, and not further in.
pub(crate) const NOSE_IN: f64 = 1.0;
/// Where a vehicle that cannot quite stop at the goal stands, in metres beyond it, is still the goal.
const GOAL_OVERRUN: f64 = 0.7;

/// The nearest of `stops`, moved back out of every span that the vehicle can still stand before,
/// and on by as much of its overrun as firm braking needs.
pub(crate) fn place_to_stand(
    pace: &Pace,
    course: &Course,
    now: &Moment,
    stops: impl Iterator<Item = Stop>,
    keep_clear: &[Range<f64>],
) -> Option<Stop> {
    let reachable = pace.firm().distance(now.speed, now.acceleration, 0.0);
    // A vehicle that stands in a junction, or has only its front in it, does not edge on to give way.
    let giving_way_inside =
        if now.speed < STATIONARY_SPEED { MAX_PATH_LENGTH } else { pace.vehicle.front() };
    let placed = stops.map(|stop| {
        let meant = with_bumper_at_line(pace, course, &stop);
        let given = course.distance(meant);
        let latest =
            given + if stop.reason == StopReason::Goal { GOAL_OVERRUN } else { stop.overrun };
        let by_reason = if stop.reason.is_fixed() { stop.station } else { f64::MIN };
        let inside = if stop.reason == StopReason::GiveWay { giving_way_inside } else { 0.0 };
        let earliest =
            stop.earliest.unwrap_or(by_reason).max(course.station(reachable - NOSE_IN - inside));
        let station = before_spans(stop.station, keep_clear, earliest).min(meant);
        (
            [course.distance(station), given],
            latest,
            Stop::new(station, stop.reason).about(stop.subject),
        )
    });
    // The nearest stop gives the place and the reason, but no other may be overrun either.
    let ([distance, _], latest, stop) = placed.reduce(|a, b| {
        let nearer = if b.0 < a.0 { b } else { a };
        (nearer.0, a.1.min(b.1), nearer.2)
    })?;
    let place = reachable.min(latest);
    let is_late = place > distance + PRECISION && now.speed > 0.0;
    let (station, distance) =
        if is_late { (course.station(place), place) } else { (stop.station, distance) };
    Some(
        Stop::new(station, stop.reason)
            .about(stop.subject)
            .with_overrun((latest - distance).max(0.0)),
    )
}

/// `station`, or the start of the spans that hold it, as long as that is not before `earliest`.
fn before_spans(mut station: f64, spans: &[Range<f64>], earliest: f64) -> f64 {
    for _ in spans {
        let holding = spans
            .iter()
            .filter(|span| span.start >= earliest && span.start < station && station < span.end);
        let Some(start) = holding.map(|span| span.start).reduce(f64::min) else { break };
        station = start;
    }
    station
}

/// The station of `stop`. One at a line of the map is meant for the bumper, which covers more
/// stations on the inside of a bend.
fn with_bumper_at_line(pace: &Pace, course: &Course, stop: &Stop) -> f64 {
    let is_at_line = matches!(
        stop.reason,
        StopReason::TrafficLight | StopReason::Crosswalk | StopReason::DetectionArea
    );
    let front = pace.vehicle.front();
    let back = course.station(course.distance(stop.station + front) - front);
    if is_at_line { back.min(stop.station) } else { stop.station }
}
