//! The one list of what slows, stops or steers the vehicle.

use laneplan::ObjectClass::Pedestrian;
use laneplan::manoeuvre::Intent;
use laneplan::path_core::Side;
use laneplan::{Effect, LimitReason, ObjectId, StopReason, Subject};
use laneplan_sim::Road;

use crate::run::{Scene, two_lanes, two_way};

#[test]
fn each_kind_is_named_with_its_subject_and_its_place() {
    use Effect::{Limit, Move, Stop};

    let lane = || Scene::on(Road::new(3.5).speed_limit(13.9).straight(300.0));
    let light =
        Scene::on(two_way().traffic_light().straight(90.0).straight(90.0)).light(&[(0.0, "red")]);
    let light_id = Subject::RegulatoryElement(light.map().regulatory_elements()[0].id);
    let object = Some(Subject::Object(ObjectId(0)));
    let cases = [
        (lane(), Limit(LimitReason::Road), None, 60.0..90.0),
        (lane().set("speed_profile.max_speed: 8"), Limit(LimitReason::TopSpeed), None, 8.0..9.0),
        (
            lane().with(|s| s.flaws.range = Some(30.0)),
            Limit(LimitReason::SensorRange),
            None,
            8.0..20.0,
        ),
        (lane().mover(30.0, 0.0, 7.0, 20.0), Limit(LimitReason::Lead), object, 8.0..9.0),
        (
            lane()
                .from(8.0, 0.0, 13.9)
                .thing(Pedestrian, [0.6; 2], 75.0, -2.5)
                .set("avoidance.enabled: false; traffic_rules.step_out_speed: 2"),
            Limit(LimitReason::PersonAtKerb),
            object,
            55.0..72.0,
        ),
        (
            Scene::on(Road::new(3.5).straight(60.0).bend(12.0, 1.5).straight(60.0)),
            Limit(LimitReason::Bend),
            None,
            45.0..66.0,
        ),
        (light, Stop(StopReason::TrafficLight), Some(light_id), 85.0..86.0),
        (
            Scene::on(Road::new(3.5).straight(90.0).closed().straight(90.0)),
            Stop(StopReason::NoDrivableLane),
            Some(Subject::Lanelet(2)),
            84.0..85.0,
        ),
        (lane().car(100.0, 0.0), Stop(StopReason::AvoidanceWait), object, 70.0..90.0),
        (Scene::parked(), Move(Intent::Pass), object, 45.0..100.0),
        (
            Scene::on(two_lanes(Side::Left, 9.0).straight(300.0)).to(280.0, 3.5),
            Move(Intent::ChangeLane),
            None,
            8.0..50.0,
        ),
    ];
    for (scene, effect, subject, stations) in cases {
        let run = scene.lasting(0.0).run();
        let reasons = run.end().plan.reasons();
        assert!(reasons.is_sorted_by(|a, b| a.station <= b.station));
        let found = reasons.iter().find(|reason| reason.effect == effect);
        let found = found.unwrap_or_else(|| panic!("{effect:?} in {reasons:#?}"));
        assert!(found.subject == subject && stations.contains(&found.station), "{found:?}");
        assert!((found.position - run.scene.road.pose(found.station, 0.0).position()).norm() < 0.5);
    }
}

#[test]
fn what_does_not_hold_the_vehicle_back_is_not_listed() {
    let scene = Scene::on(Road::new(3.5).straight(60.0).bend(300.0, 0.5).straight(60.0));
    let run = scene.mover(120.0, 0.0, 10.0, 10.0).car(80.0, -6.0).lasting(0.0).run();
    let effects: Vec<Effect> =
        run.end().plan.reasons().iter().map(|reason| reason.effect).collect();
    assert_eq!(effects, [Effect::Limit(LimitReason::Road), Effect::Stop(StopReason::Goal)]);
}

#[test]
fn a_sentence_names_the_objects_as_the_caller_does() {
    let run = Scene::parked().mover(230.0, 3.5, -8.0, 25.0).lasting(0.0).run();
    let sentence =
        run.end().plan.stop_reason().unwrap().sentence(|id| ["van", "bus"][id.0 as usize].into());
    let end = "for an object that cannot be passed now (van: passing it is not safe now; bus has to go first).";
    assert!(sentence.starts_with("Stops in ") && sentence.ends_with(end), "{sentence}");
}
