//! Stops and speed limits: data beside a path, turned into speeds once, at the end.

use std::fmt;
use std::ops::Range;

/// Why the vehicle has to stop.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum StopReason {
    /// The route or path ends here.
    Goal,
    /// An object is in the way.
    Obstacle,
    /// An object has to be passed, but cannot be now.
    AvoidanceWait,
    /// A lanelet is closed to automated driving.
    NoDrivableLane,
    /// The body would leave the road, or the bend is too sharp to steer.
    DrivableArea,
    /// The caller asked for it.
    Requested,
}

impl fmt::Display for StopReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Goal => "the goal",
            Self::Obstacle => "an object in the way",
            Self::AvoidanceWait => "an object that cannot be passed now",
            Self::NoDrivableLane => "a no-drivable lane",
            Self::DrivableArea => "a stretch of road that the vehicle does not fit",
            Self::Requested => "a requested stop",
        })
    }
}

/// A place that the rear axle must not pass.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Stop {
    /// Where the rear axle comes to rest.
    pub station: f64,
    /// Why.
    pub reason: StopReason,
}

impl Stop {
    /// A stop from its parts.
    pub const fn new(station: f64, reason: StopReason) -> Self {
        Self { station, reason }
    }
}

/// A limit that holds while the rear axle is within a stretch.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SpeedLimit {
    /// The stretch.
    pub stations: Range<f64>,
    /// The highest speed, in m/s.
    pub speed: f64,
    /// The highest acceleration, in m/s², if that is limited too.
    pub acceleration: Option<f64>,
}

impl SpeedLimit {
    /// A limit on speed alone.
    pub const fn new(stations: Range<f64>, speed: f64) -> Self {
        Self { stations, speed, acceleration: None }
    }

    /// The same, with a limit on acceleration.
    #[must_use]
    pub const fn with_acceleration(mut self, acceleration: f64) -> Self {
        self.acceleration = Some(acceleration);
        self
    }
}
