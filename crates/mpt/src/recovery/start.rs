//! What a cycle builds on: the last trajectory, or the vehicle's pose.

use path_core::{Point, Projection, Vehicle};

use crate::curve::grid::{Grid, UNDER_VEHICLE};
use crate::curve::spline::Spline;
use crate::qp::optimise::{Candidate, Guess};
use crate::recovery::memory::{Memory, on_grid};
use crate::{Input, Trigger};

/// The share of the steering that the arc under the vehicle may take: the spline bends a little
/// more than its arc.
const STARTING_SHARE: f64 = 0.92;
/// Below this speed, in m/s, the wheels can be turned to any angle before the vehicle has gone far.
const MANOEUVRING_SPEED: f64 = 1.0;
/// Below this speed, in m/s, the vehicle may be in a corner that takes all of its steering.
const SLOW: f64 = 4.0;
/// The angles that are tried, as shares of the lock into the bend. At full lock, the nose of a long
/// vehicle swings across the whole lane within the fixed stretch.
const WHEEL_ANGLES: [f64; 7] = [1.0, 0.0, -1.0, 0.35, -0.35, 0.65, -0.65];
/// Another angle of the wheels is first tried over this many of the vehicle's lengths.
const TRIAL_LENGTHS: f64 = 2.0;

pub(crate) struct Start {
    /// The last output, or without one a curve from the vehicle's pose into the path.
    pub course: Spline,
    /// How many of its control points stay.
    pub fixed: usize,
    /// The last knot to optimise at first.
    pub horizon: usize,
    pub memory: Option<Memory>,
    pub trigger: Option<Trigger>,
}

/// The station from which a vehicle has got away. A trial's horizon starts there, and then grows.
pub(crate) fn clear_from(grid: &Grid, vehicle: &Vehicle) -> f64 {
    grid.vehicle + TRIAL_LENGTHS * vehicle.length()
}

impl Start {
    /// A start along an arc through the vehicle's pose, as near to `curvature` as can be steered.
    pub(crate) fn from_pose(
        input: &Input<'_>,
        grid: &Grid,
        place: Projection,
        vehicle: &Vehicle,
        curvature: f64,
        trigger: Trigger,
    ) -> Self {
        let limit = STARTING_SHARE * vehicle.max_curvature();
        let control = grid.under_vehicle(&input.state, place, curvature.clamp(-limit, limit));
        Self {
            course: grid.joined(control),
            fixed: UNDER_VEHICLE,
            horizon: grid.horizon,
            memory: None,
            trigger: Some(trigger),
        }
    }

    /// Other starts to try if `result` fails at once: the vehicle's pose in place of a fixed stretch
    /// that has become invalid, and other angles of the wheels for a vehicle that starts slowly, or
    /// that `is_stuck`.
    pub(crate) fn alternatives(
        &self,
        result: &Candidate,
        input: &Input<'_>,
        grid: &Grid,
        place: Projection,
        vehicle: &Vehicle,
        is_stuck: bool,
    ) -> Vec<Self> {
        let lock = vehicle.max_curvature();
        let fails_at = result.valid_until();
        let angles = WHEEL_ANGLES.map(|share| share * lock.copysign(grid.curvature()));
        let curvatures = match &self.memory {
            _ if is_stuck => angles.to_vec(),
            // With no steering angle given, the wheels of a slow vehicle may be at any.
            None if input.state.steering_angle.is_none()
                && input.state.speed < SLOW
                && fails_at < clear_from(grid, vehicle) =>
            {
                angles.to_vec()
            }
            _ if fails_at >= self.course.station(self.fixed + 1) => vec![],
            Some(memory)
                if fails_at < memory.valid_until - grid.spacing
                    || self.trigger == Some(Trigger::PathChanged) =>
            {
                vec![grid.curvature()]
            }
            None if input.state.speed < MANOEUVRING_SPEED => angles.to_vec(),
            _ => vec![],
        };
        let trigger = if self.memory.is_some() {
            Trigger::SceneChanged
        } else {
            self.trigger.unwrap_or(Trigger::First)
        };
        let horizon = if self.memory.is_some() && !is_stuck {
            grid.horizon
        } else {
            grid.knot_from(clear_from(grid, vehicle)).max(UNDER_VEHICLE)
        };
        let start = |curvature: f64| Self {
            horizon: horizon.min(grid.horizon),
            ..Self::from_pose(input, grid, place, vehicle, curvature, trigger)
        };
        curvatures.into_iter().map(start).collect()
    }

    pub(crate) fn fixed_control(&self) -> Vec<Point> {
        let mut control = Vec::with_capacity(self.course.control.len());
        control.extend_from_slice(&self.course.control[..self.fixed]);
        control
    }

    /// What to linearise about first.
    pub(crate) fn guess(&self, grid: &Grid) -> Guess {
        let memory = match &self.memory {
            Some(memory) if self.trigger != Some(Trigger::PathChanged) => memory,
            _ => {
                return Guess {
                    curve: grid.joined(self.fixed_control()),
                    horizon: self.horizon,
                    is_warm: false,
                    is_resumed: false,
                };
            }
        };
        let like = |curve: &Spline| {
            grid.joined_to(self.fixed_control(), |k| grid.offset(k, curve.control[k]))
        };
        let unfinished =
            memory.unfinished.as_ref().map(|(curve, until)| (on_grid(curve, grid, *until), *until));
        let Some((control, until)) = unfinished.filter(|(control, _)| control.len() >= self.fixed)
        else {
            return Guess {
                curve: like(&self.course),
                horizon: grid.horizon,
                is_warm: true,
                is_resumed: false,
            };
        };
        // A horizon that was not cut moves on with the vehicle.
        let old = &memory.optimised.grid;
        let horizon = if until < old.points[old.horizon].station {
            grid.knot_from(until).max(self.fixed)
        } else {
            grid.horizon
        };
        Guess {
            curve: like(&grid.joined(control)),
            horizon: horizon.min(grid.horizon),
            is_warm: true,
            is_resumed: true,
        }
    }
}
