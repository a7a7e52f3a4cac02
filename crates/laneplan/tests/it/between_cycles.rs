//! New parameters, a new route from the real pose, and approval by id.

use laneplan::lanelet_core::{Lanelet, LineString};
use laneplan::path_core::Side;
use laneplan::{
    Error, Input, Map, Object, ObjectClass, Params, Planner, Pose, Route, VehicleState,
};
use laneplan_sim::{NewParams, Road, Strip};

use crate::run::{Run, Scene, two_lanes, two_way};

fn changed(scene: Scene, at: f64, yaml: &str) -> Scene {
    scene.with(|scenario| scenario.new_params.push(NewParams::new(at, yaml).unwrap()))
}

#[test]
fn the_same_parameters_again_change_no_plan() {
    let road = two_lanes(Side::Left, 10.0).stop_sign().straight(60.0).straight(400.0);
    let scene = Scene::on(road).to(440.0, 3.5).car(300.0, 4.4);
    let again = (0..60).fold(scene.clone(), |scene, second| changed(scene, second.into(), "{}"));
    let plans = |run: Run| run.cycles.into_iter().map(|cycle| cycle.plan).collect::<Vec<_>>();
    assert!(plans(scene.run()) == plans(again.run()));
}

#[test]
fn new_parameters_take_effect_in_mid_pass_with_no_jump() {
    let changes = [
        "speed_profile: {max_speed: 5}",
        "{speed_profile: {max_speed: 5}, mpt: {num_points: 60}, elastic_band: {delta_arc_length: 0.5}}",
        "{speed_profile: {max_speed: 5}, avoidance: {target_object: {car: {avoid_margin_lateral: 0.5}}}}",
    ];
    for yaml in changes {
        let scene = changed(Scene::parked(), 10.0, yaml);
        let run = scene.run();
        assert!(scene.judged() && run.least_gap() > 1.0, "{yaml}");
        assert!((run.at(190.0).state.speed - 5.0).abs() < 0.1, "{yaml}");
    }
}

#[test]
fn refused_parameters_leave_the_old_ones_in_force() {
    let mut planner = Scene::parked().planner();
    let mut params = Params::default();
    params.speed_profile.max_speed = 3.0;
    params.mpt.stop_margin = f64::NAN;
    assert!(planner.set_params(params).unwrap_err().to_string().contains("mpt.stop_margin"));
    let input = Input::new(0.0, VehicleState::new(Pose::new(10.0, 0.0, 0.0), 8.0));
    assert_eq!(planner.plan(&input), Scene::parked().planner().plan(&input));
}

#[test]
fn off_its_route_it_finds_another_to_the_same_goal() {
    let lane = |id, [from, to]: [[f64; 2]; 2]| {
        let line = |aside: f64| LineString::from_xy(&[from, to].map(|[x, y]| [x, y + aside]));
        Lanelet::new(id, line(1.75), line(-1.75))
    };
    let lanelets = vec![
        lane(1, [[0.0, 0.0], [200.0, 0.0]]),
        lane(2, [[0.0, 60.0], [200.0, 0.0]]),
        lane(3, [[200.0, 0.0], [300.0, 0.0]]),
    ];
    let map = Map::new(lanelets, vec![]).unwrap();
    let start = Pose::new(10.0, 0.0, 0.0);
    let goal = Pose::new(280.0, 0.0, 0.0);
    let route = Route::through(&map, &[1, 3], start, goal, &Default::default()).unwrap();
    let mut planner = Planner::new(&map, &route, Default::default(), Params::default()).unwrap();
    planner.plan(&Input::new(0.0, VehicleState::new(start, 5.0))).unwrap();

    let astray = Input::new(9.0, VehicleState::new(Pose::new(50.0, 45.0, -0.29), 5.0));
    assert!(matches!(planner.plan(&astray), Err(Error::OffRoute { .. })));
    assert!(planner.reroute(Pose::new(50.0, 200.0, 0.0)).is_err() && *planner.route() == route);
    planner.reroute(astray.state.pose).unwrap();
    assert_eq!(planner.plan(&astray).unwrap().violations, []);
    let end = planner.route().reference_line().at(planner.route().goal());
    assert!((end.position - goal.position()).norm() < 0.01);
}

#[test]
fn a_new_route_from_the_real_pose_keeps_a_drive_that_is_on_its_plan_smooth() {
    let scene = Scene::parked().with(|scenario| scenario.reroute_at = vec![3.0, 9.0, 13.0, 20.0]);
    assert!(scene.judged() && scene.run().least_gap() > 1.0);
}

