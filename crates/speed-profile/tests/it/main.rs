//! The speed profile, through its public interface.
#![cfg(test)]

use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use speed_profile::path_core::{
    Object, ObjectClass, ObjectId, Path, Point, Pose, SpeedLimit, Stop, StopReason, Trajectory,
    Vehicle, VehicleState,
};
use speed_profile::{Input, Output, Params};

fn straight(limit: f64) -> Path {
    Path::from_points(&[Point::new(0.0, 0.0), Point::new(300.0, 0.0)])
        .unwrap()
        .with_speeds(&[(0.0, limit)])
        .unwrap()
}

fn circle(start: Pose, curvature: f64) -> Path {
    let first = speed_profile::path_core::PathPoint::new(
        start.position(),
        start.direction(),
        curvature,
        0.0,
    );
    let poses: Vec<Pose> = std::iter::successors(Some(first), |point| Some(point.advanced(1.0)))
        .take(150)
        .map(|point| point.pose())
        .collect();
    Path::from_poses(&poses)
        .unwrap()
        .resampled(0.0..149.0, 0.5)
        .unwrap()
        .with_speeds(&[(0.0, 20.0)])
        .unwrap()
}

fn plan(path: &Path, station: f64, speed: f64, objects: &[Object]) -> Output {
    let input = Input::new(path, VehicleState::new(path.at(station).pose(), speed))
        .with_objects(objects)
        .with_station(station);
    speed_profile::plan(&input, &Vehicle::default(), &Params::default()).unwrap()
}

fn speed_at(trajectory: &Trajectory, station: f64) -> f64 {
    trajectory.points.iter().find(|point| point.station >= station - 1e-6).unwrap().speed
}

/// The hardest braking and the hardest acceleration from `station` on.
fn extremes(trajectory: &Trajectory, station: f64) -> (f64, f64) {
    let pairs = trajectory
        .points
        .windows(2)
        .filter(|pair| pair[0].station >= station && pair[0].speed > 0.0);
    let rates = pairs.map(|pair| {
        (pair[1].speed.powi(2) - pair[0].speed.powi(2))
            / (2.0 * (pair[1].position - pair[0].position).norm())
    });
    rates.fold((0.0, 0.0), |(braking, gaining), rate| ((-rate).max(braking), rate.max(gaining)))
}

/// The metres to stop in at 2 m/s² and 1.5 m/s³.
fn firm(speed: f64) -> f64 {
    speed * (speed / 2.0 + 2.0 / 1.5) / 2.0
}

fn car(id: u64, x: f64, y: f64) -> Object {
    Object::new(id, ObjectClass::Car, Pose::new(x, y, 0.0), 4.0, 2.0)
}

#[test]
fn the_least_limit_holds() {
    let mut path = straight(12.0);
    path.add_limit(SpeedLimit::new(150.3..160.0, 4.0)).unwrap();
    let trajectory = plan(&path, 0.0, 12.0, &[]).trajectory;
    assert_eq!(
        [20.0, 151.0, 160.0].map(|station| speed_at(&trajectory, station)),
        [12.0, 4.0, 4.0]
    );
    assert_abs_diff_eq!(
        speed_at(&plan(&circle(Pose::default(), 0.05), 0.0, 5.0, &[]).trajectory, 60.0),
        30_f64.sqrt(),
        epsilon = 0.01
    );
    let unknown = Path::from_points(&[Point::new(0.0, 0.0), Point::new(300.0, 0.0)]).unwrap();
    assert_eq!(speed_at(&plan(&unknown, 0.0, 0.0, &[]).trajectory, 100.0), 8.33);
}

#[test]
fn a_stop_is_kept_to_the_centimetre_with_braking_that_rises_as_needed() {
    let mut path = straight(20.0);
    path.add_stop(Stop::new(30.25, StopReason::Requested)).unwrap();
    for (speed, braking) in [(5.0, 0.95..1.051), (9.0, 1.5..2.0), (16.0, 4.2..4.6)] {
        let trajectory = plan(&path, 0.0, speed, &[]).trajectory;
        assert_eq!(
            trajectory.points.iter().find(|point| point.speed == 0.0).unwrap().position.x,
            30.25
        );
        assert!(trajectory.points.iter().all(|point| point.station < 30.25 || point.speed == 0.0));
        assert!(
            braking.contains(&extremes(&trajectory, 0.0).0),
            "{:?}",
            extremes(&trajectory, 0.0)
        );
    }
}

#[test]
fn a_late_speed_limit_is_not_an_emergency() {
    let mut path = straight(20.0);
    path.add_limit(SpeedLimit::new(10.0..200.0, 5.0)).unwrap();
    assert_abs_diff_eq!(
        extremes(&plan(&path, 0.0, 20.0, &[]).trajectory, 0.0).0,
        2.0,
        epsilon = 1e-6
    );
}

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
    let (path, radius) = (circle(Pose::default(), 0.2), 5.948_f64.hypot(3.79));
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
fn at_and_past_the_end_the_trajectory_stands() {
    for (beyond, speed) in [(0.0, 0.0), (0.05, 0.3), (5.0, 0.0), (-0.1, 0.0)] {
        let trajectory = plan(&straight(10.0), 300.0 + beyond, speed, &[]).trajectory;
        assert!(trajectory.points.iter().all(|point| point.speed == 0.0));
        assert_eq!(trajectory.stop.unwrap().reason, StopReason::Goal);
    }
    assert!(
        speed_at(&plan(&straight(10.0), 299.4, 0.0, &[]).trajectory, 299.41) > 0.05,
        "a short hop"
    );
}

