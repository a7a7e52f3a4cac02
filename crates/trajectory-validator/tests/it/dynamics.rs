//! The limits of the vehicle, each with a tenth more for sampling.

use std::f64::consts::FRAC_PI_3;

use trajectory_validator::Check;

use crate::{along, assert_figures, figures, heading, input, rounded};

// The ends of two unit headings 60° apart are 1 apart.

#[test]
fn curvature_counts_as_stated_and_as_the_headings_turn() {
    assert_figures(
        Check::Curvature,
        &[
            (|p| p[2].curvature = 0.21, None),
            (|p| p[2].curvature = 0.23, Some([0.5, 0.23, 0.22])),
            (|p| p[2].curvature = -0.23, Some([0.5, 0.23, 0.22])),
            (|p| p[2].direction = heading(0.6), None),
            (|p| p[2].direction = heading(-FRAC_PI_3), Some([0.5, 0.3333, 0.22])),
            // A segment counts as 0.1 m at least.
            (
                |p| (p[2].direction, p[2].distance) = (heading(FRAC_PI_3), 3.01),
                Some([0.5, 10.0, 0.22]),
            ),
        ],
    );
}

#[test]
fn the_steering_rate_is_that_of_the_wheels_angle() {
    // The angle's tangent is 2.5 times the curvature, and its rate that of the tangent over 1 + tan².
    for (from, to, rate) in [
        (0.1, 0.18, None),
        (0.1, 0.22, Some(0.3 / 1.16 / 0.25)),
        (-0.22, -0.1, Some(0.3 / 1.16 / 0.25)),
        (0.038, -0.038, None),
        (0.039, -0.039, Some(0.195 / 0.25)),
    ] {
        let mut trajectory = along(&[0.0, 3.0, 6.0], 12.0);
        for (point, curvature) in trajectory.points.iter_mut().zip([from, from, to]) {
            point.curvature = curvature;
        }
        let expected = rate.map(|rate| [0.5, rounded(rate), 0.77]);
        assert_eq!(figures(Check::SteeringRate, input(&trajectory)), expected, "{from} {to}");
    }
}

#[test]
fn steering_is_free_at_walking_pace_and_over_less_than_a_decimetre() {
    for (length, speeds, rate) in [
        (0.25, [1.0, 2.0], None),
        (0.25, [1.0, 2.2], Some(6.4)),
        (0.09, [3.0, 3.0], None),
        (0.1, [3.0, 3.0], Some(30.0)),
    ] {
        let mut trajectory = along(&[0.0, length], 1.0);
        let points = &mut trajectory.points;
        [points[0].speed, points[1].speed] = speeds;
        points[0].curvature = -0.2;
        points[1].curvature = 0.2;
        let expected = rate.map(|rate| [length, rate, 0.77]);
        assert_eq!(figures(Check::SteeringRate, input(&trajectory)), expected, "{length}");
    }
}

#[test]
fn acceleration_counts_as_stated_and_as_the_speeds_change() {
    assert_figures(
        Check::Acceleration,
        &[
            (|p| p[2].acceleration = 1.1, None),
            (|p| p[2].acceleration = 1.11, Some([0.5, 1.11, 1.1])),
            (|p| p[2].acceleration = -5.49, None),
            (|p| p[2].acceleration = -5.51, Some([0.5, 5.51, 5.5])),
            (|p| p[2].speed = 12.25, None),
            (|p| p[2].speed = 13.0, Some([0.5, rounded(25.0 / 6.0), 1.1])),
            (|p| p[2].speed = 11.0, None),
            (|p| p[2].speed = 9.0, Some([0.5, 10.5, 5.5])),
            (|p| (p[2].speed, p[2].distance) = (13.0, 3.01), Some([0.5, 125.0, 1.1])),
        ],
    );
}

#[test]
fn lateral_acceleration_is_the_squared_speed_times_the_sharper_curvature() {
    assert_figures(
        Check::LateralAcceleration,
        &[
            (|p| p[2].curvature = 0.03, None),
            (|p| p[2].curvature = -0.031, Some([0.5, 4.464, 4.4])),
            (|p| p[2].direction = heading(FRAC_PI_3), Some([0.5, 48.0, 4.4])),
        ],
    );
}
