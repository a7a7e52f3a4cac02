//! Where a path that cannot be driven to its end has its stop.

use path_core::{Stop, Subject, Vehicle};

use crate::curve::clearances::Clearances;
use crate::curve::grid::Grid;
use crate::output::{Cause, Failure};
use crate::params::Params;

/// Where the road gets too narrow, the vehicle stands with this many metres to its bounds, for the
/// error of its localisation.
const ROOM: f64 = 0.3;
/// It looks for such a place within this many of its lengths.
const LENGTHS: f64 = 1.5;
/// A body this many metres over a bound has only grazed it, which is no reason for an emergency.
const GRAZE: f64 = 0.08;

pub(crate) fn stop_for(
    failure: Failure,
    clearances: &Clearances,
    grid: &Grid,
    vehicle: &Vehicle,
    params: &Params,
) -> Stop {
    let latest = failure.station - params.stop_margin;
    let station = |k: usize| clearances.knots[k].point.station;
    if !matches!(failure.cause, Cause::Bound(_)) {
        let mut stop = Stop::new(latest, failure.stop_reason());
        if let Cause::Object(id) = failure.cause {
            stop = stop.about(Subject::Object(id));
        }
        return stop.with_overrun(params.stop_margin / 2.0);
    }
    let count = clearances.knots.len();
    let earliest = latest - LENGTHS * vehicle.length();
    let mut before = (grid.knot_from(earliest).max(1)..grid.knot_from(latest).min(count)).rev();
    let is_tight = |k: usize| clearances.least_to_bounds(k) < ROOM;
    let has_passed_all = grid.vehicle > earliest && before.clone().all(is_tight);
    let roomy = if is_tight(grid.knot_from(latest).min(count - 1)) {
        before.find(|&k| !is_tight(k))
    } else {
        None
    };
    let place = roomy
        .map(station)
        .or(has_passed_all.then_some(grid.vehicle))
        .map_or(latest, |place| place.min(latest));
    let grazing = (grid.knot_from(failure.station)..count).take_while(|&k| {
        let (road, object) = clearances.least(k);
        road > -GRAZE && object >= 0.0 && clearances.sharpest[k] <= vehicle.max_curvature()
    });
    let limit = grazing.last().map_or(latest + params.stop_margin / 2.0, station);
    Stop::new(place, failure.stop_reason()).with_overrun(limit - place)
}

#[cfg(test)]
mod tests {
    use path_core::{ObjectId, Side, StopReason};

    use super::*;
    use crate::fixture::Straight;

    /// The stop for a failure at 40.25 m, where the body has `room` to the bounds at each station.
    fn stop(vehicle: f64, cause: Cause, room: impl Fn(f64) -> f64) -> Stop {
        let road = Straight::new(vehicle, 1.0);
        let mut table = Clearances::clone(&road.scene().measure(&road.curve(0.0), 60));
        for (least, knot) in table.least.iter_mut().zip(&table.knots) {
            least.0 = room(knot.point.station);
        }
        stop_for(Failure { station: 40.25, cause }, &table, &road.grid, &road.vehicle, &road.params)
    }

    #[test]
    fn before_an_object_or_a_sharp_bend_it_is_the_margin_short_of_which_half_may_be_overrun() {
        let cases = [
            (Cause::Object(ObjectId(7)), StopReason::Obstacle, Some(Subject::Object(ObjectId(7)))),
            (Cause::Curvature, StopReason::DrivableArea, None),
        ];
        for (cause, reason, subject) in cases {
            let stop = stop(5.0, cause, |station| if station < 37.0 { 1.0 } else { 0.1 });
            assert_eq!(
                (stop.station, stop.overrun, stop.reason, stop.subject),
                (39.75, 0.25, reason, subject)
            );
        }
    }

    #[test]
    fn before_a_bound_it_is_at_the_last_roomy_place_within_a_length_and_a_half() {
        // Where the vehicle is, from where on the body has what room, and where it stops.
        let cases = [
            (5.0, 37.0, 0.31, 39.75),
            (5.0, 37.0, 0.29, 36.0),
            (5.0, 34.0, 0.29, 33.0),
            (5.0, 33.0, 0.29, 39.75),
            (35.0, 33.0, 0.29, 35.0),
        ];
        for (vehicle, from, room, expected) in cases {
            let stop = stop(vehicle, Cause::Bound(Side::Left), |station| match station {
                40.5.. => -1.0,
                _ if station >= from => room,
                _ => 1.0,
            });
            assert_eq!(
                (stop.station, stop.station + stop.overrun),
                (expected, 40.0),
                "{from} {room}"
            );
        }
    }

    #[test]
    fn it_may_be_overrun_for_as_long_as_the_body_only_grazes_the_bound() {
        for (over, limit) in [(0.07, 44.0), (0.09, 40.0)] {
            let stop = stop(5.0, Cause::Bound(Side::Right), |station| match station {
                ..40.5 => 1.0,
                ..44.5 => -over,
                _ => -1.0,
            });
            assert_eq!((stop.station, stop.station + stop.overrun), (39.75, limit));
        }
    }
}
