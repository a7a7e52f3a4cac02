//! What every rule knows in one cycle, and how it stops the vehicle at a line.

use lanelet_core::Route;
use path_core::{Stop, StopReason};
use speed_profile::{Braking, Moment, Pace};

use crate::input::Input;
use crate::params::Params;

/// Of the margin before a line, this share is given up before the braking becomes an emergency.
const GIVEN_UP: f64 = 0.8;

pub(crate) struct Cycle<'a> {
    pub input: &'a Input<'a>,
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

    /// The stop that puts the front bumper `margin` before `line`.
    pub(crate) fn stop(&self, line: f64, margin: f64, reason: StopReason) -> Stop {
        Stop::new(line - margin - self.pace.vehicle().front(), reason)
            .with_overrun(GIVEN_UP * margin)
    }
}
