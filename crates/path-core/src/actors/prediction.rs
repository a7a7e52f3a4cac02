//! Where an object may go.

use std::f64::consts::{PI, TAU};

use crate::MAX_COORDINATE;
use crate::error::check_range;
use crate::{Error, Point, Pose, Vector};

/// One way that an object may move from now on.
///
/// ```
/// use path_core::{Pose, Prediction};
///
/// let prediction = Prediction::new(1.0, 0.5, vec![Pose::new(0.0, 0.0, 0.0), Pose::new(5.0, 0.0, 0.0)]);
/// assert_eq!(prediction.at(2.0).map(|(position, _)| position.x), Some(20.0));
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Prediction {
    /// How likely it is, from 0 to 1.
    pub probability: f64,
    /// Seconds between poses.
    pub time_step: f64,
    /// The object's centre, starting now. After the last it goes on as in the last step.
    #[cfg_attr(feature = "serde", serde(with = "super::packed"))]
    pub poses: Vec<Pose>,
    /// How many of the last poses a tracker has extrapolated.
    #[doc(hidden)]
    pub guessed: usize,
}

impl Prediction {
    /// A prediction from its parts.
    pub fn new(probability: f64, time_step: f64, poses: Vec<Pose>) -> Self {
        Self { probability, time_step, poses, guessed: 0 }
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
        Some(Pose::new(0.0, 0.0, from.yaw + turn(&from, &to) * u).direction())
    }

    /// What to add to the position and the velocity of [`Prediction::at`], because the object goes
    /// from pose to pose in an arc.
    #[inline]
    pub(crate) fn bulge_at(&self, time: f64) -> (Vector, Vector) {
        self.step_at(time).map_or_else(Default::default, |(from, to, u)| {
            let chord = to.position() - from.position();
            let turn = turn(&from, &to);
            let aside =
                Vector::new(chord.y, -chord.x) * if turn.abs() < 0.1 { turn } else { turn.sin() };
            (aside * u * (1.0 - u) / 2.0, aside * (0.5 - u) / self.time_step)
        })
    }

    /// The poses around `time`, and the share of the way between them.
    fn step_at(&self, time: f64) -> Option<(Pose, Pose, f64)> {
        let steps = (time / self.time_step).max(0.0);
        let last = self.poses.len().checked_sub(1)?;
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
        // There are thousands of poses and nearly always no bad one, so a sum of squares goes first.
        let size = |pose: &Pose| pose.x * pose.x + pose.y * pose.y + 1e4 * pose.yaw * pose.yaw;
        let (fours, rest) = self.poses.as_chunks::<4>();
        let mut sums = [0.0; 4];
        for [a, b, c, d] in fours {
            sums = [sums[0] + size(a), sums[1] + size(b), sums[2] + size(c), sums[3] + size(d)];
        }
        let sum: f64 = rest.iter().map(size).chain(sums).sum();
        if sum <= MAX_COORDINATE * MAX_COORDINATE {
            return Ok(());
        }
        self.poses.iter().try_for_each(Pose::validate)
    }
}

/// The shorter way round from one heading to another.
#[inline]
fn turn(from: &Pose, to: &Pose) -> f64 {
    let turn = to.yaw - from.yaw;
    if turn.abs() < PI { turn } else { (turn + PI).rem_euclid(TAU) - PI }
}
