//! What every rule knows in one cycle, and how it stops the vehicle at a line.

use lanelet_core::{Map, Route};
use path_core::{Constraints, Stop, StopReason};
use speed_profile::{Braking, Forecast, Moment, Pace};

use crate::input::{Error, Input};
use crate::params::Params;

/// Of the margin before a line, this share is given up before the braking becomes an emergency.
const GIVEN_UP: f64 = 0.8;
/// A vehicle that stands, or was stopping, this few metres over a line still waits there.
const OVER_THE_LINE: f64 = 1.5;
/// Metres between the points of the path that the vehicle's passing is forecast on.
const SPACING: f64 = 2.0;

pub(crate) struct Cycle<'a> {
    pub input: &'a Input<'a>,
    pub map: &'a Map,
    pub route: &'a Route,
    pub pace: &'a Pace,
    pub params: &'a Params,
    pub now: Moment,
}

impl Cycle<'_> {
    /// The metres from the front bumper to `line`.
    pub(crate) fn distance_to(&self, line: f64) -> f64 {
        line - self.now.station - self.pace.vehicle().front()
    }

    /// How far the rear axle is to the left of the reference line.
    pub(crate) fn offset(&self) -> f64 {
        self.route
            .reference_line()
            .project_near(self.input.state.pose.position(), self.now.station)
            .offset
    }

    pub(crate) fn can_stop(&self, braking: Braking, line: f64) -> bool {
        braking.distance(self.now.speed, self.now.acceleration, 0.0) <= self.distance_to(line)
    }

    /// Whether `line` still counts for a vehicle that `was_stopping` for it, or was not.
    pub(crate) fn is_before(&self, line: f64, was_stopping: bool) -> bool {
        self.distance_to(line) >= 0.0
            || ((was_stopping || self.input.state.is_standing())
                && self.can_stop(self.pace.emergency(), line + OVER_THE_LINE))
    }

    /// The vehicle's motion up to `until`, if it waits for nothing but `constraints`.
    pub(crate) fn passing(&self, until: f64, constraints: &Constraints) -> Result<Forecast, Error> {
        let stations = self.now.station - SPACING..until.max(self.now.station) + SPACING;
        let mut path = self.route.reference_line().resampled(stations.clone(), SPACING)?;
        for limit in self.route.speed_limits(stations) {
            path.add_limit(limit)?;
        }
        path.constrain(constraints);
        Ok(self.pace.forecast(&path, self.now, &[])?)
    }

    /// The stop that puts the front bumper `margin` before `line`.
    pub(crate) fn stop(&self, line: f64, margin: f64, reason: StopReason) -> Stop {
        Stop::new(line - margin - self.pace.vehicle().front(), reason)
            .with_overrun(GIVEN_UP * margin)
    }
}
