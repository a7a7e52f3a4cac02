//! Where a path that cannot be driven to its end has its stop.

use path_core::{Stop, Subject, Vehicle};

use crate::curve::clearances::Clearances;
use crate::curve::grid::Grid;
use crate::output::{Cause, Failure};
use crate::params::Params;

/// Where the road gives out, the vehicle stands with this many metres to its bounds, for the error of
/// its localisation. It looks for such a place within this many of its lengths.
const ROOM: f64 = 0.3;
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
    let (latest, station) =
        (failure.station - params.stop_margin, |k: usize| clearances.knots[k].point.station);
    if !matches!(failure.cause, Cause::Bound(_)) {
        let mut stop = Stop::new(latest, failure.stop_reason());
        if let Cause::Object(id) = failure.cause {
            stop = stop.about(Subject::Object(id));
        }
        return stop.with_overrun(params.stop_margin / 2.0);
    }
    let count = clearances.knots.len();
    let earliest = latest - LENGTHS * (vehicle.front() + vehicle.rear());
    let before = (grid.knot_from(earliest).max(1)..grid.knot_from(latest).min(count)).rev();
    let is_tight = |k: usize| clearances.least(k).0 < ROOM;
    let has_passed_all = grid.vehicle > earliest && before.clone().all(is_tight);
    let roomy = before
        .take_while(|_| is_tight(grid.knot_from(latest).min(count - 1)))
        .find(|&k| !is_tight(k));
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
