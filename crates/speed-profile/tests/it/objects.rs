//! Stopping for objects, following them, and giving way.

use speed_profile::path_core::Vector;
use speed_profile::{Decision, Lead, Moment, Pace};

use crate::*;

#[test]
fn it_stops_five_metres_before_what_comes_within_the_margin() {
    let stop = |y: f64, speed: f64| {
        plan(&straight(20.0), 10.0, speed, &[car(1, 52.0, y), car(2, 4.0, 0.0)])
            .trajectory
            .stop
            .unwrap()
    };
    assert_abs_diff_eq!(stop(0.0, 5.0).station, 50.0 - 5.0 - 3.79, epsilon = 0.03);
    assert_eq!(
        (stop(2.13, 5.0).reason, stop(2.17, 5.0).reason),
        (StopReason::Obstacle, StopReason::Goal)
    );
    assert_abs_diff_eq!(stop(0.0, 10.5).station, 10.0 + firm(10.5), epsilon = 1e-6);
    assert_abs_diff_eq!(stop(0.0, 16.0).station, 50.0 - 1.0 - 3.79, epsilon = 0.03);
    assert_abs_diff_eq!(stop(2.05, 12.0).station, 46.05, epsilon = 0.03); // It would only pass too close.
    assert_eq!(plan(&straight(20.0), 10.0, 5.0, &[car(1, 6.8, 0.0)]).obstacle, None, "a tailgater");
}

#[test]
fn what_lies_beyond_the_bumper_at_the_goal_causes_no_stop() {
    let mut path = straight(10.0);
    path.add_stop(Stop::new(40.0, StopReason::Goal)).unwrap();
    let stop = |x: f64| plan(&path, 10.0, 5.0, &[car(1, x, 0.0)]).trajectory.stop.unwrap();
    assert_eq!(stop(47.0), Stop::new(40.0, StopReason::Goal));
    assert_eq!(stop(45.0).reason, StopReason::Obstacle);
}

#[test]
fn a_post_that_only_the_front_corner_sweeps_is_seen() {
    let path = circle(Pose::default(), 0.2);
    let radius = 5.948_f64.hypot(3.79);
    let post = |radius: f64, angle: f64| {
        [Object::new(
            1,
            ObjectClass::Unknown,
            Pose::new(radius * angle.sin(), 5.0 - radius * angle.cos(), 0.0),
            0.0,
            0.0,
        )]
    };
    for angle in (0..20).map(|i| 2.0 + 0.013 * f64::from(i)) {
        assert_eq!(plan(&path, 0.0, 1.0, &post(radius + 0.15, angle)).obstacle, Some(ObjectId(1)));
        assert_eq!(plan(&path, 0.0, 1.0, &post(radius + 0.25, angle)).obstacle, None);
    }
}

#[test]
fn an_object_beyond_where_the_path_leaves_the_road_is_not_in_the_way() {
    let objects = [Object::new(1, ObjectClass::Car, Pose::new(58.0, 0.0, 0.0), 4.0, 1.8)];
    let first_stop = |reason: StopReason| {
        let mut path = straight(8.0);
        path.add_stop(Stop::new(50.0, reason)).unwrap();
        plan(&path, 0.0, 5.0, &objects).trajectory.stop.unwrap().reason
    };
    assert_eq!(first_stop(StopReason::DrivableArea), StopReason::DrivableArea);
    assert_eq!(first_stop(StopReason::Requested), StopReason::Obstacle);
}

#[test]
fn an_object_is_found_however_many_stations_a_metre_is() {
    let line = straight(8.0).resampled(0.0..100.0, 1.0).unwrap();
    for scale in [0.2, 0.5, 1.0, 3.0] {
        let scaled = line.points().iter().map(|point| {
            let mut point = *point;
            point.position.x *= scale;
            point
        });
        let path = line.reshaped(scaled.collect()).unwrap();
        let objects = [Object::new(1, ObjectClass::Unknown, Pose::new(18.0, 0.9, 0.0), 0.1, 0.1)];
        let stop = plan(&path, 0.0, 0.0, &objects).trajectory.stop.unwrap();
        let bumper = path.at(stop.station).position.x + Vehicle::default().front();
        assert_abs_diff_eq!(17.95 - bumper, 5.0, epsilon = 0.06);
    }
}

