//! What the caller asks of the vehicle, and the constraints that it amounts to.

use std::ops::Range;

use path_core::check::{check_point, check_range};
use path_core::{
    Appointment, Constraints, Error, LimitReason, MAX_COORDINATE, MAX_SPEED, Path, PathIndex,
    Point, SpeedLimit, Stop, StopReason,
};

use crate::model::pace::Pace;
use crate::params::Params;

/// A place is beside the route within this many metres.
const BESIDE: f64 = 20.0;
/// Metres behind the vehicle in which a place is looked for, before the whole route is.
const SEARCH_BEHIND: f64 = 100.0;
/// The same ahead of it.
const SEARCH_AHEAD: f64 = 1000.0;
/// A pass of the route that is this many metres further from a place than the closest is another road.
const OTHER_ROAD: f64 = 1.5;
/// The bumper aims this many metres short of a requested stop, which leaves room for the controller.
const SHORT_OF_STOP: f64 = 0.5;
/// An arrival never asks for less than this, in m/s.
const SLOWEST: f64 = 0.05;

/// A wish of the caller's. It lasts for as long as it is given.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Request {
    /// The front bumper may not pass this place, and stands within a metre before it.
    StopAt(Point),
    /// A speed limit everywhere, in m/s. Zero stops the vehicle.
    MaxSpeed(f64),
    /// A speed limit, in m/s, while any of the body is between two places.
    MaxSpeedBetween(Point, Point, f64),
    /// The rear axle is to reach this place no sooner than in these many seconds, and if a speed is
    /// given, at that speed. It only ever slows the vehicle, which may still be late.
    Arrive(Point, f64, Option<f64>),
    /// The rear axle is to be on a stretch at a time and a speed. For that the vehicle gives up comfort
    /// and its time gap, but no limit, stop or margin. It looks 10 s ahead, so give a
    /// [`Request::Arrive`] for the way there.
    Appointment {
        /// The ends of the stretch.
        between: [Point; 2],
        /// The earliest and the latest moment, in seconds from now. One moment between them will do.
        times: [f64; 2],
        /// The lowest and the highest speed, in m/s.
        speeds: [f64; 2],
    },
}

impl Pace {
    /// What `requests` ask of a vehicle at `station` on `line`. Where the line passes a place more
    /// than once, the next pass counts.
    ///
    /// ```
    /// use speed_profile::path_core::{Path, Point};
    /// use speed_profile::{Pace, Request};
    ///
    /// let line = Path::from_points(&[Point::new(0.0, 0.0), Point::new(200.0, 0.0)])?;
    /// let pace = Pace::new(&Default::default(), &Default::default())?;
    /// let constraints = pace.requested(&[Request::Arrive(Point::new(100.0, 0.0), 20.0, None)], &line, 0.0)?;
    /// assert_eq!(constraints.limits()[0].speed, 5.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If a number is out of range, or a place is over 20 m from the line.
    pub fn requested(
        &self,
        requests: &[Request],
        line: &Path,
        station: f64,
    ) -> Result<Constraints, Error> {
        let whole = line.start()..line.end();
        self.requested_among(requests, line, station, |_, _| vec![whole.clone()])
    }

