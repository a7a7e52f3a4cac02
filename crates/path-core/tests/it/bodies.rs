//! Vehicles, objects, and their distances from each other and from bounds.

use approx::assert_abs_diff_eq;
use path_core::{
    Bounds, Error, Object, ObjectClass, ObjectId, Path, PathPoint, Point, Pose, Side, Vector,
    Vehicle,
};
use proptest::prelude::*;

fn straight() -> Path {
    Path::from_points(&[Point::new(0.0, 0.0), Point::new(60.0, 0.0)]).unwrap()
}

fn car(id: u64, x: f64, y: f64, yaw: f64) -> Object {
    Object::new(id, ObjectClass::Car, Pose::new(x, y, yaw), 4.0, 2.0)
}

#[test]
fn an_asymmetric_body_has_its_own_extent_on_each_side() {
    let mut vehicle = Vehicle::default();
    vehicle.left_overhang += 0.7;
    let [rear_right, _, front_left, _] = vehicle.footprint(Point::origin(), Vector::x()).corners();
    assert_abs_diff_eq!(rear_right, Point::new(-1.1, -0.948), epsilon = 1e-9);
    assert_abs_diff_eq!(front_left, Point::new(3.79, 1.648), epsilon = 1e-9);
    let bounds = Bounds::around(&straight(), 2.0, 2.0).unwrap();
    let clearances =
        Side::BOTH.map(|side| bounds.clearance(&vehicle, side, &straight().at(20.0)).unwrap());
    assert_abs_diff_eq!(clearances[..], [0.352, 1.052], epsilon = 1e-9);
}

#[test]
fn a_spike_between_body_points_and_a_wall_across_are_both_seen() {
    let right = [Point::new(0.0, -2.0), Point::new(60.0, -2.0)];
    let clearance = |left: &[(f64, f64)]| {
        let left: Vec<Point> = left.iter().map(|&(x, y)| Point::new(x, y)).collect();
        Bounds::along(&straight(), &left, &right)
            .unwrap()
            .clearance(&Vehicle::default(), Side::Left, &straight().at(20.0))
            .unwrap()
    };
    assert_abs_diff_eq!(
        clearance(&[(0.0, 2.0), (20.5, 2.0), (20.6, 0.8), (20.7, 2.0), (60.0, 2.0)]),
        -0.148,
        epsilon = 1e-9
    );
    assert!(clearance(&[(0.0, 2.0), (23.0, 2.0), (22.9, -1.5)]) < -1.0);
    assert_eq!(clearance(&[(0.0, 2.0), (10.0, 2.0)]), f64::INFINITY);
}

#[test]
fn malformed_objects_are_named() {
    assert_eq!(
        Object::validate_all(&[
            car(2, 0.0, 0.0, 0.0),
            car(1, 9.0, 0.0, 0.0),
            car(2, 5.0, 5.0, 0.0)
        ]),
        Err(Error::DuplicateObject(ObjectId(2)))
    );
    let error = Object::validate_all(&[car(7, f64::NAN, 0.0, 0.0)]).unwrap_err();
    assert!(error.to_string().starts_with("object 7: `x` is NaN"), "{error}");
}

proptest! {
    #[test]
    fn the_distance_between_rectangles_is_that_between_their_outlines(x in -8.0..8.0, y in -8.0..8.0, a in -3.2..3.2, b in -3.2..3.2) {
        let one = car(1, 0.0, 0.0, a).outline();
        let other = car(2, x, y, b).outline();
        let corners = other.corners();
        let outline = (0..2000).map(|i| corners[i / 500].lerp(&corners[(i / 500 + 1) % 4], (i % 500) as f64 / 500.0));
        let sampled = outline.map(|point| one.distance_to_point(point)).fold(f64::INFINITY, f64::min);
        prop_assert!((one.distance(&other) - sampled).abs() < 0.005);
    }

    #[test]
    fn clearance_is_negative_just_when_a_corner_is_outside(y in -1.5..1.5, yaw in -0.6..0.6) {
        let vehicle = Vehicle::default();
        let pose = Pose::new(30.0, y, yaw);
        let bounds = Bounds::around(&straight(), 1.75, 1.75).unwrap();
        let axle = PathPoint::new(pose.position(), pose.direction(), 0.0, 30.0);
        let is_outside = vehicle.footprint(axle.position, axle.direction).corners().iter().any(|corner| corner.y.abs() > 1.75);
        prop_assert_eq!(Side::BOTH.iter().any(|&side| bounds.clearance(&vehicle, side, &axle).unwrap() < 0.0), is_outside);
    }
}

#[test]
fn an_outline_is_the_polygon_and_what_that_holds() {
    use path_core::{Object, ObjectClass, Outline, Point, Pose, Vector, Vehicle};

    let bay = [
        [-9.0, 3.0],
        [9.0, 3.0],
        [9.0, -3.0],
        [-9.0, -3.0],
        [-9.0, -20.0],
        [30.0, -20.0],
        [30.0, 20.0],
        [-9.0, 20.0],
    ];
    let object = Object::new(1, ObjectClass::Unknown, Pose::default(), 1.0, 1.0)
        .with_polygon(bay.map(Vector::from).into());
    let distance = |x: f64| {
        Outline::of(&object)
            .distance(&Vehicle::default().footprint(Point::new(x, 0.0), Vector::x()))
    };
    approx::assert_abs_diff_eq!(
        [distance(0.0), distance(7.0), distance(18.0)][..],
        [3.0 - 0.948, 0.0, 0.0],
        epsilon = 1e-9
    );
}