#[test]
fn a_crawling_queue_keeps_the_vehicle_out_of_a_span_that_it_could_not_leave() {
    let mut constraints = speed_profile::path_core::Constraints::default();
    constraints.add_keep_clear(50.0..75.0).unwrap();
    let mut path = straight(8.0);
    path.constrain(&constraints);
    for (x, speed, waits) in [(76.0, 1.5, true), (76.0, 6.0, false), (95.0, 1.5, false)] {
        let lead = car(1, x, 0.0).with_velocity(speed_profile::path_core::Vector::new(speed, 0.0));
        let stop = plan(&path, 30.0, 4.0, &[lead]).trajectory.stop;
        assert_eq!(stop.is_some_and(|stop| stop.station <= 50.0), waits, "{x} at {speed}");
    }
}

#[test]
fn a_vehicle_that_gives_way_does_not_edge_further_into_a_span() {
    let mut constraints = speed_profile::path_core::Constraints::default();
    constraints.add_keep_clear(50.0..80.0).unwrap();
    constraints.add_stop(Stop::new(65.0, StopReason::GiveWay)).unwrap();
    let mut path = straight(8.0);
    path.constrain(&constraints);
    let rests_at = |station, speed| plan(&path, station, speed, &[]).forecast.end().station;
    assert_abs_diff_eq!(rests_at(51.0, 1.5), 51.0 + firm(1.5), epsilon = 0.1);
    assert_abs_diff_eq!(rests_at(60.0, 0.0), 60.0, epsilon = 1e-9);
    assert_abs_diff_eq!(rests_at(56.0, 3.0), 65.0, epsilon = 0.1);
}

#[test]
fn one_who_is_predicted_not_to_give_way_is_trusted_only_while_the_vehicle_can_stop() {
    use speed_profile::Decision;
    use speed_profile::path_core::{Prediction, Vector};

    let path = straight(12.0);
    // It meets the vehicle at x = 50, and could still stop with ease.
    let decision = |station: f64, is_predicted: bool| {
        let at = |time: f64| {
            Pose::new(
                50.0,
                -2.0 * ((46.0 - station) / 12.0 - time) - 3.0,
                std::f64::consts::FRAC_PI_2,
            )
        };
        let mut other = Object::new(1, ObjectClass::Car, at(0.0), 4.0, 2.0)
            .with_velocity(Vector::new(0.0, 2.0));
        if is_predicted {
            other = other.with_prediction(Prediction::new(1.0, 8.0, vec![at(0.0), at(8.0)]));
        }
        let objects = [other];
        let input = Input::new(&path, VehicleState::new(path.at(station).pose(), 12.0))
            .with_objects(&objects)
            .with_giving_way(&[ObjectId(1)]);
        speed_profile::plan(&input, &Vehicle::default(), &Params::default()).unwrap().decisions[0]
            .decision
    };
    assert_eq!([decision(15.0, true), decision(28.0, false)], [Decision::Go; 2]);
    assert_eq!(decision(28.0, true), Decision::Yield);
}

#[test]
fn a_standing_vehicle_does_not_set_off_while_someone_walks_into_its_side() {
    let path = straight(10.0);
    for ahead in [-0.5, 0.5, 1.5, 2.5] {
        let pose = Pose::new(20.0 + ahead, -2.2, 1.57);
        let walker = Object::new(1, ObjectClass::Pedestrian, pose, 0.5, 0.5);
        let toward = plan(&path, 20.0, 0.0, &[walker.clone().with_velocity(Vector::new(0.0, 1.4))]);
        assert_eq!(toward.decisions[0].decision, Decision::Yield, "{ahead}");
        assert_eq!(toward.forecast.end().distance, 0.0, "{ahead}");
        let away = plan(&path, 20.0, 0.0, &[walker.with_velocity(Vector::new(0.0, -1.4))]);
        assert!(away.forecast.at_time(2.0).speed > 1.0, "{ahead}");
    }
}

fn behind(speed: f64, leads: &[Lead]) -> speed_profile::Forecast {
    let pace = Pace::new(&Vehicle::default(), &Params::default()).unwrap();
    pace.forecast(&straight(14.0), Moment::now(0.0, speed, 0.0), leads).unwrap()
}

