//! What stays from cycle to cycle, and what makes it change.

use mpt::path_core::{
    BoundPoint, Bounds, Object, ObjectClass, Path, PathPoint, Point, Pose, Side, Vehicle,
    VehicleState,
};
use mpt::{Error, Input, Params, Source, Trigger};

use crate::{Rig, arcs, gap};

fn lazy() -> Rig {
    let mut params = Params::default();
    params.replan.max_delta_time_sec = 1.0;
    let mut rig = Rig::new(arcs(&[(200.0, 0.0)]), 3.0, Vehicle::default(), params);
    assert_eq!(rig.first().trigger, Some(Trigger::First));
    rig
}

#[test]
fn each_trigger_fires_and_nothing_else_does() {
    let trigger = |time: f64, station: f64, y: f64, change: fn(&mut Rig)| {
        let mut rig = lazy();
        let mut pose = rig.path.at(station);
        pose.position.y = y;
        change(&mut rig);
        let output = rig.plan(time, pose);
        assert_eq!(
            (output.source == Source::Reused, output.solves.is_empty()),
            (output.trigger.is_none(), output.trigger.is_none())
        );
        output.trigger
    };
    assert_eq!(trigger(0.9, 13.0, 0.3, |_| {}), None);
    assert_eq!(trigger(1.0, 5.0, 0.0, |_| {}), Some(Trigger::Time));
    assert_eq!(trigger(0.5, 14.5, 0.0, |_| {}), Some(Trigger::Distance));
    assert_eq!(trigger(0.1, 5.0, 0.5, |_| {}), Some(Trigger::Strayed));
    assert_eq!(
        trigger(0.1, 5.0, 0.0, |rig| rig.path = arcs(&[(30.0, 0.0), (170.0, 2e-4)])),
        Some(Trigger::PathChanged)
    );
    assert_eq!(
        trigger(0.1, 5.0, 0.0, |rig| rig.bounds = Bounds::around(&rig.path, 2.0, 3.0).unwrap()),
        Some(Trigger::SceneChanged)
    );
    let add = |rig: &mut Rig| {
        rig.objects.push(Object::new(1, ObjectClass::Car, Pose::new(60.0, 2.0, 0.0), 4.0, 2.0))
    };
    assert_eq!(trigger(0.1, 5.0, 0.0, add), Some(Trigger::SceneChanged));
    assert_eq!(trigger(0.1, 5.0, 0.0, |rig| rig.mpt.reset()), Some(Trigger::First));
}

#[test]
fn the_stretch_ahead_stays_when_the_path_moves_and_a_reset_starts_at_the_vehicle() {
    let mut rig = Rig { speed: 10.0, ..Rig::car(arcs(&[(200.0, 0.0)]), 4.0) };
    let at = rig.first().path.at(5.0);
    rig.path = Path::from_points(&[Point::new(0.0, 1.0), Point::new(200.0, 1.0)]).unwrap();
    let output = rig.plan(0.1, at).path;
    assert!(output.stretch(5.0..9.9).iter().all(|point| point.position.y.abs() < 1e-9));
    assert!(output.at(20.0).position.y > 0.01 && (output.at(100.0).position.y - 1.0).abs() < 0.02);

    let pose = Pose::new(7.3, -0.8, 0.1);
    let output = rig
        .mpt
        .plan(&Input::new(0.2, VehicleState::new(pose, 3.0), &rig.path, &rig.bounds))
        .unwrap()
        .path;
    let place = output.locate(pose);
    assert!(place.offset.abs() < 1e-6 && (output.at(place.station).pose().yaw - 0.1).abs() < 1e-3);
}

#[test]
fn the_stretch_ahead_stays_for_a_caller_whose_stations_start_afresh_each_cycle() {
    let road = arcs(&[(20.0, 0.0), (40.0, 0.06), (90.0, -0.02)]);
    let mut rig = Rig::car(road.clone(), 1.75);
    let mut previous = None::<Path>;
    let mut at = road.at(4.0);
    for cycle in 0..80 {
        let start = road.project_near(at.position, 4.0 + 0.7 * f64::from(cycle)).station
            - 2.0
            - 0.37 * f64::from(cycle % 5);
        rig.path = Path::from_points(
            &(0..60).map(|i| road.at(start + f64::from(i)).position).collect::<Vec<_>>(),
        )
        .unwrap()
        .open_ended();
        let edge = |offset: f64| {
            road.points().iter().map(|point| point.beside(offset)).collect::<Vec<_>>()
        };
        rig.bounds = Bounds::along(&rig.path, &edge(1.75), &edge(-1.75)).unwrap();
        let output = rig.plan(f64::from(cycle), at);
        assert_eq!((output.trigger == Some(Trigger::Strayed), output.failure), (false, None));
        let here = output.path.locate(at.pose()).station;
        assert!(previous.is_none_or(|old| old.locate(output.path.at(here + 1.0).pose()).offset.abs() < 0.01));
        at = output.path.at(here + 0.7);
        previous = Some(output.path);
    }
}

