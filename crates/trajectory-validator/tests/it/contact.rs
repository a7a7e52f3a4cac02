//! When the body first touches an object. Moments are checked a tenth of a second apart.

use std::f64::consts::{FRAC_PI_2, PI};

use trajectory_validator::path_core::{
    Object, ObjectClass, ObjectId, Pose, Prediction, Vector, Vehicle, VehicleState,
};
use trajectory_validator::{Check, Input, Limits, validate};

use crate::{along, figures, input, rounded, vehicle, violation};

fn block(x: f64, y: f64, yaw: f64, [length, width]: [f64; 2]) -> Object {
    Object::new(7, ObjectClass::Unknown, Pose::new(x, y, yaw), length, width)
}

/// The time of contact with `vehicle`, if it stays at the origin for the three seconds that are checked.
fn meets(vehicle: Vehicle, object: Object) -> Option<f64> {
    let trajectory = along(&[0.0, 1.0], 0.0);
    let objects = [object];
    let input = Input::new(&trajectory, VehicleState::new(Pose::default(), 10.0));
    let found = validate(&input.with_objects(&objects), &vehicle, &Limits::default()).unwrap();
    found.iter().find(|found| found.check == Check::Contact).map(|found| rounded(found.time))
}

#[test]
fn a_post_touches_at_each_corner_of_the_body_and_not_a_centimetre_beyond() {
    let mut narrow = vehicle();
    narrow.wheel_tread = 0.5;
    narrow.left_overhang = 0.0;
    for (vehicle, left, right) in [(vehicle(), 1.25, -1.0), (narrow, 0.25, -0.25)] {
        for (x, y) in [(4.0_f64, left), (4.0, right), (-1.5, left), (-1.5, right)] {
            for (dx, dy, touches) in
                [(0.125, 0.125, true), (0.135, 0.1, false), (0.1, 0.135, false)]
            {
                let post = block(x + dx * x.signum(), y + dy * f64::signum(y), 0.0, [0.25; 2]);
                assert_eq!(meets(vehicle, post), touches.then_some(0.0), "{x} {y} {dx} {dy}");
            }
        }
    }
}

#[test]
fn each_corner_of_a_turned_box_counts() {
    // At a slope of 3 in 4, a box of 6 m by 3 m reaches 3 × 0.6 + 1.5 × 0.8 = 3 m sideways.
    let slant = 3.0_f64.atan2(4.0);
    for yaw in [slant, -slant, PI + slant, PI - slant] {
        for (y, touches) in [(4.24, true), (4.26, false), (-3.99, true), (-4.01, false)] {
            let found = meets(vehicle(), block(1.25, y, yaw, [6.0, 3.0]));
            assert_eq!(found, touches.then_some(0.0), "{yaw} {y}");
        }
    }
}

#[test]
fn a_polygon_turns_with_its_object_and_holds_the_body_whichever_way_it_winds() {
    let cases: [(&[[f64; 2]], f64, bool); 6] = [
        // Turned a quarter left, the tip at (0, 7) lies 7 m towards the vehicle.
        (&[[0.0, 7.0], [1.0, 0.0], [-1.0, 0.0]], 10.9, true),
        (&[[0.0, 7.0], [1.0, 0.0], [-1.0, 0.0]], 11.1, false),
        (&[[0.0, -7.0], [1.0, 0.0], [-1.0, 0.0]], 10.9, false),
        (&[[0.0, -20.0], [20.0, 20.0], [-20.0, 20.0]], 0.0, true),
        (&[[0.0, -20.0], [20.0, 20.0], [-20.0, 20.0]], 24.5, false),
        (&[[0.0, -20.0], [20.0, 20.0], [-20.0, 20.0]], -22.0, false),
    ];
    for (corners, x, touches) in cases {
        let mut corners: Vec<Vector> = corners.iter().map(|&corner| corner.into()).collect();
        for _ in 0..2 {
            corners.reverse();
            let object = block(x, 0.0, FRAC_PI_2, [1.0; 2]).with_polygon(corners.clone());
            assert_eq!(meets(vehicle(), object), touches.then_some(0.0), "{x} {corners:?}");
        }
    }
}

#[test]
fn contact_is_looked_for_until_a_second_after_it_could_stop_and_a_minute_at_most() {
    // The bumper is at 4 m + 10 m/s, and stays at 54 m.
    let trajectory = along(&[0.0, 4.0, 11.0, 20.0, 50.0], 10.0);
    for (deceleration, face, speed, expected) in [
        (4.0, 10.5, 0.0, Some(0.7)),
        (4.0, 16.5, 0.0, Some(1.3)),
        (4.0, 38.5, 0.0, Some(3.5)),
        (4.0, 39.5, 0.0, None),
        (4.0, 21.2, 5.0, Some(3.5)),
        (4.0, 30.0, -6.0, Some(1.7)),
        (0.01, 54.5, 0.0, None),
        (0.01, 653.5, -10.0, Some(60.0)),
        (0.01, 654.5, -10.0, None),
    ] {
        let objects = [block(face + 1.5, 0.0, 0.0, [3.0, 1.0]).with_velocity(Vector::x() * speed)];
        let mut limits = Limits::default();
        limits.deceleration = deceleration;
        let found = validate(&input(&trajectory).with_objects(&objects), &vehicle(), &limits);
        let times: Vec<f64> = found.unwrap().iter().map(|found| rounded(found.time)).collect();
        assert_eq!(times, Vec::from_iter(expected), "{face} {speed}");
    }
}

