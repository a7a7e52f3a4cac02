//! A trajectory against itself, and against the vehicle's state.

use std::f64::consts::PI;

use trajectory_validator::path_core::{Pose, TrajectoryPoint, Vector, VehicleState};
use trajectory_validator::{Check, Input};

use crate::{along, assert_figures, figures, heading, input, rounded};

fn numbers(point: &mut TrajectoryPoint) -> [&mut f64; 10] {
    let TrajectoryPoint {
        position,
        direction,
        curvature,
        station,
        speed,
        acceleration,
        time,
        distance,
        ..
    } = point;
    let [x, y]: &mut [f64; 2] = position.coords.as_mut();
    let [dx, dy]: &mut [f64; 2] = direction.as_mut();
    [x, y, dx, dy, curvature, station, speed, acceleration, time, distance]
}

#[test]
fn every_number_has_to_be_finite_but_may_be_huge() {
    let sound = along(&[0.0, 3.0], 12.0);
    for which in 0..10 {
        for value in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
            let mut spoilt = sound.clone();
            *numbers(&mut spoilt.points[1])[which] = value;
            assert_eq!(figures(Check::Finite, input(&spoilt)), Some([0.0; 3]), "{which} {value}");
        }
    }
    let mut huge = sound;
    for number in numbers(&mut huge.points[1]) {
        *number = 1e200;
    }
    assert_eq!(figures(Check::Finite, input(&huge)), None);
}

#[test]
fn time_may_stand_but_not_fall() {
    assert_figures(
        Check::Times,
        &[(|p| p[2].time = 0.25, None), (|p| p[2].time = 0.2, Some([0.2, 0.05, 0.0]))],
    );
}

#[test]
fn distances_match_the_positions_to_five_centimetres() {
    assert_figures(
        Check::Distances,
        &[
            (|p| p[2].distance = 6.04, None),
            (|p| p[2].distance = 5.96, None),
            (|p| p[2].distance = 6.06, Some([0.5, 0.06, 0.05])),
            (|p| p[2].distance = 5.94, Some([0.5, 0.06, 0.05])),
            (|p| p[2].position.y = 4.0, Some([0.5, 2.0, 0.05])),
        ],
    );
}

#[test]
fn speeds_cover_each_length_ahead_to_a_tenth_and_five_centimetres_forwards() {
    assert_figures(
        Check::Speeds,
        &[
            (|p| p[2].time = 0.25 + 3.34 / 12.0, None),
            (|p| p[2].time = 0.25 + 2.66 / 12.0, None),
            (|p| p[2].time = 0.25 + 3.36 / 12.0, Some([0.53, 0.36, 0.35])),
            (|p| p[2].time = 0.25 + 2.64 / 12.0, Some([0.47, 0.36, 0.35])),
            (|p| p[2].speed = 16.0, Some([0.5, 0.5, 0.35])),
            (|p| p[2].speed = 0.0, Some([0.5, 1.5, 0.35])),
            (|p| p[2].speed = -0.1, Some([0.5, 0.1, 0.0])),
            (|p| p[0].time = -1.0, Some([0.25, 12.0, 0.35])),
            (|p| (p[0].time, p[0].distance) = (-1.0, -0.1), None),
        ],
    );
}

#[test]
fn the_mean_heading_follows_each_chord_of_five_centimetres_or_more() {
    for sign in [1.0, -1.0] {
        // The chord's length, the heading at its end, and the angle that is reported.
        for (length, yaw, angle) in [
            (3.0, 0.118, None),
            (3.0, 0.122, Some(0.061)),
            (0.25, 0.122, Some(0.061)),
            (0.05, 1.0, Some(0.5)),
            (0.04, 1.0, None),
        ] {
            let mut trajectory = along(&[0.0, length], 1.0);
            trajectory.points[1].direction = heading(sign * yaw);
            let expected = angle.map(|angle| [length, angle, 0.06]);
            assert_eq!(figures(Check::Headings, input(&trajectory)), expected, "{length} {yaw}");
        }
    }
    assert_figures(Check::Headings, &[(|p| p[2].position.x = 1.0, Some([0.5, rounded(PI), 0.06]))]);
}

#[test]
fn the_start_is_taken_between_the_points_on_either_side_of_the_vehicle() {
    // A quarter of the way along, it is at the origin, at 5 m/s, and heads along (3, 1).
    let mut trajectory = along(&[-1.0, 3.0], 4.0);
    trajectory.points[1].speed = 8.0;
    trajectory.points[1].direction = Vector::y();
    let yaw = 1.0_f64.atan2(3.0);
    for ([x, y, turn, speed], expected) in [
        ([0.49, 0.0, 0.34, 5.49], None),
        ([0.0, -0.49, -0.34, 4.51], None),
        ([0.51, 0.0, 0.0, 5.0], Some([0.0, 0.51, 0.5])),
        ([-0.6, 0.8, 0.0, 5.0], Some([0.0, 1.0, 0.5])),
        ([0.0, 0.0, 0.36, 5.0], Some([0.0, 0.36, 0.35])),
        ([0.0, 0.0, -0.36, 5.0], Some([0.0, 0.36, 0.35])),
        ([0.0, 0.0, 0.0, 5.51], Some([0.0, 0.51, 0.5])),
        ([0.0, 0.0, 0.0, 4.49], Some([0.0, 0.51, 0.5])),
        // One that rolls back counts as standing.
        ([0.0, 0.0, 0.0, -0.4], Some([0.0, 5.0, 0.5])),
    ] {
        let state = VehicleState::new(Pose::new(x, y, yaw + turn), speed);
        assert_eq!(figures(Check::Start, Input::new(&trajectory, state)), expected, "{state:?}");
    }
    let ahead = along(&[2.0, 4.0], 4.0);
    assert_eq!(figures(Check::Start, input(&ahead)), Some([0.5, 2.0, 0.5]));
}

#[test]
fn the_speed_that_is_given_to_set_off_is_not_taken_for_a_real_one() {
    // From rest at a jerk of 0.3 m/s³, 0.9 s are 0.036 m and 0.12 m/s.
    let mut trajectory = crate::along(&[0.0, 0.036], 0.1);
    trajectory.points[1].speed = 0.12;
    trajectory.points[1].time = 0.9;
    assert_eq!(crate::figures(Check::Speeds, crate::input(&trajectory)), None);
    trajectory.points[1].time = 3.0;
    assert!(crate::figures(Check::Speeds, crate::input(&trajectory)).is_some());
}
