//! What becomes of a caller's prediction that carries on the detected velocity.
#![allow(clippy::unwrap_used)]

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
