//! The things around the vehicle, as perception reports them.

use std::fmt;

use crate::error::{MAX_OBJECTS, MAX_SPEED, check_range};
use crate::{Error, Point, Pose, Rectangle, Vector};

/// The largest length or width of an object, in metres: a long train fits.
const MAX_SIZE: f64 = 1000.0;

/// Tells an object from the others, and from cycle to cycle.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct ObjectId(pub u64);

impl fmt::Display for ObjectId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// What kind of thing an object is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it all")]
pub enum ObjectClass {
    Car,
    Truck,
    Bus,
    Trailer,
    Motorcycle,
    Bicycle,
    Pedestrian,
    Unknown,
}

impl ObjectClass {
    /// Whether it is a car, truck, bus, trailer or motorcycle: something that queues in a lane.
    pub fn is_vehicle(self) -> bool {
        matches!(self, Self::Car | Self::Truck | Self::Bus | Self::Trailer | Self::Motorcycle)
    }
}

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

    fn validate(&self) -> Result<(), Error> {
        check_range("probability", self.probability, 0.0..=1.0)?;
        check_range("time_step", self.time_step, 1e-3..=1e3)?;
        // Without branches first, since there are thousands of poses and nearly always no bad one.
        let are_sound = self.poses.iter().fold(true, |all, pose| all & pose.is_sound());
        if are_sound { Ok(()) } else { self.poses.iter().try_for_each(Pose::validate) }
    }
}

/// A detected object: a rectangle with a velocity.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Object {
    /// Unique within a cycle.
    pub id: ObjectId,
    /// Its kind.
    pub class: ObjectClass,
    /// Its centre and heading.
    pub pose: Pose,
    /// Along its heading, in metres.
    pub length: f64,
    /// Across its heading, in metres.
    pub width: f64,
    /// In the map's frame, in m/s.
    pub velocity: Vector,
    /// Where it may go. With none, it keeps its velocity.
    pub predictions: Vec<Prediction>,
}

impl Object {
    /// A standing object.
    pub fn new(id: u64, class: ObjectClass, pose: Pose, length: f64, width: f64) -> Self {
        let (velocity, predictions) = (Vector::zeros(), Vec::new());
        Self { id: ObjectId(id), class, pose, length, width, velocity, predictions }
    }

    /// The same object, moving.
    #[must_use]
    pub fn with_velocity(mut self, velocity: Vector) -> Self {
        self.velocity = velocity;
        self
    }

    /// The same object with one more prediction.
    #[must_use]
    pub fn with_prediction(mut self, prediction: Prediction) -> Self {
        self.predictions.push(prediction);
        self
    }

    /// A copy with no predictions.
    #[must_use]
    pub fn without_predictions(&self) -> Self {
        Self { predictions: Vec::new(), ..*self }
    }

    /// Its speed, in m/s.
    #[inline]
    pub fn speed(&self) -> f64 {
        self.velocity.norm()
    }

    /// The radius of the circle through its corners.
    #[inline]
    pub fn radius(&self) -> f64 {
        Vector::new(self.length, self.width).norm() / 2.0
    }

    /// Its outline.
    #[inline]
    pub fn outline(&self) -> Rectangle {
        Rectangle {
            centre: self.pose.position(),
            direction: self.pose.direction(),
            half_length: self.length / 2.0,
            half_width: self.width / 2.0,
        }
    }

    /// Fails on a malformed object, a repeated id, or more than [`MAX_OBJECTS`].
    pub fn validate_all(objects: &[Self]) -> Result<(), Error> {
        check_range("number of objects", objects.len() as f64, 0.0..=MAX_OBJECTS as f64)?;
        for object in objects {
            let named = |cause: Error| Error::Object { id: object.id, cause: Box::new(cause) };
            object.validate().map_err(named)?;
        }
        if objects.is_sorted_by(|a, b| a.id < b.id) {
            return Ok(());
        }
        let mut ids: Vec<ObjectId> = objects.iter().map(|object| object.id).collect();
        ids.sort_unstable();
        let repeated = ids.windows(2).find(|pair| pair[0] == pair[1]);
        repeated.map_or(Ok(()), |pair| Err(Error::DuplicateObject(pair[0])))
    }

    /// Fails if a part is not finite or is out of range.
    pub fn validate(&self) -> Result<(), Error> {
        self.pose.validate()?;
        check_range("length", self.length, 0.0..=MAX_SIZE)?;
        check_range("width", self.width, 0.0..=MAX_SIZE)?;
        check_range("speed", self.speed(), 0.0..=MAX_SPEED)?;
        self.predictions.iter().try_for_each(Prediction::validate)
    }
}
