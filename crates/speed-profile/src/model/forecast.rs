//! When, and how fast, the vehicle will be at each station.

use path_core::check::check_range;
use path_core::{MAX_COORDINATE, MAX_SPEED, Stop, VehicleState};

/// The vehicle's motion along a path at one instant.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Moment {
    /// Seconds from now.
    pub time: f64,
    /// Of the rear axle.
    pub station: f64,
    /// In m/s.
    pub speed: f64,
    /// In m/s².
    pub acceleration: f64,
    /// Metres driven since now.
    pub distance: f64,
}

impl Moment {
    /// The vehicle now. A speed below zero counts as standing.
    pub fn now(station: f64, speed: f64, acceleration: f64) -> Self {
        Self {
            station,
            speed: if speed < 0.0 { 0.0 } else { speed },
            acceleration,
            ..Self::default()
        }
    }

    /// A vehicle in `state` at `station`, now.
    pub fn of(station: f64, state: &VehicleState) -> Self {
        Self::now(station, state.speed, state.acceleration.unwrap_or(0.0))
    }

    pub(crate) fn validate(&self) -> Result<(), path_core::Error> {
        check_range("station", self.station, -2.0 * MAX_COORDINATE..=2.0 * MAX_COORDINATE)?;
        check_range("speed", self.speed, 0.0..=MAX_SPEED)?;
        check_range("acceleration", self.acceleration, -50.0..=50.0)
    }

    /// The moment `elapsed` seconds on under a steady `jerk`. Its station is left as it is.
    #[inline]
    pub(crate) fn after(&self, elapsed: f64, jerk: f64) -> Self {
        let Self { time, station, speed, acceleration, distance } = *self;
        Self {
            time: time + elapsed,
            station,
            speed: speed + elapsed * (acceleration + elapsed * jerk / 2.0),
            acceleration: acceleration + elapsed * jerk,
            distance: distance
                + elapsed * (speed + elapsed * (acceleration / 2.0 + elapsed * jerk / 6.0)),
        }
    }

    /// The moment at `time`, on the way to `next`.
    #[inline]
    fn until(&self, next: &Self, time: f64) -> Self {
        let jerk = (next.acceleration - self.acceleration) / (next.time - self.time);
        let moment = self.after(time - self.time, jerk);
        let distance = moment.distance.min(next.distance).max(self.distance);
        let share = (distance - self.distance) / (next.distance - self.distance).max(1e-12);
        let station = self.station + (next.station - self.station) * share;
        Self { station, distance, speed: moment.speed.max(0.0), ..moment }
    }

    /// The moment at `distance`, on the way to `next`.
    #[inline]
    pub(crate) fn as_far_as(&self, next: &Self, distance: f64) -> Self {
        let share = (distance - self.distance) / (next.distance - self.distance).max(1e-12);
        let speed =
            (self.speed.powi(2) * (1.0 - share) + next.speed.powi(2) * share).max(0.0).sqrt();
        // A steady acceleration gives the time closely, and one step of Newton's method the rest.
        let span = next.time - self.time;
        let guess =
            span * (share * (self.speed + next.speed) / (self.speed + speed).max(1e-12)).min(1.0);
        let jerk = (next.acceleration - self.acceleration) / span;
        let first = self.after(guess, jerk);
        let elapsed = guess + (distance - first.distance) / first.speed.max(1e-3);
        let moment = self.after(elapsed.min(span).max(0.0), jerk);
        let station = self.station + (next.station - self.station) * share;
        Self { station, distance, speed: moment.speed.max(0.0), ..moment }
    }
}

/// The vehicle's motion from now until it stands, or until the path ends.
#[derive(Debug, Clone, PartialEq)]
pub struct Forecast {
    /// At least one, in order of time. The jerk is steady from each to the next.
    pub(crate) moments: Vec<Moment>,
    pub(crate) stop: Option<Stop>,
}

impl Forecast {
    /// The vehicle `time` seconds from now. After the last moment it stands there, or keeps its speed.
    #[inline]
    pub fn at_time(&self, time: f64) -> Moment {
        let next = self.moments.partition_point(|moment| moment.time < time);
        match (next.checked_sub(1), self.moments.get(next)) {
            (None, _) => self.moments[0],
            (Some(before), Some(after)) => self.moments[before].until(after, time),
            (Some(_), None) => {
                let last = Moment { acceleration: 0.0, ..self.end() };
                let later = last.after((time - last.time).min(MAX_COORDINATE), 0.0);
                Moment { station: last.station + later.distance - last.distance, ..later }
            }
        }
    }

    /// The vehicle as it gets to `station`: now if that lies behind it, and `None` if it stops before.
    pub fn at_station(&self, station: f64) -> Option<Moment> {
        let next = self.moments.partition_point(|moment| moment.station < station);
        let Some(from) = next.checked_sub(1).map(|before| &self.moments[before]) else {
            return Some(self.moments[0]);
        };
        let Some(to) = self.moments.get(next) else {
            return (from.speed > 0.0)
                .then(|| self.at_time(from.time + (station - from.station) / from.speed));
        };
        let share = (station - from.station) / (to.station - from.station);
        Some(from.as_far_as(to, from.distance + (to.distance - from.distance) * share))
    }

    /// The last moment: at the stop, or at the path's end.
    pub fn end(&self) -> Moment {
        self.moments[self.moments.len() - 1]
    }

    /// The hardest braking on the way, in m/s².
    pub fn peak_deceleration(&self) -> f64 {
        self.moments.iter().skip(1).fold(0.0, |most, moment| most.max(-moment.acceleration))
    }

    /// Where the vehicle is to stand, and why. It may lie beyond the path's end.
    pub fn stop(&self) -> Option<Stop> {
        self.stop
    }
}