#[test]
fn after_a_reroute_it_does_not_shunt_for_a_stop_on_the_old_route() {
    let road = Road::new(3.5).beside(Side::Right, &[Strip::Shoulder(2.5)]).straight(200.0);
    let scene = Scene::on(road).set("reversing.enabled: true; reversing.patience: 0");
    let mut planner = scene.planner();
    let car = [Object::new(1, ObjectClass::Car, Pose::new(40.0, 0.0, 0.0), 4.5, 1.8)];
    let at = |time, x, y| Input::new(time, VehicleState::new(Pose::new(x, y, 0.0), 0.0));
    let held = planner.plan(&at(0.0, 30.0, 0.0).with_objects(&car)).unwrap();
    assert_eq!(held.trajectory.stop.unwrap().reason, laneplan::StopReason::AvoidanceWait);

    let at_kerb = at(20.0, 80.0, -3.0);
    planner.reroute(at_kerb.state.pose).unwrap();
    assert_eq!(planner.plan(&at_kerb).unwrap().reversing.intent, None);
}

#[test]
fn consent_to_one_move_does_not_land_on_the_next() {
    let scene = Scene::on(two_way().straight(500.0)).car(100.0, 0.0).car(330.0, 0.0).lasting(100.0);
    let scene = scene.with(|scenario| scenario.approve_at = Some(20.0));
    assert!(scene.run().has_arrived);
    let run = scene.with(|scenario| scenario.approve_by_id = true).run();
    assert!((250.0..330.0).contains(&run.end().plan.station));
    let ids = run.cycles.iter().filter_map(|cycle| cycle.plan.awaiting_approval());
    let mut ids: Vec<_> = ids.collect();
    ids.dedup();
    assert_eq!(ids.len(), 2);
}

#[test]
fn an_id_names_the_objects_and_outlasts_a_new_id_from_perception() {
    let mut planner = Scene::on(two_way().straight(300.0)).planner();
    let state = VehicleState::new(Pose::new(60.0, 0.0, 0.0), 0.0);
    let car = |id, x| [Object::new(id, ObjectClass::Car, Pose::new(x, 0.0, 0.0), 4.5, 1.8)];
    let mut asked = |time: f64, objects: &[Object], consent| {
        let mut input = Input::new(time, state).with_objects(objects);
        input.approved_move = consent;
        planner.plan(&input).unwrap().awaiting_approval()
    };
    let first = asked(0.0, &car(1, 90.0), None);
    assert!(first.is_some() && asked(0.1, &car(2, 90.1), None) == first);
    asked(9.0, &[], None);
    asked(9.1, &car(3, 95.0), None);
    let second = asked(9.5, &car(3, 95.0), first);
    assert!(second.is_some() && second != first);
    assert_eq!(asked(9.6, &car(3, 95.0), second), None);
}

#[test]
fn a_lane_change_is_approved_by_its_id() {
    let scene = Scene::on(two_lanes(Side::Left, 10.0).straight(500.0)).to(480.0, 3.5);
    let scene = scene.set("avoidance.approval: manual").with(|scenario| {
        scenario.approve_at = Some(10.0);
        scenario.approve_by_id = true;
    });
    let run = scene.run();
    assert!(run.has_arrived && run.cycles[100].state.pose.y.abs() < 0.01);
    assert_eq!(run.cycles[50].plan.awaiting_approval(), run.cycles[99].plan.awaiting_approval());
}

#[test]
fn a_hidden_red_light_survives_a_reroute_and_then_a_new_goal() {
    let scene = Scene::on(two_way().traffic_light().straight(90.0).straight(90.0));
    let red =
        [laneplan::Light::new(scene.map().regulatory_elements()[0].id, laneplan::Colour::Red)];
    let mut planner = scene.planner();
    let at = |time, x, y| Input::new(time, VehicleState::new(Pose::new(x, y, 0.0), 5.0));
    planner.plan(&at(0.0, 10.0, 0.0).with_lights(&red)).unwrap();
    planner.reroute(Pose::new(30.0, 0.7, 0.0)).unwrap();
    planner.set_goal(Pose::new(150.0, 0.0, 0.0)).unwrap();
    let stop = planner.plan(&at(4.0, 30.0, 0.7)).unwrap().trajectory.stop.unwrap();
    assert_eq!(stop.reason, laneplan::StopReason::TrafficLight);
}

#[test]
fn a_new_planner_where_the_road_crosses_itself_takes_the_way_that_it_faces() {
    let road = Road::new(3.5).straight(70.0).bend(15.0, 4.9).straight(60.0);
    let scene = Scene::on(road);
    let on_way_out = |station: &f64| scene.road.pose(*station, 0.0).y < 0.0;
    let station = (1440..1900).map(|step| 0.1 * f64::from(step)).find(on_way_out).unwrap();
    let input = Input::new(0.0, VehicleState::new(scene.road.pose(station, 0.0), 7.0));
    assert!((scene.planner().plan(&input).unwrap().station - station).abs() < 0.5);
}
