//! Faults that show only over many cycles.

use laneplan::avoidance::State;
use laneplan::path_core::Side;
use laneplan::{Input, Object, ObjectClass, Planner, StopReason};
use laneplan_sim::{Road, Strip};

use crate::run::{Scene, two_way};

#[test]
fn whatever_made_it_wait_it_goes_on_once_that_is_gone() {
    let leaves = |actor: &mut laneplan_sim::Actor| actor.until = Some(25.0);
    let mut approved = Scene::parked().set("avoidance.approval: manual");
    approved.scenario.approve_at = Some(25.0);
    let cases = [
        (
            "oncoming traffic",
            (0..5).fold(Scene::parked(), |scene, i| {
                scene.mover(160.0 + 19.0 * f64::from(i), 3.5, -4.0, 35.0)
            }),
        ),
        ("the next lane taken", Scene::parked().car(120.0, 3.5).last(leaves)),
        ("a car on the return", Scene::parked().car(129.0, 0.0).last(leaves)),
        ("no room", Scene::on(Road::new(3.5).straight(200.0)).car(120.0, -0.9).last(leaves)),
        ("a queue", Scene::on(two_way().straight(200.0)).car(120.0, 0.0).last(leaves)),
        ("a queue before the target", Scene::parked().car(112.0, 0.0).last(leaves)),
        ("approval", approved),
    ];
    for (case, scene) in cases {
        for scene in [scene.clone(), scene.bus()] {
            assert!(
                scene.run().count(|cycle| cycle.state.is_standing()) > 20.0 && scene.judged(),
                "{case}"
            );
        }
    }
}

#[test]
fn a_waiting_stop_stays_put_while_its_object_is_undetected() {
    let hidden = |actor: &mut laneplan_sim::Actor| {
        (actor.hidden, actor.noise) = (vec![[3.0, 4.9], [9.0, 10.9], [20.0, 21.9]], 0.1)
    };
    let run = Scene::parked().last(hidden).set("avoidance.approval: manual").lasting(25.0).run();
    let first = run.cycles[0].plan.trajectory.stop.unwrap();
    assert_eq!(first.reason, StopReason::AvoidanceWait);
    assert!(
        run.most(|cycle| (cycle.plan.trajectory.stop.unwrap().station - first.station).abs())
            < 0.05
    );
}

#[test]
fn noise_does_not_move_the_path() {
    let run = Scene::parked().last(|actor| actor.noise = 0.1).run();
    let first = &run.cycles[0].plan.avoidance.lines;
    assert!(
        run.cycles.iter().all(|cycle| cycle
            .plan
            .avoidance
            .lines
            .iter()
            .all(|line| first.contains(line)))
    );
    let beside = |cycle: &laneplan_sim::Cycle| cycle.plan.mpt.path.at(120.0).position.y;
    let approach = run.cycles.iter().filter(|cycle| (40.0..118.0).contains(&cycle.plan.station));
    assert!(
        run.has_arrived
            && approach
                .into_iter()
                .all(|cycle| (beside(cycle) - beside(run.at(118.0))).abs() < 0.02)
    );
}

#[test]
fn an_object_first_seen_twice_its_size_does_not_block_the_road_for_good() {
    let scene = Scene::on(Road::new(3.5).beside(Side::Left, &[Strip::Lane(2.0)]).straight(240.0))
        .from(100.0, 0.0, 0.0);
    let map = scene.road.map().unwrap();
    let scenario = &scene.scenario;
    let mut planner = Planner::new(
        &map,
        &scenario.find_route(&map).unwrap(),
        scenario.vehicle,
        scenario.params.clone(),
    )
    .unwrap();
    let states = (0..25).map(|cycle| {
        let scale = if cycle < 5 { 2.0 } else { 1.0 };
        let car = [Object::new(
            1,
            ObjectClass::Car,
            scene.road.pose(125.0, -0.9),
            4.5 * scale,
            1.8 * scale,
        )];
        planner
            .plan(&Input::new(f64::from(cycle) / 10.0, scenario.start.state()).with_objects(&car))
            .unwrap()
            .avoidance
            .state
    });
    let states: Vec<State> = states.collect();
    assert_eq!((states[0], states[24]), (State::Blocked, State::Prepared));
}

#[test]
fn an_object_seen_late_causes_no_harsh_swerve() {
    let wide = || {
        Scene::on(Road::new(6.5).straight(240.0)).thing(
            ObjectClass::Unknown,
            [1.0, 1.4],
            120.0,
            -1.2,
        )
    };
    for (scene, seen_at) in [7.0, 9.0, 10.0, 10.8, 11.5].into_iter().flat_map(|time| {
        [Scene::parked(), wide(), wide().set("avoidance.enabled: false")].map(|scene| (scene, time))
    }) {
        let name = (scene.scenario.objects[0].class, scene.scenario.params.avoidance.enabled);
        let length = scene.scenario.objects[0].length;
        let run = scene.last(|actor| actor.hidden = vec![[0.0, seen_at]]).lasting(40.0).run();
        // The jerk that steering causes, over half a second.
        let jerks = run.cycles.windows(6).map(|cycles| {
            let curvature =
                |index: usize| cycles[index].plan.mpt.path.at(cycles[index].plan.station).curvature;
            (curvature(5) - curvature(0)).abs() * 2.0 * cycles[2].state.speed.powi(2)
        });
        let jerk = jerks.fold(0.0, f64::max);
        // Only where comfortable braking cannot keep the room to pull out may a brisk shift take
        // the place of an emergency stop.
        let seen = run.cycles.iter().find(|cycle| cycle.time >= seen_at).unwrap().state;
        let room = 120.0 - length / 2.0 - 3.79 - 5.0 - seen.pose.x;
        let is_late = name.1 && room < seen.speed * (seen.speed / 2.0 + 1.0);
        let most = if is_late { 2.0 } else { 1.0 };
        assert!(jerk <= most && run.least_gap() > 0.3, "{name:?} seen at {seen_at}: {jerk}");
    }
}
