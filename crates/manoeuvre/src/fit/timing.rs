//! How long a shift is, and how fast it may be driven.

use std::ops::Range;

use path_core::SpeedLimit;
use shift_line::{ShiftLine, shift_distance, shortest_time};

use crate::fit::clearance::TOLERANCE;
use crate::scene::Scene;

/// A shift uses at most this share of the vehicle's steering.
const STEERING_SHARE: f64 = 0.8;
/// A cramped one, this share.
const ALL_STEERING: f64 = 0.92;
/// Each length that is tried is this fraction of the one before.
const SHORTENING: f64 = 0.85;
/// Lengths tried for one line: enough to go from 2 km down to 10 m.
const MOST_LENGTHS: usize = 32;

#[doc(hidden)]
impl Scene<'_> {
    /// The length of a shift along `stations` where there is room.
    pub fn nominal_length(&self, shift: f64, stations: &Range<f64>) -> f64 {
        let speed = self
            .expected_speed(stations)
            .max(self.rules.shape.longitudinal.min_nominal_avoidance_speed);
        let nominal =
            shift_distance(shift, self.rules.constraints.lateral.nominal_lateral_jerk, speed);
        nominal
            .unwrap_or(f64::INFINITY)
            .max(speed * self.least_time(shift))
            .max(self.shortest_length(shift))
    }

    /// The length of the sharpest shift that is allowed.
    pub fn shortest_length(&self, shift: f64) -> f64 {
        let timing = &self.rules.shape.longitudinal;
        let steerable =
            |share: f64| (8.0 * shift.abs() / (share * self.vehicle.max_curvature())).sqrt();
        let slowest = timing.min_sharp_avoidance_speed * self.least_time(shift);
        if self.is_cramped {
            return steerable(ALL_STEERING).max(slowest).max(TOLERANCE);
        }
        slowest.max(timing.min_avoidance_distance).max(steerable(STEERING_SHARE))
    }

    /// The lengths to try for a shift, from `longest` down to the shortest allowed.
    pub fn lengths(&self, shift: f64, longest: f64) -> impl Iterator<Item = f64> + use<> {
        let shortest = self.shortest_length(shift);
        let next =
            move |length: &f64| (*length > shortest).then_some((length * SHORTENING).max(shortest));
        std::iter::successors((longest >= shortest - 1e-6).then_some(longest), next)
            .take(MOST_LENGTHS)
    }

    /// `line`, shaped for the speed that it will be driven at, with the limit that keeps it within
    /// the jerk and acceleration limits. `None` if the vehicle cannot slow down to that in time.
    pub fn timed(&self, line: ShiftLine) -> Option<(ShiftLine, SpeedLimit)> {
        let (timing, constraints) = (&self.rules.shape.longitudinal, &self.rules.constraints);
        let (jerk, acceleration) =
            (constraints.lateral.max_lateral_jerk, constraints.lateral.max_lateral_acceleration);
        let stations = line.start()..line.end();
        let expected = self.expected_speed(&stations).max(self.speed);
        let design = expected.min(line.length() / self.least_time(line.shift()));
        let line = line.with_acceleration_limit(design, acceleration).ok()?;
        let most = line.max_speed(jerk, acceleration).ok()?.min(path_core::MAX_SPEED);
        let buffered =
            (most - timing.buf_slow_down_speed).max(timing.min_slow_down_speed).min(most);
        let limit = if most < expected - 1e-6 { buffered } else { most };
        let is_in_time = self.slowed_by(self.firm(), most) <= line.start() + 1e-6;
        is_in_time.then_some((line, SpeedLimit::new(stations, limit)))
    }

    fn least_time(&self, shift: f64) -> f64 {
        let limits = &self.rules.constraints.lateral;
        shortest_time(shift, limits.max_lateral_jerk, limits.max_lateral_acceleration)
            .unwrap_or(f64::INFINITY)
    }
}
