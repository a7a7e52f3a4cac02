//! What the stage carries from one cycle to the next.

use crate::*;

#[test]
fn a_rollout_is_the_next_plan_and_changes_nothing() {
    let path = straight(10.0);
    let objects = [car(1, 60.0, 30.0).with_velocity([0.0, -6.0].into()), car(2, 150.0, 0.0)];
    let input = Input::new(&path, VehicleState::new(Pose::new(10.0, 0.0, 0.0), 10.0))
        .with_objects(&objects);
    let mut stage =
        speed_profile::SpeedProfile::new(Vehicle::default(), Params::default()).unwrap();
    for time in [0.0, 0.1] {
        let mut undisturbed = stage.clone();
        let rollout = stage.roll_out(time, &input).unwrap();
        let output = stage.plan(time, &input).unwrap();
        assert_eq!((&rollout.forecast, &rollout.decisions), (&output.forecast, &output.decisions));
        assert_eq!(output, undisturbed.plan(time, &input).unwrap());
    }
}

#[test]
fn a_measured_acceleration_counts_at_a_start_and_when_it_is_far_from_the_plan() {
    let path = straight(10.0);
    let state = VehicleState::new(path.at(10.0).pose(), 10.0);
    let mut stage =
        speed_profile::SpeedProfile::new(Vehicle::default(), Params::default()).unwrap();
    let starts_with = |stage: &speed_profile::SpeedProfile, measured: f64| {
        stage.continued(0.1, state.with_acceleration(measured)).acceleration.unwrap()
    };
    assert_eq!(starts_with(&stage, 0.6), 0.6);
    stage.plan(0.0, &Input::new(&path, state)).unwrap();
    assert_eq!([0.6, -1.5, -3.0].map(|measured| starts_with(&stage, measured)), [0.0, 0.0, -3.0]);
}

#[test]
fn a_stop_does_not_recede_before_a_vehicle_that_rolls_past_it() {
    let mut path = straight(10.0);
    path.add_stop(Stop::new(50.0, StopReason::AvoidanceWait).comfort_only()).unwrap();
    let stop_with = |push: f64| {
        let mut stage =
            speed_profile::SpeedProfile::new(Vehicle::default(), Params::default()).unwrap();
        let mut plan = |time: f64, station: f64, speed: f64| {
            let state = VehicleState::new(path.at(station).pose(), speed).with_acceleration(-0.9);
            stage.plan(time, &Input::new(&path, state)).unwrap()
        };
        let next = plan(0.0, 50.1, 0.3).forecast.at_time(0.1);
        plan(0.1, next.station, next.speed + 0.1 * push).trajectory.stop.unwrap().station
    };
    assert_eq!(stop_with(0.4), 50.0);
    assert!(stop_with(0.0) > 50.1);
}

#[test]
fn braking_that_has_lost_its_cause_ends_in_no_stop() {
    use speed_profile::path_core::{Path, Point};
    use speed_profile::{Moment, Pace};

    let path =
        Path::from_points(&[Point::new(0.0, 0.0), Point::new(100.0, 0.0)]).unwrap().open_ended();
    let pace = Pace::new(&Default::default(), &Default::default()).unwrap();
    for (speed, acceleration) in [(0.8, -1.5), (0.2, -0.7), (0.05, -3.0), (2.0, -5.0)] {
        let forecast = pace.forecast(&path, Moment::now(10.0, speed, acceleration), &[]).unwrap();
        assert!(forecast.end().station > 90.0, "{speed} {:?}", forecast.end());
    }
}

/// The hardest braking and the highest speed of a vehicle that drives 300 m from rest to its goal, and
/// that gains `push` m/s² on each plan.
fn pushed(push: f64) -> (f64, f64) {
    let path = straight(12.0);
    let params = Params::default();
    let mut stage = speed_profile::SpeedProfile::new(Vehicle::default(), params).unwrap();
    let mut station = 0.0;
    let mut speed: f64 = 0.0;
    let mut extremes = (0.0_f64, 0.0_f64);
    for time in (0..450).map(|cycle| 0.1 * f64::from(cycle)) {
        let input = Input::new(&path, VehicleState::new(path.at(station).pose(), speed));
        let planned = stage.plan(time, &input.with_station(station)).unwrap().forecast.at_time(0.1);
        let next = if planned.speed > 0.0 { planned.speed + 0.1 * push } else { 0.0 };
        station += 0.1 * speed.midpoint(next);
        if next > 0.5 {
            extremes = (extremes.0.max((speed - next) / 0.1), extremes.1.max(next));
        }
        speed = next;
    }
    assert!(speed == 0.0 && (station - 300.0).abs() < 0.3, "{speed} m/s at {station} m");
    extremes
}

#[test]
fn a_push_makes_neither_a_stop_harsh_nor_the_vehicle_speed() {
    for push in [0.0, 0.15, 0.3] {
        let (braking, top_speed) = pushed(push);
        assert!(braking < 1.1 && top_speed < 12.1, "{push}: {braking} m/s², {top_speed} m/s");
    }
}

#[test]
fn a_push_does_not_shorten_the_gap_to_a_lead() {
    let gap_with = |push: f64| {
        let path = straight(12.0);
        let mut stage =
            speed_profile::SpeedProfile::new(Vehicle::default(), Params::default()).unwrap();
        let mut station = 0.0;
        let mut speed = 5.0;
        for time in (0..400).map(|cycle| 0.1 * f64::from(cycle)) {
            let lead = [car(1, 21.0 + 5.0 * time, 0.0).with_velocity([5.0, 0.0].into())];
            let input = Input::new(&path, VehicleState::new(path.at(station).pose(), speed));
            let output =
                stage.plan(time, &input.with_station(station).with_objects(&lead)).unwrap();
            speed = output.forecast.at_time(0.1).speed + 0.1 * push;
            station += 0.1 * speed;
        }
        221.0 - station
    };
    assert_abs_diff_eq!(gap_with(0.3), gap_with(0.0), epsilon = 1.0);
}
