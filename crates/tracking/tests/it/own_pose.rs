//! The filter on the vehicle's own pose.

use tracking::path_core::{Error, Pose, VehicleState};
use tracking::{Fix, PoseFilter};

/// At 10 m/s on a circle of 50 m.
fn on_circle(time: f64) -> VehicleState {
    let yaw = time / 5.0;
    VehicleState::new(Pose::new(50.0 * yaw.sin(), 50.0 * (1.0 - yaw.cos()), yaw), 10.0)
}

/// The fix for a pose that is spoilt after a second of good ones.
fn after_a_second(spoil: impl Fn(&mut Pose)) -> Fix {
    let mut filter = PoseFilter::default();
    for time in (0..10).map(|cycle| 0.1 * f64::from(cycle)) {
        assert_eq!(filter.plan(time, on_circle(time)).unwrap().state, on_circle(time));
    }
    let mut state = on_circle(1.0);
    spoil(&mut state.pose);
    filter.plan(1.0, state).unwrap()
}

#[test]
fn one_outlier_is_replaced_and_noise_and_a_jump_are_followed() {
    let error = |fix: Fix| (fix.state.pose.position() - on_circle(1.0).pose.position()).norm();
    assert!(error(after_a_second(|pose| pose.y += 1.0)) < 1e-3);
    assert!(error(after_a_second(|pose| pose.x -= 8.0)) < 1e-3);
    assert!((after_a_second(|pose| pose.yaw += 0.5).state.pose.yaw - 0.2).abs() < 1e-6);
    assert!((error(after_a_second(|pose| pose.y += 0.3)) - 0.3).abs() < 1e-6);
    let jump = after_a_second(|pose| pose.x += 11.0);
    assert!(jump.has_jumped && (error(jump) - 11.0).abs() < 1e-6);
}

#[test]
fn the_fifth_call_that_drives_on_at_one_time_is_refused_until_the_clock_moves() {
    let mut filter = PoseFilter::default();
    for call in 0..30 {
        let result = filter.plan(7.0, on_circle(0.1 * f64::from(call)));
        assert_eq!(matches!(result, Err(Error::ClockStuck { .. })), call >= 4, "{call}");
    }
    assert!(filter.plan(7.1, on_circle(3.0)).unwrap().has_jumped);
}

#[test]
fn the_same_pose_and_jumps_may_come_at_one_time_for_ever() {
    for step in [0.0, 15.0] {
        let mut filter = PoseFilter::default();
        for call in 0..10 {
            let pose = Pose::new(step * f64::from(call), 0.0, 0.0);
            assert!(filter.plan(7.0, VehicleState::new(pose, 10.0)).is_ok());
        }
    }
}
