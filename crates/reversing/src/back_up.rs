//! Backing up along the lane, until a pass fits.

use std::ops::Range;

use drivable_area::Edge;
use lanelet_core::Map;
use manoeuvre::{Choice, Intent, Misfit, Rejection, Trial};
use path_core::{Gear, Path, Point, Pose, Side, Vehicle, VehicleState};

use crate::Input;
use crate::region::has_rule;
use crate::track::{SPACING, Track};

/// The metres that are tried are this many apart.
pub(crate) const STEP: f64 = 0.5;
/// A pass has to fit from this many metres short of the place, since a stop is not exact.
const SHORT: f64 = 0.3;
/// A vehicle that is further than this many metres from the lane's middle goes back to that.
const MAX_OFFSET: f64 = 0.4;

/// The track `distance` metres back, if a pass would fit from its end. Further back may do if the
/// misfit is [`Misfit::TooLate`].
pub(crate) fn track(
    input: &Input<'_>,
    map: &Map,
    vehicle: &Vehicle,
    distance: f64,
) -> Result<Track, Rejection> {
    let route = input.area.route();
    let station = input.request.station;
    let tail = station - distance - vehicle.rear();
    if tail < route.reference_line().start() {
        return Err(Rejection::DoesNotFit(Misfit::Road));
    }
    if has_rule(map, route, tail..station + vehicle.front()) {
        return Err(Rejection::BlocksJunction);
    }
    let too_close = Rejection::DoesNotFit(Misfit::TooLate);
    let track =
        along_lane(route.reference_line(), input.state.pose, station, distance).ok_or(too_close)?;
    let is_drivable = |at: f64| {
        track.steering_at(at).abs() <= vehicle.max_curvature()
            && is_on_road(input, track.body_at(at, vehicle).corners())
    };
    let fits = track.stations(0.0, STEP).all(is_drivable)
        && would_pass(input, track.pose_at(track.length - SHORT), station - distance + SHORT);
    if fits { Ok(track) } else { Err(too_close) }
}

/// The distance from which the search for a back-up starts, for a vehicle at `station` that has last
/// backed `over` these stations. If that has got it no further, the distance doubles, up to `longest`.
/// After a back-up of that length it is too long to be tried, so the tries end.
pub(crate) fn least_distance(
    over: &Range<f64>,
    station: f64,
    vehicle: &Vehicle,
    longest: f64,
) -> f64 {
    let last = over.end - over.start;
    if !(over.start - SHORT..over.end + vehicle.front()).contains(&station) {
        0.0
    } else if last + STEP <= longest {
        (station - over.start + last).min(longest - STEP)
    } else {
        longest
    }
}

/// A cubic in the line's frame, from `pose` at `station` to a pose along the line.
fn along_lane(line: &Path, pose: Pose, station: f64, distance: f64) -> Option<Track> {
    let road = line.at(station);
    let offset = (pose.position() - road.position).dot(&road.normal());
    let slope = road.direction.perp(&pose.direction()) / road.direction.dot(&pose.direction());
    let drifted = offset - slope * distance / 2.0;
    let end = if drifted.abs() > MAX_OFFSET { 0.0 } else { drifted };
    let steps = (distance / SPACING).ceil();
    let place = |step: u32| {
        let u = f64::from(step) / steps;
        let aside = offset + (end - offset) * u * u * (3.0 - 2.0 * u)
            - slope * distance * u * (1.0 - u).powi(2);
        line.at(station - distance * u).beside(aside)
    };
    let places: Vec<Point> = (0..=steps as u32).map(place).collect();
    let path = Path::from_points(&places).ok()?;
    let turned = |point: &path_core::PathPoint| {
        (
            Pose::new(point.position.x, point.position.y, point.pose().yaw + std::f64::consts::PI),
            -point.curvature,
            point.station,
        )
    };
    Track::new(Gear::Reverse, path.points().iter().map(turned)).ok()
}

fn is_on_road(input: &Input<'_>, corners: [Point; 4]) -> bool {
    let line = input.area.route().reference_line();
    corners.into_iter().all(|corner| {
        let place = line.project_near(corner, input.request.station);
        place.offset.abs()
            <= input.area.distance_to(
                Edge::Usable,
                Side::of(place.offset),
                place.station..place.station,
            )
    })
}

/// Whether avoidance would find lines for a pass from there, even if traffic or approval held it back.
fn would_pass(input: &Input<'_>, pose: Pose, station: f64) -> bool {
    let mut stage = input.avoidance.clone();
    stage.restart();
    let mut request = input.request;
    request.state = VehicleState::new(pose, 0.0);
    request.station = station;
    let fits = |trial: &Trial| {
        let is_new_pass = matches!(trial.choice, Choice::Start | Choice::Extend)
            && trial.intent == Some(Intent::Pass);
        is_new_pass
            && match trial.rejection {
                None | Some(Rejection::Unsafe(_) | Rejection::NotApproved { .. }) => true,
                Some(Rejection::TooClose(encounter)) => encounter.is_moving,
                Some(_) => false,
            }
    };
    stage.plan(&request).is_ok_and(|output| output.trials.iter().any(fits))
}

#[cfg(test)]
mod tests {
    use path_core::check::Validate;

    use super::*;

    #[test]
    fn backing_up_again_from_the_same_place_goes_twice_as_far() {
        let least = |station| least_distance(&(47.0..50.0), station, &Vehicle::default(), 30.0);
        assert_eq!([50.0, 47.0, 60.0, 20.0].map(least), [6.0, 3.0, 0.0, 0.0]);
    }

    #[test]
    fn the_longest_back_up_is_tried_once() {
        let next = |start| least_distance(&(start..50.0), 50.0, &Vehicle::default(), 30.0) + STEP;
        assert_eq!([34.0, 20.0].map(next), [30.0, 30.5]);
    }

    #[test]
    fn the_tries_end_with_the_least_limit_too() {
        let params = |max_back_up| crate::Params { max_back_up, ..Default::default() };
        assert!(params(STEP).check().is_ok() && params(0.4).check().is_err());
        assert_eq!(least_distance(&(49.5..50.0), 50.0, &Vehicle::default(), STEP), STEP);
    }
}