proptest! {
    #[test]
    fn from_rest_speed_changes_gently_and_keeps_its_limits(curvature in -0.04..0.04, limits in prop::collection::vec((0.0..140.0, 1.0..30.0, 0.5..15.0), 0..5), station in 0.0..100.0) {
        let mut path = circle(Pose::default(), curvature);
        limits.iter().for_each(|&(start, length, speed)| path.add_limit(SpeedLimit::new(start..start + length, speed)).unwrap());
        let trajectory = plan(&path, station, 0.0, &[]).trajectory;
        prop_assert!(trajectory.points.iter().all(|point| (-1.051..1.001).contains(&point.acceleration)));
        let (braking, gaining) = extremes(&trajectory, station);
        prop_assert!(braking.max(gaining) < 1.1);
        for point in &trajectory.points {
            prop_assert!(point.speed.powi(2) * point.curvature.abs() < 1.501);
            prop_assert!(path.limits().iter().all(|limit| !limit.stations.contains(&point.station) || point.speed <= limit.speed + 1e-9));
        }
    }

    #[test]
    fn it_mirrors_turns_and_moves_in_any_order_of_objects(curvature in -0.03..0.03, yaw in -3.0..3.0, places in prop::collection::vec((20.0..140.0, -4.0..4.0), 0..6)) {
        let plan = |start: Pose, sign: f64| {
            let path = circle(start, sign * curvature);
            let object = |(id, &(station, offset)): (u64, &(f64, f64))| {
                let (point, yaw) = (path.at(station).beside(sign * offset), path.at(station).pose().yaw);
                Object::new(id, ObjectClass::Car, Pose::new(point.x, point.y, yaw), 4.0, 2.0)
            };
            let mut objects: Vec<Object> = (0..).zip(&places).map(object).collect();
            if sign < 0.0 {
                objects.reverse();
            }
            plan(&path, 2.0, 3.0, &objects)
        };
        let (expected, other) = (plan(Pose::default(), 1.0), plan(Pose::new(9e4, 9e4, yaw), -1.0));
        prop_assert!((expected.trajectory.stop.unwrap().station - other.trajectory.stop.unwrap().station).abs() < 0.05);
        prop_assert_eq!(expected, plan(Pose::default(), 1.0));
    }

    #[test]
    fn any_numbers_give_an_error_or_finite_speeds(value in prop::num::f64::ANY, small in -2.0..200.0, is_small: bool, which in 0..6) {
        let (path, value) = (straight(10.0), if is_small { small } else { value });
        let (mut state, mut objects, mut params) = (VehicleState::new(Pose::new(5.0, 0.0, 0.0), 5.0), [car(1, 50.0, 0.0)], Params::default());
        *[&mut state.pose.x, &mut state.speed, &mut objects[0].length, &mut params.deceleration, &mut params.obstacle_margin, &mut params.max_speed][which as usize] = value;
        if let Ok(output) = speed_profile::plan(&Input::new(&path, state).with_objects(&objects), &Vehicle::default(), &params) {
            prop_assert!(output.trajectory.points.iter().all(|point| point.speed >= 0.0 && point.speed.is_finite()));
        }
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
fn the_braking_distance_is_in_metres_where_stations_are_shorter() {
    let line = straight(8.0).resampled(0.0..100.0, 1.0).unwrap();
    let squeezed = line.points().iter().map(|point| {
        let mut point = *point;
        point.position.x *= 0.6;
        point
    });
    let path = line.reshaped(squeezed.collect()).unwrap();
    let objects = [Object::new(1, ObjectClass::Car, Pose::new(11.8, 0.0, 0.0), 4.0, 1.8)];
    let stop = plan(&path, 0.0, 3.2, &objects).trajectory.stop.unwrap();
    assert_abs_diff_eq!(path.at(stop.station).position.x, firm(3.2), epsilon = 1e-6);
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
fn a_stop_moves_back_out_of_a_span_only_as_far_as_it_may() {
    let stands_at = |stop: Stop| {
        let mut constraints = speed_profile::path_core::Constraints::default();
        constraints.add_keep_clear(80.0..120.0).unwrap();
        constraints.add_stop(stop).unwrap();
        let mut path = straight(10.0);
        path.constrain(&constraints);
        plan(&path, 10.0, 5.0, &[]).trajectory.stop.unwrap().station
    };
    let wait = Stop::new(100.0, StopReason::LaneChangeWait);
    let stops = [
        Stop::new(100.0, StopReason::Obstacle),
        wait,
        wait.not_before(70.0),
        wait.not_before(90.0),
    ];
    assert_eq!(stops.map(stands_at), [80.0, 100.0, 80.0, 100.0]);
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
fn a_standing_trajectory_is_at_the_vehicle_at_any_time() {
    use speed_profile::path_core::{Path, Point, Pose, Vehicle, VehicleState};

    let path = Path::from_points(&[Point::new(0.0, 0.0), Point::new(20.0, 0.0)]).unwrap();
    let input = speed_profile::Input::new(&path, VehicleState::new(Pose::new(19.9, 0.0, 0.0), 0.0));
    let trajectory =
        speed_profile::plan(&input, &Vehicle::default(), &Default::default()).unwrap().trajectory;
    for time in [0.0, 0.1, 5.0] {
        assert!((trajectory.at_time(time).unwrap().position.x - 19.9).abs() < 0.03, "{time}");
    }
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
