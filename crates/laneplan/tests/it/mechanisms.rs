//! Small scenes that each rest on one mechanism of passing and waiting, and fail without it.

use std::f64::consts::PI;

use laneplan::avoidance::State;
use laneplan::{ObjectClass, StopReason};
use laneplan_sim::Cycle;

use crate::run::{Run, Scene, two_way};

fn braking(run: &Run) -> f64 {
    run.steepest(|cycle| -cycle.state.speed)
}

fn has_clip(cycle: &Cycle) -> bool {
    !cycle.plan.avoidance.clips.is_empty() && cycle.plan.avoidance.lines.is_empty()
}

#[test]
fn a_target_that_the_vehicle_yields_for_is_not_left_to_the_optimiser() {
    let scene =
        Scene::on(two_way().straight(240.0)).car(120.0, -1.65).mover(235.0, 3.5, -8.0, 28.0);
    let run = scene.set("avoidance.enable_bound_clipping: true").run();
    assert!(run.count(|cycle| cycle.plan.avoidance.state == State::Yielding) > 0.0);
    assert!(run.has_arrived && run.count(has_clip) == 0.0);
}

#[test]
fn the_safety_check_looks_at_the_same_moments_in_every_cycle() {
    let scene = Scene::parked().crosser(ObjectClass::Car, [120.0, -325.0], 25.0, 0.0);
    let run = scene.set("avoidance.safety_check.time_resolution: 1").lasting(8.0).run();
    let changes = |pair: &&[Cycle]| pair[0].plan.avoidance.state != pair[1].plan.avoidance.state;
    assert!(run.cycles.windows(2).filter(changes).count() <= 2);
}

#[test]
fn a_fast_vehicle_slows_for_a_blocker_that_is_not_a_target_yet() {
    let scene = Scene::on(two_way().speed_limit(27.0).straight(700.0)).from(8.0, 0.0, 27.0);
    let scene = scene.set("speed_profile.deceleration: 2");
    let run = scene.car(500.0, -0.6).set("avoidance.approval: manual").lasting(50.0).run();
    assert!(
        run.at(350.0).state.speed < 21.5 && braking(&run) < 2.1,
        "{}",
        run.at(350.0).state.speed
    );
    assert_eq!(run.reason(), Some(StopReason::AvoidanceWait));
}

#[test]
fn a_waiting_stop_that_comes_late_gives_way_to_firm_braking() {
    let scene = Scene::parked().last(|actor| actor.from = Some(8.6));
    let run = scene.set("avoidance.approval: manual").lasting(20.0).run();
    assert!(run.end().state.is_standing() && braking(&run) < 2.15, "{}", braking(&run));
}

#[test]
fn a_pass_stays_behind_a_slow_car_that_it_does_not_overtake() {
    let scene = Scene::on(two_way().straight(300.0)).from(40.0, 0.0, 8.0).car(120.0, -1.3);
    let run = scene.mover(124.0, 0.0, 1.5, 110.0).lasting(40.0).run();
    let is_led = |cycle: &Cycle| cycle.plan.avoidance.leads.len() == 1;
    assert!(run.count(is_led) > 0.0 && run.least_gap() > 0.9 && braking(&run) < 1.2);
    assert!(run.end().plan.station > 150.0);
}

#[test]
fn a_stop_line_holds_the_bumper_on_the_inside_of_a_bend() {
    use laneplan::path_core::{Path, Point, Stop, Vehicle};
    use laneplan::speed_profile::{Moment, Pace};

    // Shifted inwards, the path covers 0.7 m in each metre of station.
    let arc = |step: u32| (f64::from(step) * 0.05).sin_cos();
    let points: Vec<Point> =
        (0..60).map(arc).map(|(sin, cos)| Point::new(10.0 * sin, -10.0 * cos)).collect();
    let mut line = Path::from_points(&points).unwrap();
    line.add_stop(Stop::new(20.0, StopReason::TrafficLight)).unwrap();
    let inside = laneplan::shift_line::Shifter::new(3.0).unwrap().apply(&line).unwrap();
    let vehicle = Vehicle::default();
    let pace = Pace::new(&vehicle, &Default::default()).unwrap();
    let stands = pace.forecast(&inside, Moment::now(1.0, 0.0, 0.0), &[]).unwrap().end().station;
    assert!((stands + vehicle.front() / 0.7 - 20.0 - vehicle.front()).abs() < 0.1, "{stands}");
}

#[test]
fn a_return_is_put_off_for_a_target_that_appears_just_before_it_starts() {
    let alone = Scene::parked().run();
    let appears = alone.at(alone.line(1).unwrap().start() - 9.0).time;
    let run = Scene::parked().car(175.0, -0.9).last(|actor| actor.from = Some(appears)).run();
    assert!(run.offset(run.at(160.0)) > 2.5 && run.at(160.0).state.speed > 7.5);
}

#[test]
fn an_opening_reaches_only_a_little_beyond_the_body() {
    let road = two_way().straight(100.0).bend(15.0, -PI / 2.0).straight(80.0);
    let run = Scene::on(road).car(95.0, -2.0).run();
    let widest =
        run.most(|cycle| cycle.plan.avoidance.openings.iter().map(|o| o.reach).fold(0.0, f64::max));
    let shift = run.line(0).unwrap().to();
    assert!(run.has_arrived && widest > shift && widest < shift + 2.2, "{widest} {shift}");
}

#[test]
fn a_cancelled_pass_keeps_the_passing_lane_for_one_second_only() {
    let alone = Scene::parked().run();
    let appears = alone.at(alone.line(0).unwrap().start() + 6.0).time;
    let run = Scene::parked()
        .mover(230.0, 3.5, -8.0, 28.0)
        .last(|actor| actor.from = Some(appears))
        .run();
    let cancelled =
        run.cycles.iter().find(|cycle| cycle.plan.avoidance.state == State::Yielding).unwrap();
    let limit = cancelled.plan.station + cancelled.state.speed + 4.0;
    assert!(cancelled.plan.avoidance.openings.iter().all(|opening| opening.stations.end < limit));
}

#[test]
fn yielding_to_one_target_does_not_slow_the_pass_of_another() {
    let scene = Scene::on(two_way().straight(700.0)).from(30.0, 0.0, 8.3).car(110.0, -0.9);
    let scene = scene.car(235.0, -0.9).mover(560.0, 3.5, -8.3, 66.0);
    let run = scene.lasting(30.0).run();
    let is_slowed = |cycle: &Cycle| run.offset(cycle) > 0.3 && cycle.state.speed < 8.0;
    assert!(
        run.count(|cycle| cycle.plan.avoidance.unsafe_object.is_some() && run.offset(cycle) > 0.3)
            > 0.0
    );
    assert_eq!(run.count(is_slowed), 0.0);
}

#[test]
fn the_limit_on_jerk_is_kept_wherever_that_leaves_a_way_out_at_full_lock() {
    for station in [26.0, 27.0, 28.0] {
        let scene = Scene::on(two_way().straight(120.0)).from(8.0, 0.0, 5.0).car(station, -0.9);
        let run = scene
            .with(|scenario| scenario.approve_at = Some(10.0))
            .set("avoidance.approval: manual")
            .run();
        let jerk = run.steepest(|cycle| -cycle.plan.state.acceleration.unwrap());
        assert!(run.has_arrived && jerk < 1.6, "{station}: {jerk}");
    }
}
