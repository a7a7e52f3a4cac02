//! Lane changes, the kerb, and new goals.

use laneplan::lane_change::State;
use laneplan::path_core::Side;
use laneplan::{StopReason, TurnSignal};
use laneplan_sim::{NewGoal, Road, Strip};

use crate::run::{Scene, two_way};

fn two_lanes() -> Road {
    Road::new(3.5).beside(Side::Left, &[Strip::Lane(3.5)])
}

#[test]
fn it_signals_and_then_changes_lane() {
    let scene = Scene::on(two_lanes().straight(240.0)).to(225.0, 3.5);
    let run = scene.run();
    let first = |holds: &dyn Fn(&laneplan_sim::Cycle) -> bool| {
        run.cycles.iter().find(|cycle| holds(cycle)).unwrap().time
    };
    let notice = first(&|cycle| cycle.state.pose.y > 0.1)
        - first(&|cycle| cycle.plan.turn_signal == TurnSignal::Left);
    assert!(notice >= 3.0 && scene.judged(), "{notice}");
}

#[test]
fn it_finds_a_gap_wherever_the_other_car_is() {
    for (station, speed) in [(-40.0, 12.0), (-10.0, 9.0), (0.0, 8.3), (15.0, 6.0), (40.0, 3.0)] {
        let scene = Scene::on(two_lanes().straight(360.0)).from(60.0, 0.0, 8.0).to(340.0, 3.5);
        let scene =
            scene.mover(60.0 + station, 3.5, speed, (295.0 - station) / speed).lasting(150.0);
        assert!(scene.judged() && scene.run().least_gap() > 1.0, "{station}");
    }
}

#[test]
fn with_no_gap_it_waits_where_the_change_still_fits() {
    let stream = (0..14).fold(
        Scene::on(two_lanes().straight(400.0)).from(290.0, 0.0, 5.0).to(385.0, 3.5),
        |scene, car| {
            let station = 300.0 - 20.0 * f64::from(car);
            scene.mover(station, 3.5, 8.0, (398.0 - station) / 8.0)
        },
    );
    let run = stream.run();
    let is_waiting = |cycle: &laneplan_sim::Cycle| {
        cycle.state.is_standing()
            && cycle.plan.lane_change.state == State::NoGap
            && cycle.plan.trajectory.stop.unwrap().reason == StopReason::LaneChangeWait
    };
    assert!(run.count(is_waiting) > 20.0 && run.has_arrived && run.least_gap() > 1.0);
}

#[test]
fn it_pulls_out_from_the_kerb_after_the_traffic_and_pulls_over_at_the_goal() {
    let road = two_way().beside(Side::Right, &[Strip::Shoulder(2.6)]).straight(240.0);
    let run =
        Scene::on(road).from(50.0, -3.05, 0.0).to(200.0, -3.05).mover(15.0, 0.0, 8.0, 27.0).run();
    assert!(run.has_arrived && run.least_gap() > 0.8 && (run.offset(run.end()) + 3.05).abs() < 0.2);
    assert!(run.offset(run.at(120.0)).abs() < 0.2);
}

#[test]
fn a_new_goal_in_mid_pass_moves_nothing_and_one_out_of_reach_is_refused() {
    let mut scene = Scene::parked();
    let undisturbed = scene.clone().lasting(14.0).run();
    scene.scenario.new_goals = vec![
        NewGoal::new(11.0, scene.road.pose(200.0, 40.0)),
        NewGoal::new(12.0, scene.road.pose(215.0, 0.0)),
    ];
    let run = scene.run();
    assert_eq!(run.count(|cycle| cycle.refused_goal.is_some()), 1.0);
    assert!(
        (run.cycles[140].state.pose.position() - undisturbed.end().state.pose.position()).norm()
            < 0.02
    );
    assert!(run.has_arrived && (run.end().state.pose.x - 215.0).abs() < 0.5 && scene.judged());
}

#[test]
fn a_car_in_mid_lane_is_passed_only_with_hazard_lights_or_approval() {
    let scene = Scene::on(two_way().straight(240.0)).car(110.0, 0.0);
    let mut approved = scene.clone();
    approved.scenario.approve_at = Some(25.0);
    let arrivals = [scene.clone(), scene.last(|actor| actor.hazard_lights = true), approved]
        .map(|scene| scene.judged());
    assert_eq!(arrivals, [false, true, true]);
}
