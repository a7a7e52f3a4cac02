//! The one place that decides where to stand.

use path_core::{Constraints, MAX_PATH_LENGTH, STATIONARY_SPEED, Stop, StopKind, StopReason};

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

/// A stop where the vehicle would stand for it, with distances from the vehicle.
struct Placed {
    stop: Stop,
    distance: f64,
    /// Where it was before it was moved out of any span.
    given: f64,
    /// The furthest that the vehicle may stand for it, if it is mandatory.
    latest: Option<f64>,
}

/// The nearest of `stops`, moved back out of every span that the vehicle can still stand before,
/// and on by as much of its overrun as the maximum deceleration needs.
pub(crate) fn place_to_stand(
    pace: &Pace,
    course: &Course,
    now: &Moment,
    stops: impl Iterator<Item = Stop>,
    constraints: &Constraints,
) -> Option<Stop> {
    let reachable = pace.firm().distance(now.speed, now.acceleration, 0.0);
    // A vehicle that stands in a junction, or has only its front in it, does not edge on to give way.
    let giving_way_inside =
        if now.speed < STATIONARY_SPEED { MAX_PATH_LENGTH } else { pace.vehicle.front() };
    let placed = stops.map(|stop| {
        let meant = with_bumper_at_line(pace, course, &stop);
        let given = course.distance(meant);
        let overrun = if stop.reason == StopReason::Goal { GOAL_OVERRUN } else { stop.overrun };
        let inside = if stop.reason == StopReason::GiveWay { giving_way_inside } else { 0.0 };
        let earliest = course.station(reachable - NOSE_IN - inside);
        let station = constraints.before_spans(&stop, earliest).min(meant);
        Placed {
            stop: Stop::new(station, stop.reason).about(stop.subject),
            distance: course.distance(station),
            given,
            latest: (stop.kind == StopKind::Mandatory).then_some(given + overrun),
        }
    });
    // The nearest stop gives the place and the reason, but no other may be overrun either.
    let Placed { mut stop, mut distance, latest, .. } = placed.reduce(|a, b| {
        let latest = a.latest.into_iter().chain(b.latest).reduce(f64::min);
        let nearer = if (b.distance, b.given) < (a.distance, a.given) { b } else { a };
        Placed { latest, ..nearer }
    })?;
    let place = latest.map_or(reachable, |latest| reachable.min(latest));
    if place > distance + PRECISION && now.speed > 0.0 {
        stop.station = course.station(place);
        distance = place;
    }
    Some(match latest {
        Some(latest) => stop.with_overrun((latest - distance).max(0.0)),
        None => stop.comfort_only(),
    })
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
