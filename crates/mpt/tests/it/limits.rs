//! The steering limit, the bounds, stops, and the path's end.

use std::f64::consts::PI;

use approx::assert_abs_diff_eq;
use mpt::path_core::{
    Bounds, Object, ObjectClass, Path, Point, Pose, Side, Stop, StopReason, Vehicle,
};
use mpt::{Cause, Clearance, Params};

use crate::{Rig, arcs, bus, gap, sharpest};

#[test]
fn the_output_points_keep_the_steering_limit_up_to_the_stop() {
    let mut vehicle = Vehicle::default();
    vehicle.wheel_base = 5.52;
    vehicle.max_steer_angle = 0.3755;
    for half_width in [2.0, 4.0, 6.0] {
        let outputs = Rig::new(
            arcs(&[(30.0, 0.0), (PI / 0.144, 0.144), (40.0, 0.0)]),
            half_width,
            vehicle,
            Params::default(),
        )
        .drive(4.0);
        for output in &outputs {
            assert!(sharpest(&output.path) <= 0.0714, "{}", sharpest(&output.path));
            assert_eq!(output.path.stops()[0].reason, StopReason::DrivableArea);
        }
        assert!(outputs.len() > 50);
    }
}

#[test]
fn curvature_stays_within_the_limit_inside_a_square_corner() {
    let points = |corners: [(f64, f64); 4]| corners.map(|(x, y)| Point::new(x, y));
    let mut rig = Rig::car(
        Path::from_points(&points([(0.0, 0.0), (20.0, 0.0), (20.0, 7.0), (0.0, 7.0)])).unwrap(),
        1.0,
    );
    let left = points([(0.0, 2.7), (17.0, 2.7), (17.0, 4.3), (0.0, 4.3)]);
    let right = points([(0.0, -2.7), (23.0, -2.7), (23.0, 9.7), (0.0, 9.7)]);
    rig.bounds = Bounds::along(&rig.path, &left, &right).unwrap();
    assert!(
        rig.drive(4.0)
            .iter()
            .all(|output| sharpest(&output.path) <= 1.005 * Vehicle::default().max_curvature())
    );
}

#[test]
fn a_bus_cuts_inside_where_it_fits_and_stops_inside_where_it_does_not() {
    let bend = || arcs(&[(30.0, 0.0), (12.0 * PI, 1.0 / 12.0), (40.0, 0.0)]);
    let wide = Rig::new(bend(), 2.6, bus(), Params::default()).first();
    assert_eq!(wide.failure, None);
    assert!(bend().project_near(wide.path.at(50.0).position, 50.0).offset > 0.8);
    assert!(wide.body_clearances().all(|point| point.slack == 0.0 && point.to_bound.left.min(point.to_bound.right) > 0.05));
    assert!(wide.body_clearances().filter(|point| point.station == 50.0).count() > 5);

    let mut rig = Rig::new(bend(), 1.75, bus(), Params::default());
    let narrow = rig.first();
    let failure = narrow.failure.unwrap();
    let stop = narrow.path.stops()[0];
    assert!(matches!(failure.cause, Cause::Bound(_)) && (24.0..40.0).contains(&stop.station));
    assert_abs_diff_eq!(failure.station - stop.station, 0.5, epsilon = 1e-9);
    for point in narrow.path.points().iter().filter(|point| point.station <= stop.station) {
        assert!(
            Side::BOTH
                .iter()
                .all(|&side| rig.bounds.clearance(&bus(), side, point).unwrap() > -0.01)
        );
    }
}

#[test]
fn a_lopsided_body_moves_its_axle_over_and_a_tight_gap_is_centred() {
    let mut vehicle = Vehicle::default();
    vehicle.left_overhang += 0.7;
    let mut rig = Rig::new(arcs(&[(90.0, 0.0)]).open_ended(), 1.0, vehicle, Params::default());
    let edge = |sign: f64| {
        [(0.0, 2.0), (25.0, 2.0), (35.0, 1.35), (95.0, 1.35)].map(|(x, y)| Point::new(x, sign * y))
    };
    rig.bounds = Bounds::along(&rig.path, &edge(1.0), &edge(-1.0)).unwrap();
    let output = rig.first();
    assert_eq!(output.failure, None);
    assert_abs_diff_eq!(output.path.at(60.0).position.y, -0.35, epsilon = 0.005);
}

