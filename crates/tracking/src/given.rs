//! The caller's own predictions: which are noise, and how the short ones go on.

use lanelet_core::Map;
use path_core::internal::left_of;
use path_core::{Object, Pose, Prediction, Vector};

use crate::motion::{Motion, PLAINLY_MOVING};
use crate::predict::place::places;
use crate::predict::{POSES, STEP, Trend, along_lanes, pose_at};

/// A prediction is not extended beyond this many poses.
const MOST_POSES: f64 = 1000.0;
/// A velocity that may be wrong by over this many m/s is noisy.
const LEAST_UNCERTAINTY: f64 = 0.1;
/// Predicted places this many metres apart differ by rounding.
const SAME_PLACE: f64 = 0.01;

/// `prediction`, carried on along each lane that it ends in if it is shorter than those made here.
/// It would otherwise go straight on, off the road and across any other.
pub(crate) fn extended(
    object: &Object,
    prediction: &Prediction,
    map: Option<&Map>,
) -> Vec<Prediction> {
    let Prediction { time_step, poses, .. } = prediction;
    let horizon = STEP * (POSES - 1) as f64;
    let end = time_step * (poses.len() - 1) as f64;
    // In a bend the last chord points outwards, which would be taken for a drift.
    let [middle, facing] =
        [end - time_step / 2.0, end].map(|time| prediction.direction_at(time).unwrap_or_default());
    let chord = prediction.at(end).map_or(Vector::zeros(), |state| state.1);
    let velocity = facing * middle.dot(&chord) + left_of(facing) * middle.perp(&chord);

    let mut last = object.without_predictions().with_velocity(velocity);
    last.pose = poses[poses.len() - 1];
    let is_short =
        end + STEP < horizon && last.speed() > PLAINLY_MOVING && horizon / time_step < MOST_POSES;
    let places = match map {
        Some(map) if is_short => places(map, &last),
        _ => Vec::new(),
    };
    let ways = along_lanes(&last, Trend::default(), &places);
    if ways.is_empty() {
        return vec![prediction.clone()];
    }
    let longer = ways.iter().map(|way| {
        let mut longer = prediction.clone();
        let times = (1..=((horizon - end) / time_step).ceil() as u32)
            .map(|step| f64::from(step) * time_step);
        longer.poses.extend(times.filter_map(|time| pose_at(way, time)));
        longer.probability *= way.probability;
        longer.guessed += longer.poses.len() - poses.len();
        longer
    });
    longer.collect()
}

/// Whether `prediction` is only the noise of the object's velocity.
pub(crate) fn is_noise(
    prediction: &Prediction,
    object: &Object,
    motion: &Motion,
    map: Option<&Map>,
) -> bool {
    let sets_off = |pair: &[Pose]| {
        (pair[1].position() - pair[0].position()).norm() > PLAINLY_MOVING * prediction.time_step
    };
    (motion.is_at_rest() && !prediction.poses.windows(2).any(sets_off))
        || (map.is_some() && repeats_velocity(prediction, object, motion))
}

/// Whether `prediction` only carries on the velocity of a `detection` that is too noisy to tell a
/// drift from keeping to a lane.
fn repeats_velocity(prediction: &Prediction, detection: &Object, motion: &Motion) -> bool {
    let repeats = |(step, pose): (usize, &Pose)| {
        let driven = detection.velocity * (step as f64 * prediction.time_step);
        (pose.position() - prediction.poses[0].position() - driven).norm() < SAME_PLACE
    };
    detection.class.is_vehicle()
        && motion.uncertainty() > LEAST_UNCERTAINTY
        && prediction.poses.iter().enumerate().all(repeats)
}
