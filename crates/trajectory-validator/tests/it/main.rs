//! The figures that each check reports, on both sides of its threshold.
#![cfg(test)]

mod bounds;
mod checks;
mod consistency;
mod contact;
mod dynamics;

use trajectory_validator::path_core::{
    Object, ObjectClass, PathPoint, Point, Pose, Trajectory, TrajectoryPoint, Vector, Vehicle,
    VehicleState,
};
use trajectory_validator::{Check, Input, Limits, Violation, validate};

/// The time, the value and the limit of a violation, if there is one.
type Figures = Option<[f64; 3]>;
type Change = fn(&mut [TrajectoryPoint]);

/// From its axle it reaches 4 m ahead, 1.5 m back, 1.25 m left and 1 m right. It can steer a radius of 5 m.
fn vehicle() -> Vehicle {
    let mut vehicle = Vehicle::default();
    vehicle.wheel_base = 2.5;
    vehicle.front_overhang = 1.5;
    vehicle.rear_overhang = 1.5;
    vehicle.wheel_tread = 2.0;
    vehicle.left_overhang = 0.25;
    vehicle.right_overhang = 0.0;
    vehicle.max_steer_angle = 0.5_f64.atan();
    vehicle
}

/// Through these places of the x axis at a steady speed, with the vehicle at the origin.
fn along(places: &[f64], speed: f64) -> Trajectory {
    let point = |&x: &f64| {
        let place = PathPoint::new(Point::new(x, 0.0), Vector::x(), 0.0, x);
        let mut point = TrajectoryPoint::new(&place, speed);
        point.distance = x;
        point.time = if speed > 0.0 { x / speed } else { 0.0 };
        point
    };
    Trajectory::new(places.iter().map(point).collect(), None)
}

fn heading(yaw: f64) -> Vector {
    Vector::new(yaw.cos(), yaw.sin())
}

fn input(trajectory: &Trajectory) -> Input<'_> {
    Input::new(trajectory, VehicleState::new(Pose::default(), trajectory.points[0].speed))
}

fn violation(check: Check, input: Input<'_>) -> Option<Violation> {
    let found = validate(&input, &vehicle(), &Limits::default()).unwrap();
    found.into_iter().find(|violation| violation.check == check)
}

fn rounded(value: f64) -> f64 {
    (value * 1e4).round() / 1e4
}

fn figures(check: Check, input: Input<'_>) -> Figures {
    violation(check, input).map(|found| [found.time, found.value, found.limit].map(rounded))
}

/// Each case changes points at 0, 3 and 6 m, which are driven at 12 m/s.
#[track_caller]
fn assert_figures(check: Check, cases: &[(Change, Figures)]) {
    for (index, (change, expected)) in cases.iter().enumerate() {
        let mut trajectory = along(&[0.0, 3.0, 6.0], 12.0);
        change(&mut trajectory.points);
        assert_eq!(figures(check, input(&trajectory)), *expected, "case {index}");
    }
}

#[test]
fn it_is_checked_from_the_vehicle_to_its_first_stop_or_as_far_as_it_is_optimised() {
    // The first of five points a metre apart, their speeds, and those at which a kink is found.
    let cases: [(f64, [f64; 5], f64, &[usize]); 10] = [
        (0.0, [2.0; 5], 9.0, &[1, 2, 3, 4]),
        (0.0, [2.0; 5], 2.0, &[1, 2]),
        (-2.0, [2.0; 5], 9.0, &[3, 4]),
        (-1.5, [2.0; 5], 9.0, &[2, 3, 4]),
        (-9.0, [2.0; 5], 9.0, &[]),
        (0.0, [2.0, 2.0, 0.0, 2.0, 2.0], 9.0, &[1, 2]),
        (-2.0, [2.0, 0.0, 2.0, 0.0, 2.0], 9.0, &[3]),
        (0.0, [0.0, 2.0, 2.0, 0.0, 2.0], 9.0, &[1, 2, 3]),
        (0.0, [0.0, 0.0, 2.0, 2.0, 2.0], 9.0, &[]),
        (-0.5, [0.0, 0.0, 2.0, 2.0, 2.0], 9.0, &[1]),
    ];
    for (first, speeds, until, expected) in cases {
        let is_checked = |&index: &usize| {
            let mut trajectory = along(&[0.0, 1.0, 2.0, 3.0, 4.0].map(|x| first + x), 2.0);
            for (point, speed) in trajectory.points.iter_mut().zip(speeds) {
                point.speed = speed;
            }
            trajectory.points[index].curvature = 1.0;
            violation(Check::Curvature, input(&trajectory).with_optimised_until(until)).is_some()
        };
        assert_eq!(Vec::from_iter((0..5).filter(is_checked)), expected, "{first} {speeds:?}");
    }
}

