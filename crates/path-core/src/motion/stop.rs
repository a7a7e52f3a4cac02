//! Stops and speed limits: data beside a path, turned into speeds once, at the end.

use std::fmt;
use std::ops::Range;

use crate::motion::cause::{LimitReason, Subject};

/// Why the vehicle has to stop.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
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
    /// A traffic light does not show green.
    TrafficLight,
    /// A stop sign, or the vehicle's turn at an all-way stop has not come.
    StopSign,
    /// Traffic that crosses or merges goes first.
    GiveWay,
    /// Someone is crossing.
    Crosswalk,
    /// An object is in a detection area.
    DetectionArea,
    /// The lane has to be changed, and there is no gap yet.
    LaneChangeWait,
    /// The motion was checked only this far. The next cycle plans further, so the vehicle does not stop here.
    Horizon,
    /// The gear is changed, or the wheels are turned, before it goes on.
    Cusp,
    /// A way forwards and backwards is being searched for.
    Search,
    /// No such way has been found.
    NoWay,
    /// There is such a way, but it is not safe now, or not approved.
    ReversingWait,
}

impl StopReason {
    /// Whether a stop means something only at its own place, so that it is not moved back out of
    /// a keep-clear span.
    pub fn is_fixed(self) -> bool {
        matches!(self, Self::Goal | Self::Requested | Self::StopSign | Self::LaneChangeWait)
    }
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
            Self::TrafficLight => "a traffic light",
            Self::StopSign => "a stop sign",
            Self::Horizon => "the end of what it has checked",
            Self::Cusp => "a change of gear, or a turn of the wheels",
            Self::Search => "the search for a way",
            Self::NoWay => "a place that it finds no way to",
            Self::ReversingWait => "a shunt that cannot be made now",
            Self::GiveWay => "traffic that goes first",
            Self::Crosswalk => "someone at a crosswalk",
            Self::DetectionArea => "an object in a detection area",
            Self::LaneChangeWait => "a gap to change lanes in",
        })
    }
}

/// How hard the vehicle brakes to keep a [`Stop`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum StopKind {
    /// As hard as it takes to stand within the stop's overrun.
    #[default]
    Mandatory,
    /// Never as in an emergency: it stands as soon after the stop as it can without.
    ComfortOnly,
}

/// A place that the rear axle must not pass. Two are equal whatever their subjects.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Stop {
    /// Where the rear axle comes to rest.
    pub station: f64,
    /// Why.
    pub reason: StopReason,
    /// How many metres beyond it the vehicle may come to rest, rather than brake as in an emergency.
    pub overrun: f64,
    /// Whether it is worth an emergency at all.
    pub kind: StopKind,
    /// The station before which it is not moved out of a keep-clear span. `None` leaves that to
    /// [`StopReason::is_fixed`].
    pub earliest: Option<f64>,
    /// The object or the part of the map that it is for.
    pub subject: Option<Subject>,
}

impl PartialEq for Stop {
    fn eq(&self, other: &Self) -> bool {
        (self.station, self.reason, self.overrun, self.kind, self.earliest)
            == (other.station, other.reason, other.overrun, other.kind, other.earliest)
    }
}

impl Stop {
    /// A stop from its parts.
    pub const fn new(station: f64, reason: StopReason) -> Self {
        Self {
            station,
            reason,
            overrun: 0.0,
            kind: StopKind::Mandatory,
            earliest: None,
            subject: None,
        }
    }

    /// The same, for `subject`.
    #[must_use]
    pub fn about(self, subject: impl Into<Option<Subject>>) -> Self {
        Self { subject: subject.into(), ..self }
    }

    /// The same, which may be overrun by up to `overrun` metres before the braking becomes an
    /// emergency.
    #[must_use]
    pub const fn with_overrun(mut self, overrun: f64) -> Self {
        self.overrun = overrun;
        self
    }

    /// The same, as a [`StopKind::ComfortOnly`].
    #[must_use]
    pub const fn comfort_only(mut self) -> Self {
        self.kind = StopKind::ComfortOnly;
        self
    }

    /// The same, moving back out of a keep-clear span only as far as `station`.
    #[must_use]
    pub const fn not_before(mut self, station: f64) -> Self {
        self.earliest = Some(station);
        self
    }
}

/// A limit that holds while the rear axle is within a stretch. Two are equal whatever they are for.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SpeedLimit {
    /// The stretch.
    pub stations: Range<f64>,
    /// The highest speed, in m/s.
    pub speed: f64,
    /// The highest acceleration, in m/s², if that is limited too.
    pub acceleration: Option<f64>,
    /// The lateral acceleration that a swerve may take within the stretch, in m/s², if that is more
    /// than bends are taken with.
    pub lateral_acceleration: Option<f64>,
    /// Why.
    pub reason: LimitReason,
    /// The object or the part of the map that it is for.
    pub subject: Option<Subject>,
}

impl PartialEq for SpeedLimit {
    fn eq(&self, other: &Self) -> bool {
        (&self.stations, self.speed, self.acceleration, self.lateral_acceleration)
            == (&other.stations, other.speed, other.acceleration, other.lateral_acceleration)
    }
}

impl SpeedLimit {
    /// A limit on speed alone, which counts as the caller's request.
    pub const fn new(stations: Range<f64>, speed: f64) -> Self {
        Self {
            stations,
            speed,
            acceleration: None,
            lateral_acceleration: None,
            reason: LimitReason::Requested,
            subject: None,
        }
    }

    /// The same, for `reason`.
    #[must_use]
    pub fn because(self, reason: LimitReason) -> Self {
        Self { reason, ..self }
    }

    /// The same, for `subject`.
    #[must_use]
    pub fn about(self, subject: impl Into<Option<Subject>>) -> Self {
        Self { subject: subject.into(), ..self }
    }

    /// The same, with a limit on acceleration.
    #[must_use]
    pub const fn with_acceleration(mut self, acceleration: f64) -> Self {
        self.acceleration = Some(acceleration);
        self
    }
}
