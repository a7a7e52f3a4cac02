//! Each check has a trajectory that fails it, and no other.

use proptest::prelude::*;
use trajectory_validator::path_core::{
    Bounds, Object, ObjectClass, ObjectId, Path, PathPoint, Point, Pose, Prediction, Trajectory,
    TrajectoryPoint, Vector, Vehicle, VehicleState,
};
use trajectory_validator::{Check, Input, Limits, validate};

/// 60 m from the origin along the x axis, with this curvature and this speed at each distance.
fn drive(curvature: impl Fn(f64) -> f64, speed: impl Fn(f64) -> f64) -> Trajectory {
    let mut place = PathPoint::new(Point::origin(), Vector::x(), 0.0, 0.0);
    let mut time = 0.0;
    let mut points = Vec::new();
    for distance in (0..=120).map(|step| 0.5 * f64::from(step)) {
        place.curvature = curvature(distance);
        let mut point = TrajectoryPoint::new(&place, speed(distance));
        point.distance = distance;
        point.time = time;
        points.push(point);
        place = place.advanced(0.5);
        time += 0.5 / speed(distance).midpoint(speed(distance + 0.5)).max(0.1);
    }
    Trajectory::new(points, None)
}

fn straight() -> Trajectory {
    drive(|_| 0.0, |_| 10.0)
}

fn input(trajectory: &Trajectory) -> Input<'_> {
    let speed = trajectory.points.first().map_or(0.0, |point| point.speed);
    Input::new(trajectory, VehicleState::new(Pose::default(), speed))
}

fn failed(input: Input<'_>) -> Vec<Check> {
    let violations = validate(&input, &Vehicle::default(), &Limits::default()).unwrap();
    violations.iter().map(|violation| violation.check).collect()
}

fn corridor(half_width: f64) -> Bounds {
    let line = Path::from_points(&[Point::new(-10.0, 0.0), Point::new(80.0, 0.0)]).unwrap();
    let line =
        line.points().iter().map(|p| PathPoint::new(p.position, p.direction, 0.0, p.position.x));
    Bounds::around(&Path::from_path_points(line.collect()).unwrap(), half_width, half_width)
        .unwrap()
}

fn car(x: f64, y: f64, velocity: [f64; 2]) -> Object {
    let yaw = velocity[1].atan2(velocity[0]);
    Object::new(7, ObjectClass::Car, Pose::new(x, y, yaw), 4.5, 1.8).with_velocity(velocity.into())
}

#[test]
fn a_trajectory_has_to_agree_with_itself() {
    type Spoil = fn(&mut TrajectoryPoint);
    let cases: [(Spoil, &[Check]); 6] = [
        (|_| {}, &[]),
        (|point| point.curvature = f64::NAN, &[Check::Finite]),
        (|point| point.time -= 1.0, &[Check::Times, Check::Speeds]),
        (|point| point.position.x += 0.2, &[Check::Distances]),
        (|point| point.time += 0.03, &[Check::Speeds]),
        (|point| point.position.y += 0.1, &[Check::Headings]),
    ];
    for (spoil, expected) in cases {
        let mut trajectory = straight();
        spoil(&mut trajectory.points[40]);
        assert_eq!(failed(input(&trajectory)), expected);
    }
    assert_eq!(failed(input(&Trajectory::new(Vec::new(), None))), [Check::Finite]);
}

#[test]
fn a_start_from_rest_is_checked_all_along() {
    let from_rest =
        |acceleration: f64| drive(|_| 0.0, move |distance| (2.0 * acceleration * distance).sqrt());
    assert_eq!(failed(input(&from_rest(0.5))), []);
    assert_eq!(failed(input(&from_rest(9.0))), [Check::Acceleration]);
}

#[test]
fn it_has_to_start_at_the_vehicle() {
    for (pose, speed) in
        [(Pose::new(0.0, 0.6, 0.0), 10.0), (Pose::new(0.0, 0.0, 0.4), 10.0), (Pose::default(), 9.0)]
    {
        assert_eq!(failed(Input::new(&straight(), VehicleState::new(pose, speed))), [Check::Start]);
    }
}

#[test]
fn it_has_to_keep_the_limits_on_either_side() {
    for sign in [1.0, -1.0] {
        let cases = [
            (drive(|_| sign * 0.29, |_| 2.0), vec![]),
            (drive(|_| sign * 0.35, |_| 2.0), vec![Check::Curvature]),
            (
                drive(|s| if s < 20.0 { 0.0 } else { sign * 0.03 }, |_| 10.0),
                vec![Check::SteeringRate],
            ),
            (drive(|s| if s < 20.0 { 0.0 } else { sign * 0.2 }, |_| 1.0), vec![]),
            (drive(|_| sign * 0.05, |_| 10.0), vec![Check::LateralAcceleration]),
            (drive(|_| 0.0, |s| (25.0 + 3.0 * s).sqrt()), vec![Check::Acceleration]),
            (drive(|_| 0.0, |s| (400.0 - 10.0 * s).max(0.0).sqrt()), vec![]),
            (drive(|_| 0.0, |s| (360.0 - 12.0 * s).max(0.0).sqrt()), vec![Check::Acceleration]),
        ];
        for (index, (trajectory, expected)) in cases.iter().enumerate() {
            assert_eq!(&failed(input(trajectory)), expected, "{index}");
        }
    }
}

