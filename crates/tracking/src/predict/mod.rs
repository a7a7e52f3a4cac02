//! What an object is expected to do: along the lanes, or straight on.

pub(crate) mod drift;
pub(crate) mod place;
mod speed;
mod walking;
mod way;

use lanelet_core::Map;
use path_core::{MAX_COORDINATE, Object, Point, Pose, Prediction, Vector};

use crate::predict::drift::Drift;
use crate::predict::place::Place;
use crate::predict::speed::distances;
use crate::predict::way::Way;

pub(crate) use speed::{POSES, STEP};

/// A way that is less likely than this share of the likeliest is left out.
const UNLIKELY: f64 = 0.15;
/// The most ways that are predicted.
const MOST_WAYS: usize = 6;

/// What the recent detections say beyond an object's state.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Trend {
    /// Of its speed, in m/s².
    pub acceleration: f64,
    pub drift: Drift,
}

/// One or more predictions for a moving `object` that has these `places` in the lanes of `map`.
pub(crate) fn predictions(
    object: &Object,
    trend: Trend,
    places: &[Place<'_>],
    map: Option<&Map>,
) -> Vec<Prediction> {
    let mut predictions = along_lanes(object, trend, places);
    if predictions.is_empty() {
        let (velocity, acceleration) = if place::is_walking(object) {
            walking::expected(object, trend, places.first(), map)
        } else {
            (object.velocity, trend.acceleration)
        };
        predictions.push(straight_on(object, velocity, acceleration));
    }
    for prediction in &mut predictions {
        prediction.guessed = POSES - 1;
    }
    predictions
}

/// The likely ways along the lanes, with probabilities that add up to one.
pub(crate) fn along_lanes(object: &Object, trend: Trend, places: &[Place<'_>]) -> Vec<Prediction> {
    let mut ways = Vec::new();
    if !place::is_walking(object) {
        for place in places {
            let reach =
                distances(object.speed(), trend.acceleration, place.limit(), &[])[POSES - 1];
            ways.extend(Way::all_from(place, reach, MOST_WAYS));
        }
    }
    let weight = |way: &Way<'_>| way.weight(object, trend.acceleration);
    let most = ways.iter().map(weight).fold(0.0, f64::max);
    ways.retain(|way| weight(way) >= UNLIKELY * most);
    ways.truncate(MOST_WAYS);
    let sum: f64 = ways.iter().map(weight).sum();
    let predicted = |way: &Way<'_>| {
        let later = way.follow(object, trend.acceleration, trend.drift);
        let later = later.map(|(position, facing)| pose(position, facing));
        Prediction::new(weight(way) / sum, STEP, [object.pose].into_iter().chain(later).collect())
    };
    ways.iter().map(predicted).collect()
}

fn straight_on(object: &Object, velocity: Vector, acceleration: f64) -> Prediction {
    let speed = velocity.norm();
    let poses = distances(speed, acceleration, f64::INFINITY, &[]).map(|distance| {
        let position = on_map(object.pose.position() + velocity * (distance / speed));
        Pose::new(position.x, position.y, object.pose.yaw)
    });
    Prediction::new(1.0, STEP, poses.into())
}

/// The pose `time` seconds along `prediction`.
pub(crate) fn pose_at(prediction: &Prediction, time: f64) -> Option<Pose> {
    Some(pose(prediction.at(time)?.0, prediction.direction_at(time)?))
}

fn pose(position: Point, facing: Vector) -> Pose {
    let position = on_map(position);
    Pose::new(position.x, position.y, facing.y.atan2(facing.x))
}

fn on_map(position: Point) -> Point {
    position.map(|value| value.clamp(-MAX_COORDINATE, MAX_COORDINATE))
}
