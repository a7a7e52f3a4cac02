//! What a check finds.

use std::fmt;

use path_core::{ObjectId, TrajectoryPoint};

/// One thing that has to hold of a trajectory, from the vehicle to its first stop.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Check {
    /// It has two points or more, and every number of every point is finite.
    Finite,
    /// Its times do not fall.
    Times,
    /// Its distances are those between its positions.
    Distances,
    /// Its speeds cover those distances in those times, in its gear.
    Speeds,
    /// Its headings point along it.
    Headings,
    /// It starts with the vehicle's place, heading and speed.
    Start,
    /// The vehicle can steer it.
    Curvature,
    /// The wheels can turn fast enough.
    SteeringRate,
    /// It speeds up and brakes within the limits.
    Acceleration,
    /// It corners within the limit.
    LateralAcceleration,
    /// The body stays inside the bounds, but for a breach that is there at the start and does not grow.
    Bounds,
    /// The body touches no object as predicted, within the time that it takes to stop and one second
    /// more. One that comes from behind does not count.
    Contact,
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Finite => "not finite",
            Self::Times => "time runs backwards",
            Self::Distances => "distances do not match the positions",
            Self::Speeds => "speeds do not match the times",
            Self::Headings => "headings do not follow the positions",
            Self::Start => "does not start at the vehicle",
            Self::Curvature => "too sharp to steer",
            Self::SteeringRate => "steers too fast",
            Self::Acceleration => "speeds up or brakes too hard",
            Self::LateralAcceleration => "corners too hard",
            Self::Bounds => "leaves the bounds",
            Self::Contact => "touches an object",
        })
    }
}

/// The first place at which a check fails.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Violation {
    /// The check.
    pub check: Check,
    /// Seconds along the trajectory.
    pub time: f64,
    /// What was measured, in SI units: for [`Check::Start`] a distance, an angle or a speed.
    /// Zero for [`Check::Finite`] and [`Check::Contact`].
    pub value: f64,
    /// The most that is allowed.
    pub limit: f64,
    /// For [`Check::Contact`], the object.
    pub object: Option<ObjectId>,
}

impl Violation {
    /// A violation that has no figures.
    pub(crate) fn at(check: Check, time: f64) -> Self {
        Self { check, time, value: 0.0, limit: 0.0, object: None }
    }
}

impl Check {
    /// A violation at `point`, if `value` is over `limit`.
    #[inline]
    pub(crate) fn at_most(
        self,
        point: &TrajectoryPoint,
        value: f64,
        limit: f64,
    ) -> Option<Violation> {
        (value > limit).then(|| Violation {
            value: value.min(f64::MAX),
            limit,
            ..Violation::at(self, point.time.max(0.0))
        })
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} in {:.1} s", self.check, self.time)?;
        match self.object {
            Some(object) => write!(f, ": {object}"),
            None if self.check == Check::Finite => Ok(()),
            None => write!(f, ": {:.2}, over {:.2}", self.value, self.limit),
        }
    }
}

/// The first violation that `check` finds between two neighbours.
#[inline]
pub(crate) fn first_between(
    points: &[TrajectoryPoint],
    check: impl Fn(&TrajectoryPoint, &TrajectoryPoint) -> Option<Violation>,
) -> Option<Violation> {
    points.windows(2).find_map(|pair| check(&pair[0], &pair[1]))
}
