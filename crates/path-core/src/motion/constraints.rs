//! Everything that restricts the vehicle's motion along a line, as data.

use std::ops::Range;

use crate::Error;
use crate::error::{MAX_COORDINATE, check_range};
use crate::motion::appointment::Appointment;
use crate::motion::stop::{SpeedLimit, Stop, StopReason};

/// Stops, speed limits and keep-clear spans, by the station of the rear axle.
///
/// Stages gather them before any geometry, and a [`Path`](crate::Path) carries them to the speed
/// profile, which alone decides where to stand.
///
/// ```
/// use path_core::{Constraints, SpeedLimit, Stop, StopReason};
///
/// let mut constraints = Constraints::default();
/// constraints.add_stop(Stop::new(80.0, StopReason::Requested))?;
/// constraints.add_limit(SpeedLimit::new(20.0..40.0, 5.0))?;
/// constraints.add_keep_clear(50.0..62.0)?;
/// assert_eq!(constraints.stops()[0].station, 80.0);
/// # Ok::<(), path_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Constraints {
    stops: Vec<Stop>,
    limits: Vec<SpeedLimit>,
    keep_clear: Vec<Range<f64>>,
    appointments: Vec<Appointment>,
}

impl Constraints {
    /// Adds a place that the rear axle must not pass.
    ///
    /// # Errors
    /// If its station or its overrun is not finite, or the overrun is negative.
    pub fn add_stop(&mut self, stop: Stop) -> Result<(), Error> {
        check_range("stop station", stop.station, -MAX_COORDINATE..=MAX_COORDINATE)?;
        check_range("stop overrun", stop.overrun, 0.0..=f64::MAX)?;
        check_range("earliest station", stop.earliest.unwrap_or(0.0), f64::MIN..=f64::MAX)?;
        self.stops.insert(self.stops.partition_point(|s| s.station <= stop.station), stop);
        Ok(())
    }

    /// Adds a limit; the lowest of overlapping ones holds. A limit of zero is a stop.
    ///
    /// # Errors
    /// If it ends before it starts, or a number is negative or NaN.
    pub fn add_limit(&mut self, limit: SpeedLimit) -> Result<(), Error> {
        let Range { start, end } = limit.stations;
        check_range("limit start", start, -MAX_COORDINATE..=MAX_COORDINATE)?;
        check_range("limit end", end, start..=f64::INFINITY)?;
        check_range("speed limit", limit.speed, 0.0..=f64::MAX)?;
        check_range("acceleration limit", limit.acceleration.unwrap_or(1.0), 1e-3..=f64::MAX)?;
        check_range(
            "lateral_acceleration",
            limit.lateral_acceleration.unwrap_or(0.0),
            0.0..=f64::MAX,
        )?;
        if limit.speed == 0.0 {
            return self.add_stop(Stop::new(start, StopReason::Requested));
        }
        self.limits.push(limit);
        Ok(())
    }

    /// Adds a span that the vehicle does not stand in, if it can stand before it.
    ///
    /// # Errors
    /// If it ends before it starts, or is not finite.
    pub fn add_keep_clear(&mut self, stations: Range<f64>) -> Result<(), Error> {
        check_range("span start", stations.start, -MAX_COORDINATE..=MAX_COORDINATE)?;
        check_range("span end", stations.end, stations.start..=MAX_COORDINATE)?;
        self.keep_clear.push(stations);
        Ok(())
    }

    /// Adds a place to be in at a time, as far as the other constraints and the objects allow.
    ///
    /// # Errors
    /// If one of its ranges ends before it starts, or is not finite.
    pub fn add_appointment(&mut self, appointment: Appointment) -> Result<(), Error> {
        appointment.validate()?;
        self.appointments.push(appointment);
        Ok(())
    }

    /// Its appointments.
    pub fn appointments(&self) -> &[Appointment] {
        &self.appointments
    }

    /// Adds all of `other`.
    pub fn extend(&mut self, other: &Self) {
        self.stops.extend_from_slice(&other.stops);
        self.stops.sort_by(|a, b| a.station.total_cmp(&b.station));
        self.limits.extend_from_slice(&other.limits);
        self.keep_clear.extend_from_slice(&other.keep_clear);
        self.appointments.extend_from_slice(&other.appointments);
    }

    /// Its stops, nearest first.
    pub fn stops(&self) -> &[Stop] {
        &self.stops
    }

    /// Its speed limits.
    pub fn limits(&self) -> &[SpeedLimit] {
        &self.limits
    }

    /// Its keep-clear spans.
    pub fn keep_clear(&self) -> &[Range<f64>] {
        &self.keep_clear
    }

    /// Where to stand for `stop`: at its station, or at the start of the keep-clear spans that hold
    /// it. It moves back no further than `reachable` or [`Stop::earliest`]. Without the latter, a stop
    /// whose reason is fixed does not move.
    pub fn before_spans(&self, stop: &Stop, reachable: f64) -> f64 {
        let by_reason = if stop.reason.is_fixed() { stop.station } else { f64::NEG_INFINITY };
        let earliest = stop.earliest.unwrap_or(by_reason).max(reachable);
        let mut station = stop.station;
        let spans = self.keep_clear();
        for _ in spans {
            let holding = spans.iter().filter(|span| {
                span.start >= earliest && span.start < station && station < span.end
            });
            let Some(start) = holding.map(|span| span.start).reduce(f64::min) else { break };
            station = start;
        }
        station
    }

    pub(crate) fn remove_goal(&mut self) {
        self.stops.retain(|stop| stop.reason != StopReason::Goal);
    }
}
