//! How long a shift is, and how fast it may be driven.

use std::ops::Range;

use path_core::MAX_SPEED;
use shift_line::{ShiftLine, shift_distance, shortest_time};

use crate::fit::PLAIN;
use crate::scene::Scene;

/// Each length that is tried is this fraction of the one before.
const SHORTENING: f64 = 0.85;
/// Lengths tried for one line: enough to go from 2 km down to 10 m.
const MOST_LENGTHS: usize = 32;
/// Lengths and speeds that differ by less than this are the same but for rounding.
const ROUNDING: f64 = 1e-6;

impl Scene<'_> {
    /// The length of a shift along `stations` where there is room.
    pub fn nominal_length(&self, shift: f64, stations: &Range<f64>) -> f64 {
        let speed = self
            .expected_speed(stations)
            .max(self.rules.shape.longitudinal.min_nominal_avoidance_speed);
        let jerk = self.rules.constraints.lateral.nominal_lateral_jerk;
        let nominal = shift_distance(shift, jerk, speed).unwrap_or(f64::INFINITY);
        nominal.max(speed * self.least_time(shift)).max(self.shortest_length(shift))
    }

    /// The length of the sharpest shift that the tier allows.
    pub fn shortest_length(&self, shift: f64) -> f64 {
        let steerable = (PLAIN * shift.abs() / self.limits.max_curvature).sqrt();
        steerable.max(self.limits.min_speed * self.least_time(shift)).max(self.limits.min_length)
    }

    /// The length of the quickest shift from `station` that needs no slowing down.
    pub(crate) fn quick_length(&self, shift: f64, station: f64) -> f64 {
        (self.expected_speed(&(station..station)) * self.least_time(shift))
            .max(self.shortest_length(shift))
    }

    /// The station by which a line that only asks for a start will have ended.
    pub(crate) fn likely_end(&self, line: &ShiftLine) -> f64 {
        if line.to().abs() > line.from().abs() {
            return line.end();
        }
        line.start() + self.nominal_length(line.shift(), &(line.start()..line.start()))
    }

    /// The lengths to try for a shift, from `longest` down to the shortest allowed.
    pub(crate) fn lengths(
        &self,
        shift: f64,
        longest: f64,
    ) -> impl Iterator<Item = f64> + Clone + use<> {
        let shortest = self.shortest_length(shift);
        let first = (longest >= shortest - ROUNDING).then_some(longest);
        let next =
            move |length: &f64| (*length > shortest).then_some((length * SHORTENING).max(shortest));
        std::iter::successors(first, next).take(MOST_LENGTHS)
    }

    /// `line`, shaped for the speed that it will be driven at, with the speed limit that keeps it
    /// within the tier's jerk and acceleration. `None` if the vehicle cannot slow down to that in time.
    pub(crate) fn timed(&self, line: ShiftLine, is_quick: bool) -> Option<(ShiftLine, f64)> {
        let limits = &self.limits;
        let expected = self.expected_speed(&(line.start()..line.end())).max(self.now.speed);
        let design = expected.min(line.length() / self.least_time(line.shift()));
        let line = line.with_acceleration_limit(design, limits.lateral_acceleration).ok()?;
        let most =
            line.max_speed(limits.lateral_jerk, limits.lateral_acceleration).ok()?.min(MAX_SPEED);
        if self.slowed_by(self.rules.braking_for_shift(self.pace), most) > line.start() + ROUNDING {
            return None;
        }
        let buffered =
            (most - limits.speed_buffer).max(self.rules.shape.longitudinal.min_slow_down_speed);
        let has_to_slow = !is_quick && most + ROUNDING < expected;
        Some((line, if has_to_slow { buffered.min(most) } else { most }))
    }

    fn least_time(&self, shift: f64) -> f64 {
        shortest_time(shift, self.limits.lateral_jerk, self.limits.lateral_acceleration)
            .unwrap_or(f64::INFINITY)
    }
}
