//! When someone comes in from the side in the middle of a move.

use std::f64::consts::PI;

use laneplan::ObjectClass::Pedestrian;
use laneplan::manoeuvre::Tier;
use laneplan::path_core::Side;
use laneplan_sim::{Foresight, Road, Strip};

use crate::run::Scene;

#[test]
fn a_pass_waits_for_one_who_steps_out_beyond_the_parked_car_and_then_goes_on() {
    let meeting = Scene::parked().run().at(120.0).time;
    for speed in [0.7, 1.0, 1.4] {
        let scene = Scene::parked()
            .crosser(Pedestrian, [123.5, -0.9], speed, meeting - 3.5 / speed)
            .last(|actor| actor.prediction = Foresight::None);
        let run = scene.run();
        assert!(run.has_arrived && run.least_gap() > 0.5, "{speed}: {}", run.least_gap());
        let mut trials = run.cycles.iter().flat_map(|cycle| &cycle.plan.avoidance.trials);
        assert!(!trials.any(|trial| trial.is_chosen && trial.tier == Tier::Emergency), "{speed}");
    }
}

#[test]
fn a_lane_change_swerves_back_from_one_who_makes_for_the_same_lane() {
    for (side, across) in [(Side::Left, 1.2), (Side::Left, 1.9), (Side::Right, 1.9)] {
        let lanes = [Strip::Lane(3.5), Strip::Lane(3.5)];
        let road = Road::new(3.5).speed_limit(15.5).beside(side, &lanes).straight(700.0);
        let scene = Scene::on(road).from(8.0, 0.0, 15.5).to(680.0, 3.5 * side.sign());
        let alone = scene.run();
        let start = alone.cycles.iter().find(|cycle| cycle.state.pose.y.abs() > across).unwrap();
        // Its centre is 3 m behind the vehicle's, and it takes 6 s for its change.
        let row = |step: u32| {
            let time = 0.1 * f64::from(step);
            let share = ((time - start.time) / 6.0).clamp(0.0, 1.0);
            let x = start.state.pose.x - 1.7 + 15.5 * (time - start.time);
            let y = 7.0 - 1.75 * (1.0 - (PI * share).cos());
            [time, x, y * side.sign(), 0.0]
        };
        let scene = scene.car(0.0, 0.0).last(|actor| {
            actor.track = (0..600).map(row).collect();
            actor.prediction = Foresight::None;
        });
        let gap = scene.lasting(25.0).run().least_gap();
        assert!(gap > 0.2, "{side:?} at {across}: {gap}");
    }
}
