//! A person drives for a while, and hands back.

use laneplan::TurnSignal;
use laneplan::lane_change::State;
use laneplan::manoeuvre::Intent;
use laneplan::path_core::Side;
use laneplan_sim::{PoseJump, Road, SafetyDriver};

use crate::run::{Scene, two_lanes, two_way};

fn driven(scene: Scene, mut driver: SafetyDriver, speed: f64, is_told: bool) -> Scene {
    driver.speed = Some(speed);
    driver.unannounced = !is_told;
    scene.with(|scenario| scenario.safety_driver.push(driver))
}

/// In m/s². A planner that is not told may be up to 0.4 m off, which the controller then makes good.
fn calm(is_told: bool) -> f64 {
    if is_told { 1.6 } else { 2.2 }
}

#[test]
fn from_the_next_lane_it_is_calm_moving_or_standing() {
    for (side, is_told) in [(Side::Left, true), (Side::Left, false), (Side::Right, false)] {
        for (left, speed) in [(1.8, 13.9), (3.5, 13.9), (3.0, 0.0)] {
            let scene = Scene::on(two_lanes(side, 13.9).straight(600.0)).from(8.0, 0.0, 13.9);
            let driver = SafetyDriver::new(2.0, 14.0, side.sign() * left);
            let run = driven(scene, driver, speed, is_told).run();
            let case = format!("{side:?} {left} {speed} {is_told}");
            assert!(run.has_arrived && run.harshest_from(14.0) < calm(is_told), "{case}");
            assert!(run.most(|cycle| cycle.state.pose.y.abs()) < 4.0, "{case}");
        }
    }
}

#[test]
fn over_the_roads_edge_it_eases_back() {
    for (left, is_told) in [(-0.9, true), (0.9, false)] {
        let scene =
            Scene::on(Road::new(3.5).speed_limit(13.9).straight(600.0)).from(8.0, 0.0, 13.9);
        let run = driven(scene, SafetyDriver::new(2.0, 14.0, left), 13.9, is_told).run();
        assert!(run.has_arrived && run.harshest_from(14.0) < calm(is_told), "{left}");
    }
}

#[test]
fn heading_out_of_its_lane_it_swings_back_without_a_stop() {
    for (side, is_told) in [(Side::Left, true), (Side::Right, false)] {
        for until in [3.4, 3.8, 4.2] {
            let scene = Scene::on(two_lanes(side, 8.0).straight(200.0)).from(8.0, 0.0, 4.0);
            let run =
                driven(scene, SafetyDriver::new(2.0, until, side.sign() * 3.5), 4.0, is_told).run();
            assert!(run.has_arrived && run.harshest_from(until) < 1.6, "{side:?} {until}");
        }
    }
}

#[test]
fn beside_a_car_in_mid_lane_it_finishes_the_pass() {
    for is_told in [true, false] {
        let scene = Scene::on(two_way().straight(300.0)).car(80.0, 0.0).from(8.0, 0.0, 5.0);
        let run = driven(scene, SafetyDriver::new(4.0, 14.0, 3.2), 5.0, is_told).run();
        assert!(run.has_arrived && run.least_gap() > 1.0 && run.harshest_from(14.0) < 1.6);
    }
}

#[test]
fn while_a_person_drives_no_move_starts_and_each_plan_starts_at_the_vehicle() {
    let scene =
        Scene::on(two_lanes(Side::Left, 10.0).straight(500.0)).to(480.0, 3.5).car(150.0, -1.9);
    let run = driven(scene, SafetyDriver::new(0.0, 20.0, 0.3), 8.0, true).run();
    for cycle in &run.cycles[..200] {
        let plan = &cycle.plan;
        assert!(plan.avoidance.moves.iter().all(|run| run.intent == Intent::Abort));
        assert!(plan.lane_change.state != State::Changing && plan.turn_signal == TurnSignal::None);
        assert!(plan.trajectory.project(cycle.state.pose).unwrap().1.abs() < 0.01);
    }
    assert!(run.has_arrived && run.harshest_from(20.0) < 1.6);
}

#[test]
fn a_change_that_a_person_has_made_or_left_out_is_taken_as_it_is() {
    for (left, is_told) in [(0.0, false), (3.5, true), (3.5, false)] {
        let scene = Scene::on(two_lanes(Side::Left, 13.9).straight(700.0)).to(680.0, 3.5);
        let run = driven(scene, SafetyDriver::new(0.0, 13.0, left), 13.9, is_told).run();
        assert!(run.has_arrived && run.harshest_from(13.0) < calm(is_told), "{left} {is_told}");
        assert!(run.cycles[130..].iter().all(|cycle| cycle.state.pose.y > left - 0.4));
    }
}

#[test]
fn a_correction_of_the_pose_is_no_approval_to_pass() {
    for left in [0.5, 1.2] {
        let scene = Scene::on(two_way().straight(240.0)).car(120.0, 0.0).lasting(50.0);
        let run =
            scene.with(|scenario| scenario.pose_jumps.push(PoseJump::new(25.0, 0.0, left))).run();
        assert!(run.end().plan.station < 115.0, "{left}");
    }
}
