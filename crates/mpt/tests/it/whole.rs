//! How far a result is checked, and whole paths.

use mpt::path_core::{
    Bounds, Object, ObjectClass, ObjectId, Point, Side, StopReason, Vehicle, VehicleState,
};
use mpt::{Cause, Input, Params, WholePath, plan_whole};
use proptest::prelude::*;

use crate::{Rig, arcs, bus, gap, sharpest};

fn whole(rig: &Rig, vehicle: &Vehicle, params: &Params) -> WholePath {
    let state = VehicleState::new(rig.path.at(4.0).pose(), rig.speed);
    let input = Input::new(0.0, state, &rig.path, &rig.bounds).with_objects(&rig.objects);
    plan_whole(&input.with_station(4.0), vehicle, params).unwrap()
}

#[test]
fn a_narrowing_beyond_the_horizon_is_found_only_by_the_whole() {
    let mut rig = Rig::car(arcs(&[(400.0, 0.0)]), 2.0);
    let edge = |sign: f64| {
        [(0.0, 2.0), (150.0, 2.0), (150.0, 0.5), (400.0, 0.5)].map(|(x, y)| Point::new(x, sign * y))
    };
    rig.bounds = Bounds::along(&rig.path, &edge(1.0), &edge(-1.0)).unwrap();
    let cycle = rig.first();
    assert!(cycle.failure.is_none() && (98.0..102.0).contains(&cycle.optimised_until));

    let WholePath { path, checked_until, failure, .. } =
        whole(&rig, &Vehicle::default(), &Params::default());
    assert!(matches!(failure.unwrap().cause, Cause::Bound(_)));
    assert!((checked_until + Vehicle::default().front() - 150.0).abs() < 0.5, "{checked_until}");
    assert!(
        path.stops()[0].reason == StopReason::DrivableArea
            && path.stops()[0].station < checked_until
    );
    assert_eq!(path.end(), rig.path.end());
}

#[test]
fn objects_and_constraints_count_all_along() {
    let mut rig = Rig::car(arcs(&[(500.0, 0.002)]), 3.0);
    rig.path = rig.path.with_speeds(&[(0.0, 8.0), (300.0, 5.0)]).unwrap();
    let mut beside = rig.path.at(400.0);
    beside.position = beside.beside(1.3);
    rig.objects.push(Object::new(4, ObjectClass::Unknown, beside.pose(), 1.5, 1.2));
    let output = whole(&rig, &Vehicle::default(), &Params::default());
    assert_eq!(
        (&output.passed[..], output.failure, output.misuse),
        (&[ObjectId(4)][..], None, None)
    );
    assert!(rig.path.project_near(output.path.at(400.0).position, 400.0).offset < -1.1);
    assert_eq!(
        (&output.path.limits()[..2], output.path.stops()),
        (rig.path.limits(), rig.path.stops())
    );
    assert!(output.solves.len() >= 9, "one for each half of a horizon");
    assert!(output.path.limits()[2..].iter().any(|limit| limit.stations.contains(&390.0)));
}

fn parked(rig: &Rig, id: u64, station: f64, offset: f64) -> Object {
    let mut beside = rig.path.at(station);
    beside.position = beside.beside(offset);
    Object::new(id, ObjectClass::Car, beside.pose(), 4.5, 1.8)
}

#[test]
fn a_parked_car_is_passed_at_any_speed_wherever_it_stands() {
    for speed in [5.0, 14.0, 25.0] {
        for station in [250.0, 265.0, 280.0, 295.0] {
            let mut rig = Rig { speed, ..Rig::car(arcs(&[(400.0, 0.0)]), 3.5) };
            rig.objects.push(parked(&rig, 4, station, 1.1));
            let output = whole(&rig, &Vehicle::default(), &Params::default());
            assert_eq!(
                (output.passed, output.in_the_way),
                (vec![ObjectId(4)], vec![]),
                "{speed} {station}"
            );
        }
    }
}

#[test]
fn it_names_what_is_in_the_way_and_nothing_beyond_what_is_checked() {
    let mut rig = Rig::car(arcs(&[(400.0, 0.0)]), 3.5);
    let edge = |sign: f64| [0.0, 230.0].map(|x| Point::new(x, sign * 3.5));
    rig.bounds = Bounds::along(&rig.path, &edge(1.0), &edge(-1.0)).unwrap();
    rig.objects =
        vec![parked(&rig, 1, 120.0, 0.0), parked(&rig, 2, 270.0, 1.1), parked(&rig, 3, 330.0, 0.0)];
    let output = whole(&rig, &Vehicle::default(), &Params::default());
    assert_eq!((output.passed, output.in_the_way), (vec![], vec![ObjectId(1)]));
    assert!(
        (230.0..233.0).contains(&output.checked_until) && output.misuse.is_some(),
        "{}",
        output.checked_until
    );
}

#[test]
fn each_of_many_objects_in_the_way_is_named_once() {
    let mut rig = Rig::car(arcs(&[(450.0, 0.002)]), 3.5);
    rig.objects =
        (1..=60_u32).map(|k| parked(&rig, k.into(), 10.0 + 7.0 * f64::from(k), 0.0)).collect();
    let output = whole(&rig, &Vehicle::default(), &Params::default());
    assert_eq!(output.in_the_way, Vec::from_iter((1..=60).map(ObjectId)));
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(40))]

    #[test]
    fn it_is_steerable_inside_and_as_with_one_long_horizon(
        road in prop::collection::vec((10.0..60.0, -0.06..0.06), 1..14),
        is_bus: bool,
        points in prop::sample::select(vec![30, 100]),
        speed in 0.0..12.0,
    ) {
        let vehicle = if is_bus { bus() } else { Vehicle::default() };
        let mut params = Params::default();
        params.num_points = points;
        let road = [vec![(20.0, 0.0)], road, vec![(20.0, 0.0)]].concat();
        let rig = Rig { speed, ..Rig::new(arcs(&road), if is_bus { 2.6 } else { 1.5 }, vehicle, params.clone()) };
        let output = whole(&rig, &vehicle, &params);
        prop_assert_eq!((output.failure, output.checked_until), (None, rig.path.end()));
        prop_assert!(sharpest(&output.path) <= vehicle.max_curvature());
        params.num_points = 1000;
        let at_once = whole(&rig, &vehicle, &params).path;
        let apart = gap(&output.path, &at_once, |p| p);
        prop_assert!(points < 100 || apart < 0.02, "{apart}");
        for pair in output.path.points().windows(2) {
            prop_assert!((pair[1].position - pair[0].position).norm() <= 1.0 + 1e-6);
            prop_assert!(Side::BOTH.iter().all(|&side| rig.bounds.clearance(&vehicle, side, &pair[1]).unwrap() > -0.02));
        }
    }
}
