//! What becomes of a caller's prediction that is noisy or short.

use laneplan_sim::Road;
use tracking::path_core::{Object, ObjectClass, Pose, Prediction, Vector};
use tracking::{Params, Tracker};

/// How far to the side a car is predicted to be in 3 s, once it has had these sideways speeds.
fn predicted_offset(drifts: &[f64]) -> f64 {
    let map = Road::new(3.5).straight(300.0).map().unwrap();
    let mut tracker = Tracker::new(Params::default()).unwrap().with_map(&map);
    let offsets = drifts.iter().zip(0..).map(|(&drift, cycle)| {
        let x = 20.0 + f64::from(cycle);
        let poses = (0..=20).map(f64::from).map(|k| Pose::new(x + 5.0 * k, drift * k / 2.0, 0.0));
        let car = Object::new(1, ObjectClass::Car, Pose::new(x, 0.0, 0.0), 4.5, 1.8)
            .with_velocity(Vector::new(10.0, drift))
            .with_prediction(Prediction::new(1.0, 0.5, poses.collect()));
        let tracks = tracker.plan(0.1 * f64::from(cycle), &[car]).unwrap();
        tracks.objects[0].predictions[0].at(3.0).unwrap().0.y
    });
    offsets.collect::<Vec<f64>>()[drifts.len() - 1]
}

#[test]
fn a_steady_drift_is_believed_however_slow() {
    assert!((predicted_offset(&[0.0, 0.0, 0.1, 0.2, 0.2, 0.2]) - 0.6).abs() < 1e-9);
}

#[test]
fn a_velocity_that_swings_to_and_fro_is_no_drift() {
    assert!(predicted_offset(&[0.1, -0.1, 0.2, 0.0, 0.3, 0.2, 0.55]).abs() < 1e-9);
}

#[test]
fn a_cut_in_shows_through_the_noise() {
    assert!((predicted_offset(&[0.1, -0.1, 0.2, 0.0, 0.3, 0.2, 0.9]) - 2.7).abs() < 1e-9);
}

#[test]
fn a_drift_ends_in_the_next_lane() {
    assert!((predicted_offset(&[0.1, -0.1, 0.2, 0.0, 0.3, 0.2, 2.5]) - 3.5).abs() < 1e-9);
}

#[test]
fn a_prediction_that_ends_in_a_bend_is_carried_on_in_its_lane() {
    let road = Road::new(3.5).bend(40.0, 3.0).straight(50.0);
    let mut tracker = Tracker::new(Params::default()).unwrap().with_map(&road.map().unwrap());
    let poses: Vec<Pose> = [10.0, 15.0, 20.0].map(|station| road.pose(station, 0.0)).into();
    let car = Object::new(1, ObjectClass::Car, poses[0], 4.5, 1.8)
        .with_velocity(poses[0].direction() * 10.0)
        .with_prediction(Prediction::new(1.0, 0.5, poses));
    let later = tracker.plan(0.0, &[car]).unwrap().objects[0].predictions[0].at(5.0).unwrap().0;
    assert!((later - road.pose(60.0, 0.0).position()).norm() < 0.3, "{later}");
}

#[test]
fn a_lost_car_is_still_expected_round_the_bend() {
    let road = Road::new(3.5).bend(20.0, 3.0).straight(50.0);
    let mut tracker = Tracker::new(Params::default()).unwrap().with_map(&road.map().unwrap());
    for cycle in 0..=20 {
        let pose = road.pose(5.0 + 0.5 * f64::from(cycle), 0.0);
        let car =
            Object::new(1, ObjectClass::Car, pose, 4.5, 1.8).with_velocity(pose.direction() * 5.0);
        tracker.plan(0.1 * f64::from(cycle), &[car]).unwrap();
    }
    let held = &tracker.plan(3.8, &[]).unwrap().objects[0];
    let later = held.predictions[0].at(3.0).unwrap().0;
    assert!((held.pose.position() - road.pose(24.0, 0.0).position()).norm() < 0.3);
    assert!((later - road.pose(39.0, 0.0).position()).norm() < 0.3, "{later}");
}