#[test]
fn sampling_and_repeated_points_change_nothing() {
    let truth = arcs(&[(120.0, 0.01)]);
    let expected = Rig::car(truth.clone(), 1.75).first().path;
    for (spacing, repeats) in [(0.1, 1), (1.0, 1), (6.0, 1), (60.0, 1), (6.0, 3)] {
        let stations = (0..=(120.0_f64 / spacing).round() as usize)
            .flat_map(|i| vec![i as f64 * spacing; repeats]);
        let path =
            Path::from_poses(&stations.map(|station| truth.at(station).pose()).collect::<Vec<_>>())
                .unwrap();
        assert!(gap(&expected, &Rig::car(path, 1.75).first().path, |p| p) < 0.005, "{spacing}");
    }
}

#[test]
fn a_stop_is_still_there_and_speeds_carry_over() {
    let path = arcs(&[(10.0, 0.0), (60.0, 0.03)]).with_speeds(&[(0.0, 6.0), (30.25, 0.0)]).unwrap();
    let output = Rig::car(path.clone(), 1.75).first().path;
    assert_eq!((output.stops()[0].station, output.limits()), (30.25, path.limits()));
    assert_abs_diff_eq!(
        path.project_near(output.at(30.25).position, 30.0).station,
        30.25,
        epsilon = 0.01
    );
}

#[test]
fn curvature_does_not_chatter_as_the_goal_on_a_bend_comes_near() {
    for length in [40.0, 40.02, 40.5, 40.97] {
        let outputs = Rig::car(arcs(&[(length, 0.05)]), 1.75).drive(length - 25.0);
        for pair in outputs.windows(2).skip(35) {
            let ahead =
                pair[1].path.points().iter().filter(|point| point.station >= pair[0].path.start());
            assert!(
                ahead
                    .into_iter()
                    .all(|point| (point.curvature - pair[0].path.at(point.station).curvature)
                        .abs()
                        < 0.002)
            );
        }
        let end = outputs.last().unwrap().path.at(length);
        assert!((end.position - arcs(&[(length, 0.05)]).at(length).position).norm() < 0.03);
    }
}

#[test]
fn at_and_past_the_end_the_path_has_its_stop_behind_the_vehicle() {
    for (beyond, path) in [0.0, 0.05, 5.0].into_iter().flat_map(|beyond| {
        [(beyond, arcs(&[(30.0, 0.0)])), (beyond, arcs(&[(30.0, 0.0)]).open_ended())]
    }) {
        let output = Rig::car(path.clone(), 1.75).plan(0.0, path.at(path.end() + beyond)).path;
        assert_eq!(
            (output.stops()[0].station, output.stops()[0].reason),
            (path.end(), StopReason::Goal)
        );
        assert_abs_diff_eq!(output.at(30.0 + beyond).position.x, 30.0 + beyond, epsilon = 1e-6);
    }
}

#[test]
fn a_vehicle_slightly_outside_drives_back_in_and_one_far_outside_stays() {
    let start = |y: f64, half_width: f64| {
        let mut rig = Rig::car(arcs(&[(80.0, 0.0)]), half_width);
        let mut pose = rig.path.at(5.0);
        pose.position.y = y;
        rig.plan(0.0, pose)
    };
    assert_eq!(start(1.1, 1.75).failure, None);
    assert!(start(1.6, 1.75).path.stops()[0].station < 5.0);
    assert!(start(0.0, 0.8).path.stops()[0].station < 5.0, "it would never get inside");
}

#[test]
fn a_vehicle_that_has_driven_back_in_may_not_leave_again() {
    let mut rig = Rig::car(arcs(&[(80.0, 0.0)]), 1.75);
    let left = [(0.0, 0.8), (5.0, 0.8), (5.5, 1.75), (15.0, 1.75), (16.0, 0.85), (80.0, 0.85)]
        .map(|(x, y)| Point::new(x, y));
    rig.bounds = Bounds::along(
        &rig.path,
        &left,
        &[(0.0, -1.75), (15.0, -1.75), (16.0, -0.85), (80.0, -0.85)].map(|(x, y)| Point::new(x, y)),
    )
    .unwrap();
    assert!((10.0..12.5).contains(&rig.drive(4.0).last().unwrap().path.stops()[0].station));
}

