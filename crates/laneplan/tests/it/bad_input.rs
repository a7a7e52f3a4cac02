//! Bad input gets a typed error or a safe stop, and the next good cycle works.

use laneplan::{
    Error, Input, Object, ObjectClass, Params, Planner, Pose, Prediction, StopReason, VehicleState,
};
use proptest::prelude::*;
use yaml_serde::Value;

use crate::parameters::leaves;
use crate::run::{Scene, two_way};

fn scene() -> Scene {
    Scene::on(two_way().straight(150.0).bend(20.0, 1.5).straight(100.0))
        .car(70.0, -0.9)
        .mover(140.0, 3.5, -8.0, 4.0)
}

fn planner() -> Planner {
    let Scene { road, scenario, .. } = scene();
    let map = road.map().unwrap();
    Planner::new(&map, &scenario.find_route(&map).unwrap(), scenario.vehicle, Params::default())
        .unwrap()
}

fn at(x: f64, y: f64, yaw: f64) -> VehicleState {
    VehicleState::new(Pose::new(x, y, yaw), 5.0)
}

#[test]
fn a_vehicle_that_jumps_is_found_again_and_one_off_its_route_is_stopped_or_refused() {
    let mut planner = planner();
    for x in [10.0, 120.0, 30.0] {
        let plan = planner.plan(&Input::new(0.0, at(x, 0.0, 0.0))).unwrap();
        assert!((plan.station - x).abs() < 1e-6 && plan.mpt.failure.is_none());
    }
    let beside = planner.plan(&Input::new(0.1, at(30.0, -4.0, 0.0))).unwrap().trajectory;
    assert!(
        beside.stop.unwrap().reason == StopReason::DrivableArea
            && beside.points.iter().all(|point| point.speed == 0.0)
    );
    for lost in [at(30.0, -40.0, 0.0), at(30.0, 0.0, 3.0), at(-50.0, 0.0, 0.0)] {
        assert!(matches!(planner.plan(&Input::new(0.2, lost)), Err(Error::OffRoute { .. })));
    }
    assert!(
        planner
            .plan(&Input::new(0.05, at(30.0, 0.0, 0.0)))
            .unwrap_err()
            .to_string()
            .contains("time runs backwards")
    );
    assert_eq!(planner.plan(&Input::new(0.3, at(31.0, 0.0, 0.0))).unwrap().mpt.failure, None);
}

/// The smallest and the largest value of every number, and some beyond, each on a short drive.
#[test]
fn every_parameter_is_refused_by_name_or_survives_its_extremes() {
    let defaults = yaml_serde::to_value(Params::default()).unwrap();
    for (key, _) in leaves(&defaults).into_iter().filter(|(key, value)| {
        matches!(value, Value::Number(_)) && !key.contains(".target_object.")
            || key.contains(".car.")
    }) {
        let read = |value: &str| {
            let yaml = key
                .rsplit('.')
                .fold(value.to_owned(), |inner, name| format!("{{{name}: {inner}}}"));
            laneplan_sim::files::read_params(yaml.as_bytes(), &Params::default())
        };
        for value in [".nan", ".inf", "-1.0e300", "1.0e300"] {
            assert!(read(value).unwrap_err().to_string().contains(&key), "{key}: {value}");
        }
        let message = read("1000000000000").unwrap_err().to_string();
        for extreme in
            message.split_once("between ").into_iter().flat_map(|(_, range)| range.split(" and "))
        {
            let mut scene = scene().lasting(if key.ends_with("num_points") { 0.3 } else { 4.0 });
            scene.scenario.params = read(extreme).unwrap();
            let is_finite = |point: &laneplan::TrajectoryPoint| {
                point.speed.is_finite() && point.position.x.is_finite()
            };
            assert!(
                scene.run().cycles.iter().all(|cycle| cycle
                    .plan
                    .trajectory
                    .points
                    .iter()
                    .all(is_finite)),
                "{key}: {extreme}"
            );
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(300))]

    #[test]
    fn an_odd_number_anywhere_gives_an_error_or_a_finite_plan(which in 0..14, value in prop::sample::select(vec![f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 1e300, -1e9, 9e7, 999.0, 149.0, -1.0, 0.0, 1e-300])) {
        let mut planner = planner();
        let car = Object::new(1, ObjectClass::Car, Pose::new(70.0, -0.9, 0.0), 4.5, 1.8);
        planner.plan(&Input::new(0.0, at(10.0, 0.0, 0.0)).with_objects(std::slice::from_ref(&car))).unwrap();
        let mut undisturbed = planner.clone();
        let mut time = 0.1;
        let mut state = at(10.5, 0.0, 0.0);
        let mut other = Object::new(2, ObjectClass::Bicycle, Pose::new(90.0, 3.5, 3.1), 2.0, 1.0).with_velocity([-4.0, 0.0].into());
        let mut prediction = Prediction::new(1.0, 0.5, vec![other.pose, Pose::new(88.0, 3.5, 3.1)]);
        let Object { pose, length, width, velocity, .. } = &mut other;
        *[
            &mut time, &mut state.pose.x, &mut state.pose.y, &mut state.pose.yaw, &mut state.speed, &mut pose.x, &mut pose.y, &mut pose.yaw,
            length, width, &mut velocity[0], &mut prediction.time_step, &mut prediction.probability, &mut prediction.poses[1].x,
        ][which as usize] = value;
        let outcome = planner.plan(&Input::new(time, state).with_objects(&[car, other.with_prediction(prediction)]));
        let next = Input::new(if outcome.is_ok() { time + 3.0 } else { 0.2 }, at(11.0, 0.0, 0.0));
        match outcome {
            Ok(plan) => {
                prop_assert!(plan.trajectory.points.iter().all(|point| point.speed.is_finite() && point.pose().validate().is_ok()));
                prop_assert!(planner.plan(&next).unwrap().trajectory.points.iter().any(|point| point.speed > 5.0));
            }
            Err(_) => prop_assert_eq!(planner.plan(&next), undisturbed.plan(&next)),
        }
    }
}