#[test]
fn in_reverse_the_tail_leads() {
    let reverse = along(&[0.0, 1.0, 2.0], 1.0).turned_round();
    let facing = |yaw: f64| Input::new(&reverse, VehicleState::new(Pose::new(0.0, 0.0, yaw), 1.0));
    let backwards = facing(std::f64::consts::PI);
    assert_eq!(validate(&backwards, &vehicle(), &Limits::default()).unwrap(), []);
    assert!(violation(Check::Start, facing(0.0)).is_some());
    // The tail reaches 1.5 m, and the body's wider left side is now to the south.
    for (x, y, touches) in
        [(2.4, 0.0, true), (3.7, 0.0, false), (2.4, -1.2, true), (2.4, 1.2, false)]
    {
        let post = [Object::new(7, ObjectClass::Unknown, Pose::new(x, y, 0.0), 0.1, 0.1)];
        assert_eq!(
            violation(Check::Contact, backwards.with_objects(&post)).is_some(),
            touches,
            "{x} {y}"
        );
    }
    let mut wrong_gear = reverse.clone();
    wrong_gear.gear = Default::default();
    assert!(violation(Check::Headings, input(&wrong_gear)).is_some());
}

#[test]
fn a_violation_says_what_fails_when_and_by_how_much() {
    let said = |check, input| violation(check, input).unwrap().to_string();
    let mut kinked = along(&[0.0, 3.0, 6.0], 12.0);
    kinked.points[2].curvature = 0.3;
    let post = [Object::new(7, ObjectClass::Unknown, Pose::new(7.5, 0.0, 0.0), 1.0, 1.0)];
    let lone = along(&[0.0], 1.0);
    assert_eq!(
        said(Check::Curvature, input(&kinked)),
        "too sharp to steer in 0.5 s: 0.30, over 0.22"
    );
    assert_eq!(
        said(Check::Contact, input(&kinked).with_objects(&post)),
        "touches an object in 0.3 s: 7"
    );
    assert_eq!(said(Check::Finite, input(&lone)), "not finite in 0.0 s");
}

#[test]
fn malformed_input_other_than_the_trajectory_is_an_error() {
    let trajectory = along(&[0.0, 3.0], 12.0);
    let sound = input(&trajectory);
    let twins = [(); 2].map(|()| Object::new(7, ObjectClass::Car, Pose::default(), 1.0, 1.0));
    let lost = VehicleState::new(Pose::default(), f64::NAN);
    for input in [
        sound.with_objects(&twins),
        sound.with_optimised_until(f64::NAN),
        Input::new(&trajectory, lost),
    ] {
        assert!(validate(&input, &vehicle(), &Limits::default()).is_err());
    }
    let mut flat = vehicle();
    let mut brakeless = Limits::default();
    flat.wheel_base = 0.0;
    brakeless.deceleration = 0.0;
    assert!(validate(&sound, &flat, &Limits::default()).is_err());
    assert!(validate(&sound, &vehicle(), &brakeless).is_err());
    assert_eq!(validate(&sound, &vehicle(), &Limits::default()), Ok(vec![]));
}
