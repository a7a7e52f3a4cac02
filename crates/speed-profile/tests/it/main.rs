//! The speed profile, through its public interface.
#![cfg(test)]

mod cycles;
mod objects;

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
        for &(start, length, speed) in limits.iter() { path.add_limit(SpeedLimit::new(start..start + length, speed)).unwrap(); }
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
                let point = path.at(station).beside(sign * offset);
                let yaw = path.at(station).pose().yaw;
                Object::new(id, ObjectClass::Car, Pose::new(point.x, point.y, yaw), 4.0, 2.0)
            };
            let mut objects: Vec<Object> = (0..).zip(&places).map(object).collect();
            if sign < 0.0 {
                objects.reverse();
            }
            plan(&path, 2.0, 3.0, &objects)
        };
        let expected = plan(Pose::default(), 1.0);
        let other = plan(Pose::new(9e4, 9e4, yaw), -1.0);
        prop_assert!((expected.trajectory.stop.unwrap().station - other.trajectory.stop.unwrap().station).abs() < 0.05);
        prop_assert_eq!(expected, plan(Pose::default(), 1.0));
    }

    #[test]
    fn any_numbers_give_an_error_or_finite_speeds(value in prop::num::f64::ANY, small in -2.0..200.0, is_small: bool, which in 0..6) {
        let path = straight(10.0);
        let value = if is_small { small } else { value };
        let mut state = VehicleState::new(Pose::new(5.0, 0.0, 0.0), 5.0);
        let mut objects = [car(1, 50.0, 0.0)];
        let mut params = Params::default();
        *[&mut state.pose.x, &mut state.speed, &mut objects[0].length, &mut params.deceleration, &mut params.obstacle_margin, &mut params.max_speed][which as usize] = value;
        if let Ok(output) = speed_profile::plan(&Input::new(&path, state).with_objects(&objects), &Vehicle::default(), &params) {
            prop_assert!(output.trajectory.points.iter().all(|point| point.speed >= 0.0 && point.speed.is_finite()));
        }
    }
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
fn a_swerve_is_not_slowed_for_its_own_bend() {
    let cruises_at = |swerve: Option<f64>| {
        let mut path = circle(Pose::new(0.0, 0.0, 0.0), 0.035);
        let mut limit = speed_profile::path_core::SpeedLimit::new(0.0..149.0, 15.0);
        limit.lateral_acceleration = swerve;
        path.add_limit(limit).unwrap();
        speed_at(&plan(&path, 0.0, 10.0, &[]).trajectory, 60.0)
    };
    assert_abs_diff_eq!(cruises_at(None), (1.5_f64 / 0.035).sqrt(), epsilon = 0.2);
    assert_abs_diff_eq!(cruises_at(Some(3.5)), 10.0, epsilon = 0.2);
}
