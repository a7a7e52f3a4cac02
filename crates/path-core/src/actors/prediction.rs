//! Where an object may go.

use std::f64::consts::{PI, TAU};

use crate::error::check_range;
use crate::{Error, Point, Pose, Vector};

/// One way that an object may move from now on.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Prediction {
    /// How likely it is, from 0 to 1.
    pub probability: f64,
    /// Seconds between poses.
    pub time_step: f64,
    /// The object's centre, starting now. After the last it goes on as in the last step.
    pub poses: Vec<Pose>,
}

impl Prediction {
    /// A prediction from its parts.
    pub fn new(probability: f64, time_step: f64, poses: Vec<Pose>) -> Self {
        Self { probability, time_step, poses }
    }

    /// The position and velocity `time` seconds from now, or `None` with under two poses or bad numbers.
    #[inline]
    pub fn at(&self, time: f64) -> Option<(Point, Vector)> {
        let index = ((time / self.time_step) as usize).min(self.poses.len().checked_sub(2)?);
        let from = self.poses[index].position();
        let velocity = (self.poses[index + 1].position() - from) / self.time_step;
        let position = from + velocity * (time - index as f64 * self.time_step);
        (position.x + position.y).is_finite().then_some((position, velocity))
    }

    /// The direction that the object faces `time` seconds from now, or `None` with no pose.
    #[inline]
    pub fn direction_at(&self, time: f64) -> Option<Vector> {
        let (from, to, u) = self.step_at(time)?;
        let turn = (to.yaw - from.yaw + PI).rem_euclid(TAU) - PI;
        Some(Pose::new(0.0, 0.0, from.yaw + turn * u).direction())
    }

    /// How far the object is from [`Prediction::at`] at `time`, because it goes from pose to pose in an arc.
    #[inline]
    pub fn bulge_at(&self, time: f64) -> Vector {
        self.step_at(time).map_or(Vector::zeros(), |(from, to, u)| {
            let (chord, turn) = (to.position() - from.position(), (to.yaw - from.yaw).sin());
            Vector::new(chord.y, -chord.x) * turn * u * (1.0 - u) / 2.0
        })
    }

    /// The poses around `time`, and the share of the way between them.
    fn step_at(&self, time: f64) -> Option<(Pose, Pose, f64)> {
        let (steps, last) = ((time / self.time_step).max(0.0), self.poses.len().checked_sub(1)?);
        let index = (steps as usize).min(last);
        Some((
            self.poses[index],
            self.poses[(index + 1).min(last)],
            (steps - index as f64).min(1.0),
        ))
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        check_range("probability", self.probability, 0.0..=1.0)?;
        check_range("time_step", self.time_step, 1e-3..=1e3)?;
        // Without branches first, since there are thousands of poses and nearly always no bad one.
        let are_sound = self.poses.iter().fold(true, |all, pose| all & pose.is_sound());
        if are_sound { Ok(()) } else { self.poses.iter().try_for_each(Pose::validate) }
    }
}
