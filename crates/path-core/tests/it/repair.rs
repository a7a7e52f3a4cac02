//! Saving what can be saved of malformed objects.

use path_core::{Error, MAX_OBJECTS, Object, ObjectClass, Point, Pose, Prediction, Vector};
use proptest::prelude::*;

fn car(id: u64, x: f64) -> Object {
    Object::new(id, ObjectClass::Car, Pose::new(x, 0.0, 0.0), 4.0, 3.0)
}

fn repaired(change: impl Fn(&mut Object)) -> Option<Object> {
    let mut object = car(1, 30.0);
    change(&mut object);
    let (saved, errors) = Object::repair_all(&[object], Point::origin());
    assert_eq!(errors.len(), 1);
    saved.into_iter().next()
}

#[test]
fn a_malformed_part_is_dropped_and_the_object_stays_as_large_as_it_may_be() {
    let size = |object: Option<Object>| object.map(|object| (object.length, object.width));
    assert_eq!(repaired(|o| o.pose.x = f64::NAN), None);
    assert_eq!(size(repaired(|o| o.pose.yaw = f64::NAN)), Some((5.0, 5.0)));
    assert_eq!(size(repaired(|o| o.length = -4.0)), Some((4.0, 3.0)));
    assert_eq!(size(repaired(|o| o.width = f64::NAN)), Some((4.0, 2.1)));
    assert_eq!(size(repaired(|o| o.polygon = vec![Vector::new(5.0, 1.0)])), Some((10.0, 3.0)));
    let prediction = |step: f64| Prediction::new(1.0, step, vec![Pose::default(); 2]);
    let kept = repaired(|o| o.predictions = vec![prediction(f64::NAN), prediction(0.5)]);
    assert_eq!(kept.unwrap().predictions, [prediction(0.5)]);
}

#[test]
fn objects_with_one_id_all_stay_and_of_too_many_the_nearest() {
    let (saved, errors) = Object::repair_all(&[car(1, 30.0), car(1, 60.0)], Point::origin());
    assert!(saved.len() == 2 && matches!(errors[..], [Error::DuplicateObject(_)]));
    let crowd: Vec<_> = (0..=MAX_OBJECTS as u64).map(|id| car(id, 2e4 - id as f64)).collect();
    let (saved, _) = Object::repair_all(&crowd, Point::origin());
    assert!(saved.len() == MAX_OBJECTS && saved.iter().all(|object| object.id.0 != 0));
}

proptest! {
    #[test]
    fn the_result_is_valid_and_has_every_object_with_a_position(numbers in prop::array::uniform8(prop::sample::select(vec![f64::NAN, f64::INFINITY, -1e300, -3.0, 0.0, 2.0, 900.0]))) {
        let [x, yaw, length, width, speed, a, b, c] = numbers;
        let mut object = Object::new(1, ObjectClass::Car, Pose::new(x, 0.0, yaw), length, width);
        object.velocity.x = speed;
        object.polygon = vec![Vector::new(a, b), Vector::new(b, c), Vector::new(c, a)];
        let (saved, _) = Object::repair_all(&[object.clone(), object], Point::origin());
        prop_assert!(Object::validate_all(&saved).is_ok());
        prop_assert_eq!(saved.len(), if x.abs() < 1e3 { 2 } else { 0 });
    }
}