#[test]
fn the_body_has_to_stay_inside_the_bounds_as_far_as_it_is_driven_and_optimised() {
    let bounds = corridor(1.75);
    for sign in [1.0, -1.0] {
        let veering = drive(|_| sign * 0.002, |_| 10.0);
        let stopping = drive(|_| sign * 0.002, |s| (100.0 - 5.0 * s).max(0.0).sqrt());
        assert_eq!(failed(input(&veering).with_bounds(&bounds)), [Check::Bounds]);
        assert_eq!(failed(input(&veering).with_bounds(&bounds).with_optimised_until(20.0)), []);
        assert_eq!(failed(input(&stopping).with_bounds(&bounds)), []);
    }
}

#[test]
fn a_breach_at_the_start_may_stay_but_not_grow() {
    let bounds = corridor(0.8);
    assert_eq!(failed(input(&straight()).with_bounds(&bounds)), []);
    assert_eq!(failed(input(&drive(|_| 1e-4, |_| 10.0)).with_bounds(&bounds)), [Check::Bounds]);
}

#[test]
fn a_vehicle_at_rest_touches_only_what_it_touches_where_it_is() {
    let mut standing = drive(|_| 0.0, |_| 0.0);
    for point in &mut standing.points {
        point.time = 0.0;
        point.distance -= 0.1;
        point.position.x -= 0.1;
    }
    for (gap, touches) in [(0.2, false), (-0.05, true)] {
        let mut ahead = car(0.0, 0.0, [0.0; 2]);
        ahead.pose.x = Vehicle::default().front() + gap + ahead.length / 2.0;
        assert_eq!(failed(input(&standing).with_objects(&[ahead])) == [Check::Contact], touches);
    }
}

#[test]
fn it_must_not_touch_an_object_within_the_time_to_stop_and_a_second() {
    for sign in [1.0, -1.0] {
        let turning_in =
            [(20.0, 12.0), (20.0, 0.0), (20.0, 0.0)].map(|(x, y)| Pose::new(x, sign * y, 1.57));
        let cases = [
            ("standing", car(30.0, 0.0, [0.0; 2]), true),
            ("too far", car(40.0, 0.0, [0.0; 2]), false),
            ("beside", car(20.0, sign * 1.9, [0.0; 2]), false),
            ("crossing", car(20.0, sign * 16.0, [0.0, -sign * 8.0]), true),
            ("gone by then", car(20.0, sign * 4.0, [0.0, -sign * 8.0]), false),
            (
                "predicted",
                car(20.0, sign * 12.0, [0.0; 2]).with_prediction(Prediction::new(
                    0.3,
                    1.5,
                    turning_in.into(),
                )),
                true,
            ),
            ("a follower", car(-8.0, 0.0, [20.0, 0.0]), false),
            ("cutting into the flank", car(-8.0, sign * 3.5, [15.0, -sign * 1.2]), true),
        ];
        for (name, object, touches) in cases {
            let trajectory = straight();
            let objects = [object];
            let input = input(&trajectory).with_objects(&objects);
            let found = validate(&input, &Vehicle::default(), &Limits::default()).unwrap();
            let found: Vec<_> = found.iter().map(|v| (v.check, v.object)).collect();
            assert_eq!(
                found,
                Vec::from_iter(touches.then_some((Check::Contact, Some(ObjectId(7))))),
                "{name}"
            );
        }
    }
}

#[test]
fn a_polygon_is_its_outline_and_what_that_holds() {
    let touches = |corners: &[[f64; 2]]| {
        let polygon = corners.iter().map(|&corner| corner.into()).collect();
        let objects = [car(0.0, 0.0, [0.0; 2]).with_polygon(polygon)];
        failed(input(&straight()).with_objects(&objects)) == [Check::Contact]
    };
    let bay = [
        [-5.0, 2.0],
        [50.0, 2.0],
        [50.0, -2.0],
        [-5.0, -2.0],
        [-5.0, -3.0],
        [51.0, -3.0],
        [51.0, 3.0],
        [-5.0, 3.0],
    ];
    assert!(!touches(&bay));
    assert!(touches(&[[-90.0, -90.0], [90.0, -90.0], [0.0, 200.0]]));
}

proptest! {
    #[test]
    fn any_number_gives_finite_violations(value in prop::num::f64::ANY, index in 0..4_usize, which in 0..7_usize) {
        let mut trajectory = straight();
        let bounds = corridor(1.75);
        let objects = [car(30.0, 0.0, [1.0, 0.0])];
        let point = &mut trajectory.points[index];
        let position = &mut point.position;
        let direction = &mut point.direction;
        *[&mut position.x, &mut direction.y, &mut point.curvature, &mut point.speed, &mut point.time, &mut point.distance, &mut point.station][which] = value;
        let input = Input::new(&trajectory, VehicleState::new(Pose::default(), 10.0));
        let found = validate(&input.with_bounds(&bounds).with_objects(&objects), &Vehicle::default(), &Limits::default()).unwrap();
        prop_assert!(found.iter().all(|v| v.time.is_finite() && v.value.is_finite() && !v.limit.is_nan()));
    }
}
