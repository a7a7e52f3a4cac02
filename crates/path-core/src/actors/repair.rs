//! Making malformed objects safe to plan with.

use std::collections::BTreeSet;

use crate::actors::object::MAX_SIZE;
use crate::error::{MAX_OBJECTS, MAX_SPEED, check_range};
use crate::{Error, Object, ObjectClass, ObjectId, Point, Vector};

impl Object {
    /// What can be saved of `objects`, and what was wrong with them. The result passes
    /// [`Object::validate_all`]. Of too many, those nearest to `eye` stay.
    ///
    /// ```
    /// use path_core::{Object, ObjectClass, Point, Pose, Vector};
    ///
    /// let car = Object::new(7, ObjectClass::Car, Pose::new(40.0, 0.0, 0.0), 4.5, 1.8);
    /// let (saved, errors) = Object::repair_all(&[car.clone().with_velocity(Vector::new(f64::NAN, 0.0))], Point::origin());
    /// assert_eq!((saved, errors.len()), (vec![car], 1));
    /// ```
    pub fn repair_all(objects: &[Self], eye: Point) -> (Vec<Self>, Vec<Error>) {
        let mut errors = Vec::new();
        let mut saved = Vec::with_capacity(objects.len());
        for object in objects {
            if let Err(cause) = object.validate() {
                errors.push(Error::Object { id: object.id, cause: Box::new(cause) });
                saved.extend(object.repaired());
            } else {
                saved.push(object.clone());
            }
        }
        let count = saved.len() as f64;
        if let Err(error) = check_range("number of objects", count, 0.0..=MAX_OBJECTS as f64) {
            errors.push(error);
            let distance = |object: &Self| (object.pose.position() - eye).norm() - object.radius();
            saved.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
            saved.truncate(MAX_OBJECTS);
        }
        let given: BTreeSet<ObjectId> = saved.iter().map(|object| object.id).collect();
        let mut free = (0..=u64::MAX).rev().map(ObjectId).filter(|id| !given.contains(id));
        let mut taken = BTreeSet::new();
        for object in &mut saved {
            if !taken.insert(object.id) {
                errors.push(Error::DuplicateObject(object.id));
                object.id = free.next().unwrap_or(object.id);
            }
        }
        (saved, errors)
    }

    /// The same without its malformed parts, and no smaller than it may be. `None` if it has no position.
    fn repaired(&self) -> Option<Self> {
        let mut object = self.without_predictions();
        let size =
            |size: f64, large: f64| if size.is_finite() { size.abs().min(MAX_SIZE) } else { large };
        let (length, width) = large_size(self.class);
        object.length = size(self.length, length);
        object.width = size(self.width, width);
        if !(0.0..=MAX_SPEED).contains(&self.speed()) {
            object.velocity = Vector::zeros();
        }
        let has_heading = crate::Pose::new(0.0, 0.0, self.pose.yaw).validate().is_ok();
        if !has_heading || object.validate().is_err() {
            object = object.boxed();
        }
        if !has_heading {
            object.length = (2.0 * object.radius()).min(MAX_SIZE);
            object.width = object.length;
            object.pose.yaw = 0.0;
        }
        let sound = self.predictions.iter().filter(|prediction| prediction.validate().is_ok());
        object.predictions = sound.cloned().collect();
        object.validate().is_ok().then_some(object)
    }

    /// The same as a box that also covers the finite corners of its polygon.
    fn boxed(mut self) -> Self {
        for corner in std::mem::take(&mut self.polygon) {
            if corner.iter().all(|value| value.is_finite()) {
                self.length = self.length.max(2.0 * corner.x.abs()).min(MAX_SIZE);
                self.width = self.width.max(2.0 * corner.y.abs()).min(MAX_SIZE);
            }
        }
        self
    }
}

/// The length and the width of a large one of `class`, in metres.
fn large_size(class: ObjectClass) -> (f64, f64) {
    match class {
        ObjectClass::Truck | ObjectClass::Bus | ObjectClass::Trailer => (13.0, 2.6),
        ObjectClass::Car => (5.5, 2.1),
        ObjectClass::Motorcycle | ObjectClass::Bicycle => (2.5, 1.0),
        ObjectClass::Pedestrian => (1.0, 1.0),
        _ => (2.0, 2.0),
    }
}
