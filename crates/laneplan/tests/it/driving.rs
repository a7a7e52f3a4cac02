//! Ordinary drives, under the independent judge.

use std::f64::consts::PI;

use approx::assert_abs_diff_eq;
use laneplan::path_core::Side;
use laneplan::{ObjectClass, StopReason, TurnSignal};
use laneplan_sim::{Road, Strip};

use crate::run::{Scene, two_way};

#[test]
fn it_passes_a_parked_car_and_signals_out_and_back() {
    let run = Scene::parked().run();
    let mut signals: Vec<TurnSignal> =
        run.cycles.iter().map(|cycle| cycle.plan.turn_signal).collect();
    signals.dedup();
    signals.retain(|signal| *signal != TurnSignal::None);
    assert!(run.has_arrived && Scene::parked().judged() && Scene::parked().bus().judged());
    assert_eq!(signals, [TurnSignal::Left, TurnSignal::Right]);
    assert_abs_diff_eq!(run.least_gap(), 2.05, epsilon = 0.1);
}

#[test]
fn it_arrives_wherever_it_fits() {
    let roads = [
        Road::new(3.5).straight(50.0).bend(7.0, PI).straight(50.0),
        Road::new(3.5).straight(60.0).bend(12.0, 1.5 * PI).straight(60.0),
        Road::new(4.0).straight(50.0).bend(9.0, -4.0 * PI).straight(30.0),
        Road::new(3.5).straight(40.0).taper_to(2.05).straight(15.0).straight(40.0),
        two_way().speed_limit(27.8).straight(500.0).bend(300.0, 0.5).straight(400.0),
    ];
    for (index, road) in roads.into_iter().enumerate() {
        assert!(Scene::on(road).judged(), "road {index}");
    }
    assert!(Scene::on(Road::new(5.2).straight(50.0).bend(12.0, PI).straight(40.0)).bus().judged());
    assert!(
        Scene::on(two_way().speed_limit(27.8).straight(1200.0))
            .from(8.0, 0.5, 27.0)
            .car(700.0, -0.9)
            .judged()
    );
}

#[test]
fn it_stops_inside_the_road_and_says_why() {
    let cases = [
        (
            Scene::on(Road::new(3.5).straight(60.0).taper_to(1.6).straight(15.0).straight(40.0)),
            StopReason::DrivableArea,
        ),
        (
            Scene::on(Road::new(3.0).straight(60.0).bend(2.0, PI).straight(40.0)),
            StopReason::DrivableArea,
        ),
        (
            Scene::on(Road::new(3.5).straight(50.0).bend(12.0, PI).straight(40.0)).bus(),
            StopReason::DrivableArea,
        ),
        (
            Scene::on(Road::new(3.5).straight(60.0).closed().straight(20.0).straight(40.0)),
            StopReason::NoDrivableLane,
        ),
        (Scene::on(Road::new(3.5).straight(200.0)).car(90.0, -0.9), StopReason::AvoidanceWait),
        (Scene::on(two_way().straight(200.0)).car(90.0, 0.1), StopReason::AvoidanceWait),
        (
            Scene::on(two_way().straight(200.0)).car(90.0, 0.1).set("avoidance.enabled: false"),
            StopReason::Obstacle,
        ),
    ];
    for (scene, reason) in cases {
        let run = scene.clone().lasting(30.0).run();
        assert!(!scene.judged() && run.end().state.is_standing());
        assert_eq!(
            (run.reason(), run.end().plan.takeover_request),
            (Some(reason), reason == StopReason::NoDrivableLane)
        );
    }
}

#[test]
fn a_stop_is_in_the_same_place_after_every_stage() {
    // The bumper is to stop 1.5 m before the closed lanelet.
    let run = Scene::on(Road::new(3.5).straight(30.25 + 3.79 + 1.5).closed().straight(40.0))
        .from(8.0, 0.0, 3.0)
        .lasting(15.0)
        .run();
    for plan in run.cycles[..40].iter().map(|cycle| &cycle.plan) {
        for path in [&plan.avoidance.path, &plan.elastic_band.path, &plan.mpt.path] {
            assert_abs_diff_eq!(path.at(path.stops()[0].station).position.x, 30.25, epsilon = 1e-3);
        }
        assert_abs_diff_eq!(
            plan.trajectory.points.iter().find(|point| point.speed == 0.0).unwrap().position.x,
            30.25,
            epsilon = 1e-3
        );
    }
    assert_abs_diff_eq!(run.end().state.pose.x, 30.25, epsilon = 0.01);
}

#[test]
fn it_reaches_a_goal_that_is_beside_the_middle_or_just_ahead() {
    for (station, offset) in [(80.0, -1.6), (8.6, 0.0), (7.5, 0.0)] {
        let mut scene = Scene::on(Road::new(6.0).straight(100.0)).from(8.0, 0.0, 0.0);
        scene.scenario.goal.x = station;
        scene.scenario.goal.y = offset;
        assert!(scene.run().has_arrived, "{station}");
    }
}

#[test]
fn it_follows_a_slow_car_and_uses_hatched_and_intersection_areas_when_allowed() {
    let following =
        Scene::on(two_way().straight(150.0)).from(8.0, 0.0, 3.0).mover(40.0, -0.6, 3.0, 45.0).run();
    assert!(
        following.has_arrived
            && following.least_gap() > 4.0
            && following.most(|cycle| cycle.state.pose.y.abs()) < 0.05
    );
    for (strip, switch) in [
        (Strip::Hatched(3.0), "avoidance.use_hatched_road_markings: true"),
        (Strip::Intersection(3.0), "avoidance.use_intersection_areas: true"),
    ] {
        let road = Road::new(3.5)
            .straight(80.0)
            .beside(Side::Left, &[strip])
            .straight(70.0)
            .beside(Side::Left, &[])
            .straight(60.0);
        let scene = Scene::on(road).thing(ObjectClass::Unknown, [1.0, 1.0], 120.0, -0.9);
        assert_eq!([scene.judged(), scene.set(switch).judged()], [false, true]);
    }
}
