//! Where an object will be. Every conflict check of the planner asks this.

use crate::{Object, Outline, Point, Prediction, Vector};

/// An object along one of its predictions, or straight on at its velocity.
///
/// ```
/// use path_core::{Object, ObjectClass, Pose, Vector};
///
/// let car = Object::new(7, ObjectClass::Car, Pose::new(0.0, 0.0, 0.0), 4.5, 1.8).with_velocity(Vector::new(8.0, 0.0));
/// let places: Vec<f64> = car.courses().map(|course| course.outline_at(2.0).centre().x).collect();
/// assert_eq!(places, [16.0]);
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Course<'a> {
    object: &'a Object,
    prediction: Option<&'a Prediction>,
}

impl Object {
    /// The ways that it may go: at least one.
    #[inline]
    pub fn courses(&self) -> impl Iterator<Item = Course<'_>> + Clone {
        let usable = self.predictions.iter().filter(|p| p.poses.len() > 1 && p.probability > 0.0);
        let straight_on = usable.clone().next().is_none().then_some(None);
        usable.map(Some).chain(straight_on).map(|prediction| Course { object: self, prediction })
    }
}

impl<'a> Course<'a> {
    /// The object.
    #[inline]
    pub fn object(&self) -> &'a Object {
        self.object
    }

    /// How likely it is, from 0 to 1.
    pub fn probability(&self) -> f64 {
        self.prediction.map_or(1.0, |prediction| prediction.probability)
    }

    /// The seconds from which a tracker has extrapolated the prediction that the object came with:
    /// its end if none has, and infinite with no prediction.
    pub fn extrapolated_from(&self) -> f64 {
        let Some(prediction) = self.prediction else { return f64::INFINITY };
        let steps = prediction.poses.len().saturating_sub(prediction.guessed.saturating_add(1));
        steps as f64 * prediction.time_step
    }

    /// Roughly its centre and its velocity `time` seconds from now, on the chord between two poses.
    /// It is much quicker than [`Course::outline_at`], and tells whether that is worth asking for.
    #[inline]
    pub fn roughly_at(&self, time: f64) -> (Point, Vector) {
        let Object { pose, velocity, .. } = self.object;
        let predicted = self.prediction.and_then(|prediction| prediction.at(time));
        predicted.unwrap_or((pose.position() + velocity * time, *velocity))
    }

    /// Its outline and its velocity `time` seconds from now. It goes from pose to pose in an arc.
    #[inline]
    pub fn outline_at(&self, time: f64) -> Outline<'a> {
        let (centre, velocity) = self.roughly_at(time);
        let Some([direction, bulge, veer]) = self.prediction.and_then(|p| p.arc_at(time)) else {
            return Outline::new(self.object, centre, self.object.pose.direction(), velocity);
        };
        Outline::new(self.object, centre + bulge, direction, velocity + veer)
    }
}
