//! Where an object may go.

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
        let index = ((time / self.time_step + 0.5) as usize).min(self.poses.len().checked_sub(1)?);
        Some(self.poses[index].direction())
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        check_range("probability", self.probability, 0.0..=1.0)?;
        check_range("time_step", self.time_step, 1e-3..=1e3)?;
        // Without branches first, since there are thousands of poses and nearly always no bad one.
        let are_sound = self.poses.iter().fold(true, |all, pose| all & pose.is_sound());
        if are_sound { Ok(()) } else { self.poses.iter().try_for_each(Pose::validate) }
    }
}
