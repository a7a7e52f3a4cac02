//! Where to stop when the way on is shut during a manoeuvre: in the vehicle's own lane.

use std::ops::Range;

use drivable_area::{DrivableArea, Opening};
use path_core::internal::BodyGauge;
use path_core::{Path, Side, Stop, StopReason, Vehicle};

use crate::Error;

/// Metres between the places that are tried. They are fixed in the map.
const SPACING: f64 = 0.5;
/// The body may be this many metres over the lane's line at a place ahead.
const OVERHANG: f64 = 0.02;
/// Within [`NEAR`] metres of the vehicle, and at the place that is taken, it may be further over, so
/// that a place is not given up for a few centimetres.
const OVERHANG_ON_ARRIVAL: f64 = 0.1;
const NEAR: f64 = 2.0;
/// Avoidance has chosen its place to wait with care, so that is given up only for this many metres.
const OVERHANG_WAITING: f64 = 0.3;

pub(crate) struct Refuge<'a> {
    pub area: &'a DrivableArea,
    pub vehicle: &'a Vehicle,
    pub openings: &'a [Opening],
    /// From the vehicle's station to the nearest at which it can stop without an emergency.
    pub braking: Range<f64>,
    /// The last cycle's place. It is kept more readily than a new one is chosen.
    pub taken: Option<f64>,
}

impl Refuge<'_> {
    /// An earlier stop, if the one where the vehicle waits or no longer fits `path` would leave its
    /// body in another lane, and there is a place before it that would not.
    pub(crate) fn stop(&self, path: &Path) -> Result<Option<Stop>, Error> {
        let length = self.vehicle.front() + self.vehicle.rear();
        let is_opened = |stop: &&Stop| {
            matches!(stop.reason, StopReason::DrivableArea | StopReason::AvoidanceWait)
                && self.openings.iter().any(|opening| {
                    (opening.stations.start - length..opening.stations.end + length)
                        .contains(&stop.station)
                })
        };
        let Some(stop) = path.stops().first().filter(is_opened) else { return Ok(None) };
        let stations = path.start() - 2.0 * length..path.end() + 2.0 * length;
        let (lane, gauge) = (self.area.bounds(stations, &[], &[])?, BodyGauge::new(self.vehicle)?);
        let is_within = |station: f64, allowed: f64| {
            Side::BOTH
                .iter()
                .all(|&side| gauge.clearance(&lane, side, &path.at(station)) >= -allowed)
        };
        let tolerated = if self.taken.is_some() { OVERHANG_ON_ARRIVAL } else { OVERHANG_WAITING };
        if stop.reason == StopReason::AvoidanceWait && is_within(stop.station, tolerated) {
            return Ok(None);
        }
        let is_in_lane = |station: &f64| {
            let is_near = station - self.braking.start < NEAR || self.taken == Some(*station);
            is_within(*station, if is_near { OVERHANG_ON_ARRIVAL } else { OVERHANG })
        };
        let [first, last] = [self.braking.end, stop.station].map(|s| (s / SPACING).floor() as i64);
        let mut places = (first..=last)
            .rev()
            .map(|index| index as f64 * SPACING)
            .filter(|&place| place >= self.braking.end || self.taken == Some(place));
        let place = if is_in_lane(&stop.station) { None } else { places.find(is_in_lane) };
        Ok(place.map(|station| Stop::new(station, stop.reason)))
    }
}