#[test]
fn the_object_that_is_touched_first_is_reported() {
    let trajectory = along(&[0.0, 50.0], 10.0);
    let mut objects = [25.0, 15.0, 20.0].map(|x| block(x, 0.0, 0.0, [1.0; 2]));
    for (object, id) in objects.iter_mut().zip(1..) {
        object.id = ObjectId(id);
    }
    let input = input(&trajectory).with_objects(&objects);
    assert_eq!(violation(Check::Contact, input).unwrap().object, Some(ObjectId(2)));
    assert_eq!(figures(Check::Contact, input), Some([1.1, 0.0, 0.0]));
}

#[test]
fn a_follower_is_wholly_behind_the_axle_in_line_and_comes_the_same_way() {
    // It is 5 m by 1.5 m, and predicted to run into the vehicle wherever it starts.
    for ([x, y], velocity, is_follower) in [
        ([-2.6, 0.0], [5.0, 0.0], true),
        ([-2.5, 0.0], [5.0, 0.0], false),
        ([-2.4, 0.0], [5.0, 0.0], false),
        ([-9.0, 2.7], [5.0, 0.0], true),
        ([-9.0, 2.8], [5.0, 0.0], false),
        ([-9.0, -2.4], [5.0, 0.0], true),
        ([-9.0, -2.6], [5.0, 0.0], false),
        ([-9.0, 1.0], [5.0, 4.9], true),
        ([-9.0, 1.0], [5.0, -4.9], true),
        ([-9.0, 1.0], [5.0, 5.1], false),
        ([-9.0, 1.0], [5.0, -5.1], false),
        ([-9.0, 1.0], [0.0, 0.0], false),
        ([-9.0, 1.0], [-5.0, 0.0], false),
    ] {
        let poses = vec![Pose::new(x, y, 0.0), Pose::default()];
        let object = block(x, y, 0.0, [5.0, 1.5]).with_velocity(velocity.into());
        let found = meets(vehicle(), object.with_prediction(Prediction::new(1.0, 1.0, poses)));
        assert_eq!(found.is_none(), is_follower, "{x} {y} {velocity:?}");
    }
}

#[test]
fn an_object_follows_each_usable_prediction_and_beyond_it_or_else_its_velocity() {
    // Each prediction is a probability, and y at every 0.4 s. The block touches at y = 1.75.
    type Case = (&'static [(f64, &'static [f64])], Option<f64>);
    let cases: [Case; 8] = [
        (&[], Some(1.9)),
        (&[(1.0, &[20.0, 15.0, 7.0, 3.0, -1.0, -1.0])], Some(1.4)),
        (&[(1.0, &[20.0, 15.0, 11.0])], Some(1.8)),
        (&[(1.0, &[20.0, 15.0, 15.0])], None),
        (&[(1.0, &[4.0, 0.0])], Some(0.3)),
        (&[(0.9, &[20.0, 15.0, 11.0]), (0.1, &[6.0, 2.0, -2.0])], Some(0.5)),
        (&[(0.0, &[4.0, 0.0])], Some(1.9)),
        (&[(1.0, &[0.0])], Some(1.9)),
    ];
    for (predictions, expected) in cases {
        let mut object = block(1.0, 20.0, 0.0, [1.0; 2]).with_velocity(Vector::new(0.0, -10.0));
        for &(probability, places) in predictions {
            let poses = places.iter().map(|&y| Pose::new(1.0, y, 0.0)).collect();
            object = object.with_prediction(Prediction::new(probability, 0.4, poses));
        }
        assert_eq!(meets(vehicle(), object), expected, "{predictions:?}");
    }
}

#[test]
fn a_predicted_heading_turns_between_poses_and_holds_beyond_the_last() {
    // The tip of a pole 8 m long, whose middle is 2.75 m from the flank, touches at 43°.
    for (yaws, expected) in [
        (&[0.0, FRAC_PI_2][..], Some(0.5)),
        (&[0.0, 0.0, FRAC_PI_2], Some(1.5)),
        (&[0.0, 0.6], None),
    ] {
        let poses = yaws.iter().map(|&yaw| Pose::new(3.0, 4.0, yaw)).collect();
        let pole =
            block(3.0, 4.0, 0.0, [8.0, 0.0]).with_prediction(Prediction::new(1.0, 1.0, poses));
        assert_eq!(meets(vehicle(), pole), expected, "{yaws:?}");
    }
}

#[test]
fn a_polygons_x_axis_points_along_its_objects_heading() {
    let wedge = [[7.0, 0.0], [0.0, 1.0], [0.0, -1.0]].map(Vector::from);
    for (yaw, touches) in [(0.0, false), (PI, true)] {
        let object = block(10.9, 0.0, yaw, [1.0; 2]).with_polygon(wedge.into());
        assert_eq!(meets(vehicle(), object), touches.then_some(0.0), "{yaw}");
    }
}
