//! An outline that holds still while its object does.

use path_core::check::TIME_ROUNDING;
use path_core::internal::left_of;
use path_core::{Object, Pose, Rectangle, Vector};

/// The outline follows the mean once a corner of that has moved this many metres.
const DEAD_BAND: f64 = 0.1;
/// A detection whose side is further from the mean's than this, in metres, plus [`NOISE_SHARE`],
/// differs by more than noise.
const NOISE_DISTANCE: f64 = 0.45;
/// The part of the noise that grows with the object, as a share of its size.
const NOISE_SHARE: f64 = 0.08;
/// A detection that is smaller by more than noise may be half hidden. It is believed after this many seconds.
const SHRINKING_TIME: f64 = 1.0;

#[derive(Debug, Clone)]
pub(crate) struct Outline {
    mean: Rectangle,
    /// How many detections the mean has, since it last started afresh.
    count: f64,
    smaller_since: Option<f64>,
    /// What later stages see.
    shown: Object,
}

impl Outline {
    pub(crate) fn new(detection: &Object) -> Self {
        Self {
            mean: detection.outline(),
            count: 1.0,
            smaller_since: None,
            shown: detection.without_predictions(),
        }
    }

    /// Takes in a detection, which weighs at least `weight` in the mean.
    pub(crate) fn add(&mut self, detection: &Object, time: f64, weight: f64) {
        let mean = &mut self.mean;
        let seen = detection.outline();
        let axes = [(mean.direction, mean.half_length), (left_of(mean.direction), mean.half_width)];
        let mut sticks_out = false;
        let mut is_smaller = false;
        for (axis, half) in axes {
            let growth = seen.extent_along(axis) - half;
            let noise = NOISE_DISTANCE + NOISE_SHARE * 2.0 * mean.radius().min(half + 1.0);
            sticks_out |= growth + (seen.centre - mean.centre).dot(&axis).abs() > noise;
            is_smaller |= -growth > noise;
        }
        self.smaller_since = is_smaller.then(|| self.smaller_since.unwrap_or(time));
        let has_shrunk =
            self.smaller_since.is_some_and(|since| time - since + TIME_ROUNDING >= SHRINKING_TIME);
        if has_shrunk || sticks_out {
            *self = Self::new(detection);
        } else if !is_smaller {
            self.count += 1.0;
            blend(mean, &seen, weight.max(1.0 / self.count));
            let moves = mean.corners().into_iter().zip(self.shown.outline().corners());
            if moves.into_iter().any(|(a, b)| (a - b).norm() > DEAD_BAND) {
                self.show(detection);
            }
        }
    }

    /// Gives `object` the steady pose and shape.
    pub(crate) fn apply(&self, object: &mut Object) {
        object.pose = self.shown.pose;
        object.length = self.shown.length;
        object.width = self.shown.width;
        object.polygon.clone_from(&self.shown.polygon);
    }

    fn show(&mut self, detection: &Object) {
        let Rectangle { centre, direction, half_length, half_width, .. } = self.mean;
        // A polygon is the latest one, fitted to the mean box. A flipped heading turns it round.
        let sign = detection.pose.direction().dot(&direction).signum();
        let scale = Vector::new(
            2.0 * half_length / detection.length.max(1e-9),
            2.0 * half_width / detection.width.max(1e-9),
        );
        let half = Vector::new(half_length, half_width);
        let corners = detection
            .polygon
            .iter()
            .map(|corner| (corner.component_mul(&scale) * sign).inf(&half).sup(&-half));
        self.shown.polygon = corners.collect();
        self.shown.pose = Pose::new(centre.x, centre.y, direction.y.atan2(direction.x));
        self.shown.length = 2.0 * half_length;
        self.shown.width = 2.0 * half_width;
    }
}

/// Moves `mean` towards `seen`, whichever of its four sides that takes for its front.
fn blend(mean: &mut Rectangle, seen: &Rectangle, weight: f64) {
    let is_across = seen.direction.dot(&mean.direction).abs() < std::f64::consts::FRAC_1_SQRT_2;
    let (direction, half_length, half_width) = if is_across {
        (left_of(seen.direction), seen.half_width, seen.half_length)
    } else {
        (seen.direction, seen.half_length, seen.half_width)
    };
    let direction = direction * direction.dot(&mean.direction).signum();
    mean.centre = mean.centre.lerp(&seen.centre, weight);
    mean.direction = mean.direction.lerp(&direction, weight).normalize();
    mean.half_length += (half_length - mean.half_length) * weight;
    mean.half_width += (half_width - mean.half_width) * weight;
}
