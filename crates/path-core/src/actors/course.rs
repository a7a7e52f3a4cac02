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

    /// The time, in seconds from now, at which the prediction that the object came with ends. What
    /// follows is extrapolated. It is infinite for an object with no prediction.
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

    /// The most metres by which [`Course::roughly_at`] is off, where that gives this `speed`.
    #[inline]
    pub fn chord_error(&self, speed: f64) -> f64 {
        self.prediction.map_or(0.0, |prediction| speed * prediction.time_step / 8.0)
    }

    /// Its outline and its velocity `time` seconds from now. It goes from pose to pose in an arc.
    #[inline]
    pub fn outline_at(&self, time: f64) -> Outline<'a> {
        let (centre, velocity) = self.roughly_at(time);
        let Some(arc) = self.prediction.and_then(|prediction| prediction.arc_at(time)) else {
            return Outline::new(self.object, centre, self.object.pose.direction(), velocity);
        };
        Outline::new(self.object, centre + arc.offset, arc.direction, velocity + arc.velocity)
    }
}

#[cfg(test)]
mod tests {
    use crate::{Object, ObjectClass, Pose, Prediction};

    #[test]
    fn the_arc_stays_within_the_chord_error() {
        let poses = vec![Pose::new(0.0, 0.0, 0.0), Pose::new(14.0, 14.0, 1.57)];
        let mut car = Object::new(1, ObjectClass::Car, poses[0], 4.5, 1.8);
        car.predictions.push(Prediction::new(1.0, 2.0, poses));
        let course = car.courses().next().unwrap();
        let (centre, velocity) = course.roughly_at(1.0);
        let error = (course.outline_at(1.0).centre() - centre).norm();
        assert!(error > 2.0 && error <= course.chord_error(velocity.norm()));
    }
}
