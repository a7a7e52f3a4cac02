//! Where an object may go.

use std::f64::consts::{PI, TAU};

use crate::MAX_COORDINATE;
use crate::error::check_range;
use crate::geometry::pose::MAX_YAW;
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

/// An object on its way from pose to pose in an arc.
pub(crate) struct OnArc {
    /// The direction that it faces.
    pub direction: Vector,
    /// What to add to the position and to the velocity of [`Prediction::at`], which are on the chord.
    pub offset: Vector,
    pub velocity: Vector,
}

impl Prediction {
    /// A prediction from its parts.
    pub fn new(probability: f64, time_step: f64, poses: Vec<Pose>) -> Self {
        Self { probability, time_step, poses, guessed: 0 }
    }

    /// The position and velocity `time` seconds from now, or `None` with under two poses or bad numbers.
    #[inline]
    pub fn at(&self, time: f64) -> Option<(Point, Vector)> {
        let rate = 1.0 / self.time_step;
        let index = ((time * rate) as u32 as usize).min(self.poses.len().checked_sub(2)?);
        let from = self.poses[index].position();
        let velocity = (self.poses[index + 1].position() - from) * rate;
        let position = from + velocity * (time - index as f64 * self.time_step);
        (position.x + position.y).is_finite().then_some((position, velocity))
    }

    /// The direction that the object faces `time` seconds from now, or `None` with no pose.
    #[inline]
    pub fn direction_at(&self, time: f64) -> Option<Vector> {
        self.arc_at(time).map(|arc| arc.direction)
    }

    #[inline]
    pub(crate) fn arc_at(&self, time: f64) -> Option<OnArc> {
        let (from, to, u) = self.step_at(time)?;
        let chord = to.position() - from.position();
        let turn = turn(&from, &to);
        let aside =
            Vector::new(chord.y, -chord.x) * if turn.abs() < 0.1 { turn } else { turn.sin() };
        let direction = Pose::new(0.0, 0.0, from.yaw + turn * u).direction();
        let offset = aside * (u * (1.0 - u) / 2.0);
        Some(OnArc { direction, offset, velocity: aside * ((0.5 - u) / self.time_step) })
    }

    /// The poses around `time`, and the share of the way between them.
    #[inline]
    fn step_at(&self, time: f64) -> Option<(Pose, Pose, f64)> {
        let steps = (time * (1.0 / self.time_step)).max(0.0);
        let last = self.poses.len().checked_sub(1)?;
        let index = (steps as u32 as usize).min(last);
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
        let (fours, rest) = self.poses.as_chunks::<4>();
        let mut sums = [[0.0; 3]; 4];
        for four in fours {
            for (sum, pose) in sums.iter_mut().zip(four) {
                *sum =
                    [sum[0] + pose.x.powi(2), sum[1] + pose.y.powi(2), sum[2] + pose.yaw.powi(2)];
            }
        }
        let is_sound =
            |[x, y, yaw]: &[f64; 3]| x + y <= MAX_COORDINATE.powi(2) && *yaw <= MAX_YAW.powi(2);
        if sums.iter().all(is_sound) {
            return rest.iter().try_for_each(Pose::validate);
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
