//! The room and the time that it takes to pass an object.

use std::f64::consts::FRAC_PI_2;

use mpt::Output;
use mpt::path_core::{Object, ObjectClass, Pose};

use crate::{Rig, arcs, gap};

fn crate_at(id: u64, x: f64, y: f64) -> Object {
    Object::new(id, ObjectClass::Unknown, Pose::new(x, y, 0.0), 1.5, 1.2)
}

fn among(objects: Vec<Object>, half_width: f64, speed: f64) -> Output {
    Rig { objects, speed, ..Rig::car(arcs(&[(120.0, 0.0)]), half_width) }.first()
}

#[test]
fn objects_within_a_length_of_each_other_need_the_hard_clearance_on_both_sides() {
    // The car is 1.896 m wide, and each crate reaches 0.6 m in from its centre. A length is 4.89 m,
    // and each crate with its clearance 2.1 m.
    for (apart, y, passed) in [(0.0, 1.84, 0), (0.0, 1.86, 2), (6.4, 1.84, 0), (7.6, 1.84, 2)] {
        let pair = vec![crate_at(1, 50.0, y), crate_at(2, 50.0 + apart, -y)];
        assert_eq!(among(pair, 3.0, 4.0).passed.len(), passed, "{apart} {y}");
    }
}

#[test]
fn a_gap_to_the_far_bound_needs_the_hard_clearance_and_five_centimetres() {
    let least = 1.896 + 0.3 + 0.05 - 0.4;
    let passed = [least - 0.01, least + 0.01]
        .map(|half_width| among(vec![crate_at(1, 50.0, 1.0)], half_width, 4.0).passed.len());
    assert_eq!(passed, [0, 1]);
}

#[test]
fn a_box_is_passed_the_same_way_whichever_of_its_sides_is_its_length() {
    let turned = Object::new(1, ObjectClass::Unknown, Pose::new(50.0, 1.3, FRAC_PI_2), 1.2, 1.5);
    let [along, across] = [crate_at(1, 50.0, 1.3), turned].map(|it| among(vec![it], 3.0, 4.0).path);
    assert!(along.at(50.0).position.y < -1.0 && gap(&along, &across, |p| p) < 1e-6);
}

#[test]
fn an_object_is_passed_if_braking_leaves_the_time_to_swerve() {
    // From 0.548 m of overlap to 0.55 m of clearance, in four quarters at half of the jerk limit.
    let time = 4.0 * 1.098_f64.cbrt();
    for speed in [8.0, 12.0, 16.0] {
        // The swerve starts at 5 m, and ends when the bumper is 0.3 m from the crate.
        let nearest = 5.0 + speed * time - 1.5 * time * time / 2.0 + 3.79 + 0.3 + 0.75;
        let passed = [nearest - 0.1, nearest + 0.1]
            .map(|x| among(vec![crate_at(1, x, 1.0)], 3.0, speed).passed.len());
        assert_eq!(passed, [0, 1], "{speed}");
    }
}
