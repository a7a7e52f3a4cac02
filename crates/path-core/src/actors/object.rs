//! The things around the vehicle, as perception reports them.

use std::fmt;

use crate::error::{MAX_OBJECTS, MAX_SPEED, check_range};
use crate::{Error, Outline, Pose, Prediction, Rectangle, STATIONARY_SPEED, TurnSignal, Vector};

/// The largest length or width of an object, in metres: a long train fits.
pub(super) const MAX_SIZE: f64 = 1000.0;
/// The most corners of a polygon.
const MAX_CORNERS: f64 = 256.0;

/// Tells an object from the others, and from cycle to cycle.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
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

    /// Whether it is a pedestrian or a bicycle: someone with no vehicle around them.
    pub fn is_person(self) -> bool {
        matches!(self, Self::Pedestrian | Self::Bicycle)
    }
}

/// A detected object: a rectangle or a polygon, with a velocity.
///
/// ```
/// use path_core::{Object, ObjectClass, Pose, Vector};
///
/// let car = Object::new(7, ObjectClass::Car, Pose::new(40.0, 3.5, 0.0), 4.5, 1.8).with_velocity(Vector::new(8.0, 6.0));
/// assert_eq!(car.speed(), 10.0);
/// assert!(Object::validate_all(&[car.clone(), car]).is_err(), "ids are unique");
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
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
    /// The corners of its outline in place of the box, in metres ahead of and to the left of its
    /// centre. Empty for a box. Set it with [`Object::with_polygon`], since the box has to cover it.
    pub polygon: Vec<Vector>,
    /// Whether it shows hazard lights: a vehicle that is not going to move on.
    pub hazard_lights: bool,
    /// What its indicator shows, if that is known.
    pub turn_signal: TurnSignal,
    /// A number that a tracker keeps for it even when `id` changes.
    pub track: Option<u64>,
}

impl Object {
    /// A standing object.
    pub fn new(id: u64, class: ObjectClass, pose: Pose, length: f64, width: f64) -> Self {
        let velocity = Vector::zeros();
        let predictions = Vec::new();
        let polygon = Vec::new();
        let hazard_lights = false;
        let track = None;
        Self {
            id: ObjectId(id),
            class,
            pose,
            length,
            width,
            velocity,
            predictions,
            polygon,
            hazard_lights,
            turn_signal: TurnSignal::None,
            track,
        }
    }

    /// The same object with a polygon as its outline, which need not be convex. Its length and
    /// width become those of the box that covers the polygon.
    #[must_use]
    pub fn with_polygon(mut self, corners: Vec<Vector>) -> Self {
        let half = corners.iter().fold(Vector::zeros(), |half, corner| half.sup(&corner.abs()));
        self.length = 2.0 * half.x;
        self.width = 2.0 * half.y;
        self.polygon = corners;
        self
    }

    /// The same object, with its hazard lights on or off.
    #[must_use]
    pub fn with_hazard_lights(mut self, are_on: bool) -> Self {
        self.hazard_lights = are_on;
        self
    }

    /// The same object, with its indicator showing `signal`.
    #[must_use]
    pub fn with_turn_signal(mut self, signal: TurnSignal) -> Self {
        self.turn_signal = signal;
        self
    }

    /// What a stage remembers it by: its track if it has one, and otherwise its id.
    #[inline]
    pub fn identity(&self) -> u64 {
        self.track.unwrap_or(self.id.0)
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
        Self { predictions: Vec::new(), polygon: self.polygon.clone(), ..*self }
    }

    /// Its speed, in m/s.
    #[inline]
    pub fn speed(&self) -> f64 {
        self.velocity.norm()
    }

    /// Whether it is slower than [`STATIONARY_SPEED`].
    #[inline]
    pub fn is_stationary(&self) -> bool {
        self.velocity.norm_squared() < STATIONARY_SPEED * STATIONARY_SPEED
    }

    /// The radius of the circle through its corners.
    #[inline]
    pub fn radius(&self) -> f64 {
        Vector::new(self.length, self.width).norm() / 2.0
    }

    /// Its box.
    #[inline]
    pub fn outline(&self) -> Rectangle {
        Rectangle {
            centre: self.pose.position(),
            direction: self.pose.direction(),
            half_length: self.length / 2.0,
            half_width: self.width / 2.0,
        }
    }

    /// Its true outline, as rectangles: the box, or each edge of the polygon with no width.
    #[inline]
    pub fn parts(&self) -> impl Iterator<Item = Rectangle> {
        Outline::of(self).parts()
    }

    /// How far it reaches from its centre along the unit vector `axis`, if it faces along `heading`.
    #[inline]
    pub fn reach(&self, heading: Vector, axis: Vector) -> f64 {
        let local = Vector::new(heading.dot(&axis), heading.perp(&axis));
        let of_box = (self.length * local.x.abs() + self.width * local.y.abs()) / 2.0;
        self.polygon.iter().map(|corner| corner.dot(&local)).reduce(f64::max).unwrap_or(of_box)
    }

    /// Checks all of them.
    ///
    /// # Errors
    /// On a malformed object, a repeated id, or more than [`MAX_OBJECTS`].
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

    /// Checks it.
    ///
    /// # Errors
    /// If a part is not finite or is out of range.
    #[inline]
    pub fn validate(&self) -> Result<(), Error> {
        self.pose.validate()?;
        check_range("length", self.length, 0.0..=MAX_SIZE)?;
        check_range("width", self.width, 0.0..=MAX_SIZE)?;
        check_range("speed", self.speed(), 0.0..=MAX_SPEED)?;
        if !self.polygon.is_empty() {
            check_range("number of corners", self.polygon.len() as f64, 3.0..=MAX_CORNERS)?;
        }
        for corner in &self.polygon {
            check_range("corner x", corner.x, -self.length / 2.0..=self.length / 2.0)?;
            check_range("corner y", corner.y, -self.width / 2.0..=self.width / 2.0)?;
        }
        self.predictions.iter().try_for_each(Prediction::validate)
    }
}