#[test]
fn it_goes_on_once_the_road_is_wide_again() {
    let mut rig = Rig::car(arcs(&[(150.0, 0.0)]), 1.75);
    let wide = rig.bounds.clone();
    let edge = |sign: f64| {
        [(0.0, 1.75), (30.0, 1.75), (35.0, 0.3), (150.0, 0.3)].map(|(x, y)| Point::new(x, sign * y))
    };
    rig.bounds = Bounds::along(&rig.path, &edge(1.0), &edge(-1.0)).unwrap();
    let outputs = rig.drive(4.0);
    let stop = outputs.last().unwrap().path.stops()[0].station;
    assert!(
        (27.0..29.0).contains(&stop)
            && outputs.iter().all(|output| (output.path.stops()[0].station - stop).abs() < 0.3)
    );
    rig.bounds = wide;
    assert_eq!(rig.plan(100.0, outputs.last().unwrap().path.at(stop)).failure, None);
}

#[test]
fn the_optimised_stretch_joins_the_rest_smoothly() {
    let output = Rig::car(arcs(&[(20.0, 0.0), (200.0, 0.04)]), 1.75).first().path;
    assert!(output.stretch(80.0..140.0).iter().all(|point| (point.curvature - 0.04).abs() < 0.012));
}

#[test]
fn an_error_leaves_the_stage_as_it_was() {
    let mut rig = lazy();
    let mut undisturbed = lazy();
    let far = VehicleState::new(Pose::new(0.0, 80.0, 0.0), 1.0);
    assert_eq!(
        rig.mpt.plan(&Input::new(5.0, far, &rig.path, &rig.bounds)),
        Err(Error::FarFromPath(80.0))
    );
    assert!(
        rig.mpt.plan(&Input::new(-1.0, VehicleState::default(), &rig.path, &rig.bounds)).is_err()
    );
    let at = rig.path.at(5.0);
    let output = rig.plan(0.1, at);
    let expected = undisturbed.plan(0.1, at);
    assert!(output == expected && gap(&output.path, &rig.path, |p| p) < 1e-9);
}

#[test]
fn the_reported_room_is_that_of_the_present_bounds_wherever_they_have_changed() {
    for notch in [6.0, 9.0, 30.0, 70.0, 99.0] {
        let mut rig = Rig::car(arcs(&[(40.0, 0.0), (60.0, 0.02), (100.0, 0.0)]), 3.0);
        let before = rig.first().path;
        let bound = |side: f64| {
            let place = |p: &PathPoint| {
                p.beside(side * if (p.station - notch).abs() < 1.0 { 2.0 } else { 3.0 })
            };
            rig.path.points().iter().map(|p| BoundPoint::new(place(p), p.station)).collect()
        };
        rig.bounds = Bounds::from_bound_points(bound(1.0), bound(-1.0)).unwrap();
        let output = rig.plan(0.1, before.at(4.4));
        let rooms: Vec<_> = output.body_clearances().collect();
        for knot in rooms.chunk_by(|a, b| a.station == b.station) {
            let axle = output.path.at(knot[0].station);
            let exact = rig.bounds.clearance(&Vehicle::default(), Side::Left, &axle).unwrap();
            let least = knot.iter().map(|room| room.to_bound.left).fold(f64::MAX, f64::min);
            assert!(least < exact + 0.002, "{notch} at {}: {least} for {exact}", axle.station);
        }
        assert!(rooms.iter().any(|room| room.to_bound.left < 1.2), "{notch}");
    }
}

#[test]
fn an_emergency_halves_the_stretch_that_stays_but_keeps_three_metres() {
    for (speed, is_emergency, kept) in [(20.0, false, 10.0), (20.0, true, 5.0), (8.0, true, 3.0)] {
        let mut rig = Rig { speed, ..Rig::car(arcs(&[(200.0, 0.0)]), 4.0) };
        let state = VehicleState::new(rig.first().path.at(5.0).pose(), speed);
        let moved = Path::from_points(&[Point::new(0.0, 1.0), Point::new(200.0, 1.0)]).unwrap();
        let mut input = Input::new(0.1, state, &moved, &rig.bounds);
        input.is_emergency = is_emergency;
        let path = rig.mpt.plan(&input).unwrap().path;
        let parts = path.points().iter().find(|point| point.position.y > 1e-9).unwrap();
        assert!((kept..kept + 2.5).contains(&(parts.station - 5.0)), "{}", parts.station);
    }
}