    /// As [`Pace::requested`], in a time that does not depend on the line's length. `near` gives, in
    /// order, stretches that cover all of the line within so many metres of a place.
    ///
    /// # Errors
    /// As [`Pace::requested`].
    pub fn requested_among(
        &self,
        requests: &[Request],
        line: &Path,
        station: f64,
        near: impl Fn(Point, f64) -> Vec<Range<f64>>,
    ) -> Result<Constraints, Error> {
        let mut constraints = Constraints::default();
        let vehicle = &self.vehicle;
        for (index, &request) in requests.iter().enumerate() {
            let find = |place: Point| {
                check_point(index, place)?;
                let stretches = near(place, BESIDE);
                let among = |window| next_pass(line, &stretches, window, place, station);
                among(station - SEARCH_BEHIND..station + SEARCH_AHEAD)
                    .or_else(|| among(line.start()..line.end()))
                    .ok_or(Error::RequestOffRoute(index))
            };
            let (stations, speed) = match request {
                Request::StopAt(place) => (find(place)? - vehicle.front()..MAX_COORDINATE, 0.0),
                Request::Arrive(place, seconds, speed) => {
                    check_range("seconds until the arrival", seconds, -1e9..=1e9)?;
                    check_range("requested speed", speed.unwrap_or(0.0), 0.0..=MAX_SPEED)?;
                    for limit in arrival(station..find(place)?, seconds, speed, &self.params) {
                        constraints.add_limit(limit)?;
                    }
                    continue;
                }
                Request::Appointment {
                    between: [from, to],
                    times: [earliest, latest],
                    speeds: [slowest, fastest],
                } => {
                    let from = find(from)?;
                    let to = find(to)?;
                    let stations = from.min(to)..from.max(to);
                    constraints.add_appointment(Appointment::new(
                        stations,
                        earliest..latest,
                        slowest..fastest,
                    ))?;
                    continue;
                }
                Request::MaxSpeed(speed) => (-MAX_COORDINATE..MAX_COORDINATE, speed),
                Request::MaxSpeedBetween(from, to, speed) => {
                    let from = find(from)?;
                    let to = find(to)?;
                    (from.min(to) - vehicle.front()..from.max(to) + vehicle.rear(), speed)
                }
            };
            check_range("requested speed", speed, 0.0..=MAX_SPEED)?;
            let stop = |station: f64| Stop::new(station, StopReason::Requested);
            match request {
                _ if speed > 0.0 => constraints.add_limit(SpeedLimit::new(stations, speed))?,
                Request::MaxSpeed(_) => constraints.add_stop(stop(station).comfort_only())?,
                _ if stations.end < station => {}
                _ => constraints.add_stop(
                    stop(stations.start - SHORT_OF_STOP).with_overrun(SHORT_OF_STOP / 2.0),
                )?,
            }
        }
        Ok(constraints)
    }
}

/// The limits that cover `way` in `seconds`: a steady speed, and then a change to `last`.
fn arrival(way: Range<f64>, seconds: f64, last: Option<f64>, params: &Params) -> Vec<SpeedLimit> {
    let limit = |stations, speed: f64| {
        SpeedLimit::new(stations, speed.clamp(SLOWEST, MAX_SPEED)).because(LimitReason::Arrival)
    };
    let distance = (way.end - way.start).max(0.0);
    let Some(last) = last else {
        if seconds > 0.0 {
            return vec![limit(-MAX_COORDINATE..MAX_COORDINATE, distance / seconds.max(1e-3))];
        }
        return Vec::new();
    };
    // The time that the change takes solves distance = steady * seconds + (last - steady) * change / 2.
    let surplus = distance - last * seconds.max(0.0);
    let rate = if surplus < 0.0 { params.acceleration } else { params.deceleration };
    let change =
        seconds.max(0.0) - (seconds.max(0.0).powi(2) - 2.0 * surplus.abs() / rate).max(0.0).sqrt();
    let steady =
        if seconds > 0.0 { last + surplus / (seconds - change / 2.0).max(1e-3) } else { last };
    let until =
        if steady < last { way.end - steady.max(0.0).midpoint(last) * change } else { way.end };
    vec![
        limit(-MAX_COORDINATE..until.max(-MAX_COORDINATE), steady),
        limit(until..MAX_COORDINATE, last),
    ]
}

/// The station of the first pass by `place` from `station` on; otherwise that of the last before.
/// Only the `stretches` within `window` are searched.
fn next_pass(
    line: &Path,
    stretches: &[Range<f64>],
    window: Range<f64>,
    place: Point,
    station: f64,
) -> Option<f64> {
    let mut passes = Vec::new();
    for run in stretches.chunk_by(|a, b| b.start <= a.end) {
        let stations = run[0].start.max(window.start)..run[run.len() - 1].end.min(window.end);
        if !stations.is_empty() {
            PathIndex::new(line, stations).passes(place, BESIDE, |pass| passes.push(pass));
        }
    }
    let closest = passes.iter().map(|pass| pass.offset.abs()).fold(f64::INFINITY, f64::min);
    passes.retain(|pass| pass.offset.abs() <= closest + OTHER_ROAD);
    passes.iter().find(|pass| pass.station >= station).or(passes.last()).map(|pass| pass.station)
}