#[test]
fn of_a_column_only_the_nearest_counts_and_any_that_are_slower_or_stay_longer() {
    let near = Lead::steady(40.0, 8.0);
    let alone = behind(10.0, std::slice::from_ref(&near));
    assert_eq!(behind(10.0, &[Lead::steady(60.0, 8.0), near.clone()]), alone);
    let slower = behind(10.0, &[Lead::steady(60.0, 3.0), near.clone()]);
    assert!(slower.at_time(20.0).speed < 3.5);
    let leaving = behind(10.0, &[Lead::steady(60.0, 8.0), near.until(2.0)]);
    assert!(leaving.at_time(20.0).speed < 9.0);
}

#[test]
fn falling_in_behind_a_faster_lead_at_the_least_gap_is_no_emergency() {
    let pace = Pace::new(&Vehicle::default(), &Params::default()).unwrap();
    for (speed, lead_speed) in [(1.0, 1.0), (2.8, 4.2), (8.0, 8.0), (13.0, 15.0)] {
        let lead = Lead::steady(pace.least_gap(speed, lead_speed), lead_speed);
        assert!(behind(speed, &[lead]).peak_deceleration() < 2.1, "{speed}");
    }
    assert!(behind(2.8, &[Lead::steady(0.1, 4.2)]).peak_deceleration() > 2.1);
}

#[test]
fn the_least_gap_grows_with_the_braking_that_a_lead_is_taken_to_have() {
    let mut params = Params::default();
    params.lead_deceleration = 8.0;
    let pace = Pace::new(&Vehicle::default(), &params).unwrap();
    let lead = Lead::steady(pace.least_gap(25.0, 25.0), 25.0);
    let forecast = pace.forecast(&straight(25.0), Moment::now(0.0, 25.0, 0.0), &[lead]).unwrap();
    assert!(forecast.at_time(1.0).speed > 23.0, "{}", forecast.at_time(1.0).speed);
}

#[test]
fn a_slow_vehicle_stops_short_of_the_way_of_a_person_who_would_walk_into_its_flank() {
    let path = straight(14.0);
    let bumper = 20.0 + Vehicle::default().front();
    for gap in [0.3, 0.4, 0.5] {
        let pose = Pose::new(bumper + gap + 0.25, -3.9, 1.57);
        let walker = Object::new(1, ObjectClass::Pedestrian, pose, 0.5, 0.5);
        let output = plan(&path, 20.0, 1.0, &[walker.with_velocity(Vector::new(0.0, 1.4))]);
        let end = output.forecast.end();
        assert!(end.speed == 0.0 && end.distance < gap, "{gap}: {}", end.distance);
    }
}

#[test]
fn a_faster_driver_eases_off_from_when_the_vehicle_has_entered_its_lane() {
    use speed_profile::path_core::Prediction;

    // The lanes join at x = 40. From 8 to 5 m/s at 0.5 m/s², the other closes in by 9 m.
    let decision = |start: f64| {
        let at = |step: u8| {
            let x = start + 4.0 * f64::from(step);
            Pose::new(x, if x < 40.0 { 4.0 } else { 0.0 }, 0.0)
        };
        let other = Object::new(1, ObjectClass::Car, at(0), 4.0, 2.0)
            .with_velocity(Vector::new(8.0, 0.0))
            .with_prediction(Prediction::new(1.0, 0.5, (0..30).map(at).collect()));
        plan(&straight(5.0), 10.0, 5.0, &[other]).decisions[0].decision
    };
    assert_eq!(decision(-26.0), Decision::Go);
    assert_ne!(decision(-20.0), Decision::Go);
}

#[test]
fn it_brakes_for_a_slower_car_that_drifts_within_the_margin_of_its_tail() {
    let decision = |y: f64| {
        let other = Object::new(1, ObjectClass::Car, Pose::new(25.0, y, 0.0), 4.0, 2.0)
            .with_velocity(Vector::new(9.0, -0.4));
        plan(&straight(16.0), 10.0, 16.0, &[other]).decisions[0].decision
    };
    assert_eq!(decision(3.22), Decision::Yield);
    assert_eq!(decision(3.32), Decision::Go);
}