#[test]
fn clearance_queries_are_exact_and_the_map_samples_them() {
    let rig = Rig::car(arcs(&[(20.0, 0.0)]), 2.0);
    let clearance = Clearance::new(
        &rig.bounds,
        &[Object::new(1, ObjectClass::Car, Pose::new(10.0, 2.0, 0.0), 4.0, 2.0)],
    )
    .unwrap();
    assert_abs_diff_eq!(clearance.from_road(Point::new(5.0, 0.5)), 1.5, epsilon = 1e-9);
    assert_abs_diff_eq!(clearance.from_road(Point::new(5.0, -2.5)), -0.5, epsilon = 1e-9);
    assert_abs_diff_eq!(clearance.from_objects(Point::new(15.0, -3.0)), 5.0, epsilon = 1e-9);
    let map = clearance.sample(Point::new(0.0, -3.0), Point::new(20.0, 3.0), 1.0).unwrap();
    assert_eq!((map.columns, map.road.len(), map.objects[4 * 20 + 10]), (20, 120, 0.0));
    assert_abs_diff_eq!(map.road[3 * 20 + 5], 1.5, epsilon = 1e-9);
    assert!(clearance.sample(Point::origin(), Point::new(1e6, 1e6), 0.01).is_err());
}

#[test]
fn a_square_u_turn_is_planned_up_to_any_goal_in_or_after_it() {
    let points = |corners: [(f64, f64); 4]| corners.map(|(x, y)| Point::new(x, y));
    let left = points([(0.0, 2.5), (17.0, 2.5), (17.0, 4.3), (0.0, 4.3)]);
    let right = points([(0.0, -2.5), (22.5, -2.5), (22.5, 9.3), (0.0, 9.3)]);
    let mut failed = Vec::new();
    for radius in [1.6, 2.0, 2.4] {
        let corner = (radius * PI / 2.0, 1.0 / radius);
        let whole =
            arcs(&[(20.0 - radius, 0.0), corner, (6.8 - 2.0 * radius, 0.0), corner, (15.0, 0.0)]);
        for goal in (0..20).map(|step| 22.0 + 0.4 * f64::from(step)) {
            let mut rig = Rig::car(whole.clone(), 1.0);
            rig.bounds = Bounds::along(&whole, &left, &right).unwrap();
            rig.path.add_stop(Stop::new(goal, StopReason::Goal)).unwrap();
            let last = (0..20).map(|_| rig.first()).last().unwrap();
            failed.extend(last.failure.map(|failure| (radius, goal, failure.cause)));
        }
    }
    assert_eq!(failed, []);
}

#[test]
fn a_goal_in_a_corner_sharper_than_the_steering_is_reached_where_there_is_room() {
    let mut failed = Vec::new();
    for curvature in [0.4, 0.45, 0.5, 0.55] {
        for length in [2.0, 2.3, 2.6, 3.0, 3.3, 3.6, 4.0] {
            let path = arcs(&[(16.0, 0.0), (6.0, 0.19), (length, curvature)]);
            let mut rig = Rig::car(path.clone(), 1.7);
            rig.bounds = Bounds::around(&path, 1.7, 5.0).unwrap();
            let last = (0..20).map(|_| rig.first()).last().unwrap();
            failed.extend(last.failure.map(|failure| (curvature, length, failure)));
        }
    }
    assert_eq!(failed, []);
}

#[test]
fn a_start_over_one_bound_is_no_excuse_for_crossing_the_other() {
    let mut starts_outside = 0;
    for (half_width, step) in [1.5, 1.6, 1.7].into_iter().flat_map(|w| (0..20).map(move |i| (w, i)))
    {
        let station = 10.0 + 0.05 * f64::from(step);
        let mut rig = Rig::new(
            arcs(&[(8.0, 0.0), (2.8, 0.13), (60.0, 0.0)]),
            half_width,
            bus(),
            Params::default(),
        );
        rig.speed = 0.0;
        let path = rig.plan(0.0, rig.path.at(station)).path;
        let room = |side: Side, station: f64| {
            rig.bounds.clearance(&bus(), side, &path.at(station)).unwrap()
        };
        if room(Side::Right, station) < -0.01 && room(Side::Left, station) > 0.0 {
            starts_outside += 1;
            let stations = (0..100).map(|i| station + 0.1 * f64::from(i));
            for station in stations.take_while(|&station| station <= path.stops()[0].station) {
                assert!(room(Side::Left, station) > -0.02, "{half_width} {step} {station}");
            }
        }
    }
    assert!(starts_outside > 10);
}
