//! Moves that must not start, that are broken off, and that are interrupted. Each runs on both sides.

use laneplan::avoidance::State;
use laneplan::path_core::Side;
use laneplan::{ObjectClass, StopReason};
use laneplan_sim::{Actor, Foresight, NewGoal, Road, Strip};

use crate::run::{Run, Scene};

/// A 3.5 m lane with `strip` on the side that `sign` gives.
fn road(sign: f64, strip: Strip) -> Road {
    Road::new(3.5).speed_limit(13.9).beside(Side::of(sign), &[strip])
}

/// Has an actor drive along the x axis from where it is, with this acceleration at each time.
fn driven(actor: &mut Actor, mut speed: f64, acceleration: impl Fn(f64, f64) -> f64) {
    let [_, mut x, y, yaw] = actor.track[0];
    actor.track.clear();
    for time in (0..=900).map(|step| 0.1 * f64::from(step)) {
        actor.track.push([time, x, y, yaw]);
        x += 0.1 * speed;
        speed = (speed + 0.1 * acceleration(time, speed)).max(0.0);
    }
    actor.prediction = Foresight::None;
}

fn braking(run: &Run) -> f64 {
    run.steepest(|cycle| -cycle.state.speed)
}

/// Whether a move that was committed to has been dropped, paused or aborted.
fn is_broken_off(run: &Run) -> bool {
    let plans = run.cycles.iter().map(|cycle| &cycle.plan);
    let mut trials =
        plans.flat_map(|plan| plan.lane_change.trials.iter().chain(&plan.avoidance.trials));
    trials.any(|trial| trial.is_chosen && trial.choice.gives_up())
}

fn widest(run: &Run) -> f64 {
    run.most(|cycle| cycle.state.pose.y.abs())
}

/// How far a corner is over the line on the side that `sign` gives.
fn overhang(run: &Run, sign: f64, cycle: &laneplan_sim::Cycle) -> f64 {
    let pose = cycle.state.pose;
    let body = run.scene.scenario.vehicle.footprint(pose.position(), pose.direction());
    body.corners().iter().map(|corner| sign * corner.y - 1.75).fold(f64::MIN, f64::max)
}

#[test]
fn a_car_in_mid_lane_is_not_passed_unapproved_however_close_or_late() {
    for sign in [1.0, -1.0] {
        let street = || Scene::on(road(sign, Strip::Oncoming(3.5)).straight(300.0)).lasting(30.0);
        let close =
            [2.5, 3.5, 4.5].map(|gap| street().from(120.0 - 6.04 - gap, 0.0, 0.0).car(120.0, 0.0));
        let late = [45.0, 60.0].map(|sight| {
            let scene = street().from(8.0, 0.0, 13.9).car(150.0, 0.0);
            scene.last(|actor| actor.from = Some((142.0 - sight) / 13.9))
        });
        let lead = street().from(8.0, 0.0, 13.9).car(50.0, 0.2 * sign);
        let lead =
            lead.last(|actor| driven(actor, 13.9, |time, _| if time > 5.0 { -3.0 } else { 0.0 }));
        for (index, scene) in close.into_iter().chain(late).chain([lead]).enumerate() {
            let run = scene.run();
            assert!(widest(&run) < 0.3 && run.least_gap() > 0.9, "{index}: {}", widest(&run));
            assert!(run.end().state.is_standing(), "{index}");
        }
    }
}

#[test]
fn a_lane_change_that_a_car_from_behind_breaks_off_is_made_after_it() {
    let mut broken_off = 0;
    for (sign, from) in [(1.0, 2.5), (-1.0, 3.5), (1.0, 4.5)] {
        let scene = Scene::on(road(sign, Strip::Lane(3.5)).straight(200.0)).from(60.0, 0.0, 10.0);
        let scene = scene.to(190.0, 3.5 * sign).car(15.0, 3.5 * sign);
        let speeds_up = |time: f64, speed: f64| if time > from && speed < 20.0 { 2.5 } else { 0.0 };
        let run = scene.last(|actor| driven(actor, 10.0, speeds_up)).run();
        assert!(run.has_arrived && run.least_gap() > 0.6, "{from}: {}", run.least_gap());
        broken_off += usize::from(is_broken_off(&run));
    }
    assert!(broken_off > 0);
}

#[test]
fn a_lane_change_gets_by_a_lead_that_stops_for_good_as_it_begins() {
    for (sign, from) in [(1.0, 3.0), (-1.0, 4.0), (1.0, 5.0)] {
        let scene = Scene::on(road(sign, Strip::Lane(3.5)).straight(300.0)).from(8.0, 0.0, 10.0);
        let scene = scene.to(280.0, 3.5 * sign).car(42.0, 0.0);
        let run = scene
            .last(|actor| driven(actor, 10.0, |time, _| if time > from { -4.0 } else { 0.0 }))
            .run();
        assert!(run.has_arrived && run.least_gap() > 0.55, "{from}: {}", run.least_gap());
    }
}

#[test]
fn a_pull_over_waits_for_a_cyclist_on_the_shoulder_and_is_then_made() {
    let mut held_back = 0;
    for (sign, start) in [(1.0, 110.0), (-1.0, 120.0), (1.0, 130.0), (-1.0, 140.0)] {
        let scene =
            Scene::on(road(sign, Strip::Shoulder(2.6)).straight(320.0)).from(8.0, 0.0, 13.9);
        let scene = scene.to(250.0, 3.05 * sign).thing(
            ObjectClass::Bicycle,
            [1.8, 0.6],
            start,
            3.05 * sign,
        );
        let run = scene.last(|actor| driven(actor, 5.0, |_, _| 0.0)).run();
        assert!(run.has_arrived && run.least_gap() > 0.5, "{start}: {}", run.least_gap());
        let waits = |cycle: &laneplan_sim::Cycle| cycle.plan.lane_change.waiting_for.is_some();
        held_back += usize::from(is_broken_off(&run) || run.count(waits) > 0.0);
    }
    assert!(held_back > 0);
}

#[test]
fn having_joined_a_queue_it_follows_when_that_moves_off() {
    for sign in [1.0, -1.0] {
        // The vehicle's own lane ends at the light.
        let street = road(sign, Strip::Lane(3.5)).traffic_light().straight(150.0);
        let street = street.beside(Side::of(sign), &[]).straight(150.0);
        let mut scene = Scene::on(street).from(8.0, 3.5 * sign, 10.0).to(280.0, 0.0);
        scene = scene.light(&[(0.0, "red"), (30.0, "green")]);
        for (station, off) in [(146.0, 31.0), (139.0, 32.2), (132.0, 33.4)] {
            let sets_off =
                move |time: f64, speed: f64| if time > off && speed < 13.0 { 1.5 } else { 0.0 };
            scene = scene.car(station, 0.0).last(|actor| driven(actor, 0.0, sets_off));
        }
        let run = scene.run();
        let queueing = &run.cycles[300].state;
        assert!(
            queueing.is_standing() && (110.0..126.0).contains(&queueing.pose.x),
            "{queueing:?}"
        );
        assert!(run.has_arrived && run.cycles[300..].iter().all(|c| c.state.pose.y.abs() < 0.5));
    }
}

#[test]
fn a_new_goal_half_a_metre_into_a_move_causes_no_swerve_and_no_hard_braking() {
    for sign in [1.0, -1.0] {
        let pieces = |strip: Strip| (0..8).fold(road(sign, strip), |road, _| road.straight(45.0));
        let start = |strip: Strip| Scene::on(pieces(strip)).from(8.0, 0.0, 13.9);
        let cases = [
            ("a pass", start(Strip::Oncoming(3.5)).car(170.0, -0.9 * sign), [330.0, 0.0]),
            (
                "a pass, to the lane beside",
                start(Strip::Lane(3.5)).car(170.0, -0.9 * sign),
                [330.0, 3.5],
            ),
            ("a change", start(Strip::Lane(3.5)).to(340.0, 3.5 * sign), [320.0, 3.5]),
            (
                "a change, to the old lane",
                start(Strip::Lane(3.5)).to(340.0, 3.5 * sign),
                [320.0, 0.0],
            ),
            ("a pull-over", start(Strip::Shoulder(2.6)).to(200.0, 3.05 * sign), [340.0, 0.0]),
            (
                "a pull-over, further on",
                start(Strip::Shoulder(2.6)).to(200.0, 3.05 * sign),
                [340.0, 3.05],
            ),
        ];
        for (name, mut scene, [station, offset]) in cases {
            let time = scene
                .run()
                .cycles
                .iter()
                .find(|cycle| cycle.state.pose.y.abs() > 0.5)
                .unwrap()
                .time;
            scene.scenario.new_goals =
                vec![
                    NewGoal::new(time, scene.road.pose(station, sign * offset));
                    if sign > 0.0 { 1 } else { 2 }
                ];
            let run = scene.run();
            let cornering = run.most(|cycle| {
                (cycle.steering_angle.tan() / 2.79).abs() * cycle.state.speed.powi(2)
            });
            assert!(
                run.has_arrived && braking(&run) < 2.1 && cornering < 1.0,
                "{name}: {} {cornering}",
                braking(&run)
            );
            assert!(run.least_gap() > 0.95, "{name}: {}", run.least_gap());
        }
    }
}

#[test]
fn a_pass_that_is_given_up_does_not_end_standing_in_the_oncoming_lane() {
    let mut given_up = 0;
    for (sign, start, speed) in [(1.0, 60.0, 8.3), (-1.0, 100.0, 0.0)] {
        for appears in (0..8).map(|step| 1.5 + 0.7 * f64::from(step)) {
            let scene =
                Scene::on(road(sign, Strip::Oncoming(3.5)).speed_limit(8.3).straight(300.0));
            let scene = scene.from(start, 0.0, speed).car(120.0, -0.9 * sign);
            let scene = scene.mover(185.0 + 8.3 * appears, 3.5 * sign, -8.3, 25.0);
            let run = scene.last(|actor| actor.from = Some(appears)).run();
            let standing = run.most(|cycle| {
                if cycle.state.is_standing() { overhang(&run, sign, cycle) } else { -1.0 }
            });
            // Once a corner is over the line, the vehicle cannot stop or turn without taking more.
            let seen = (10.0 * appears) as usize;
            let is_early = overhang(&run, sign, &run.cycles[seen]) < 0.0;
            // A corner that is about to cross gains this much while the vehicle stops at 5 m/s², two cycles late.
            let over = overhang(&run, sign, &run.cycles[seen]);
            let per_cycle = over - overhang(&run, sign, &run.cycles[seen - 1]);
            let forced = over + per_cycle * (2.0 + run.cycles[seen].state.speed);
            let least = if is_early { 0.5 } else { 0.3 };
            assert!(run.has_arrived && run.least_gap() > least, "{start} {appears}");
            assert!(
                standing < if is_early { forced.max(0.1) } else { 0.1 },
                "{start} {appears}: {standing}"
            );
            let violation = run.cycles.iter().find_map(|cycle| cycle.plan.violations.first());
            assert_eq!(violation, None, "{start} {appears}");
            given_up +=
                usize::from(run.count(|cycle| cycle.plan.avoidance.state == State::Yielding) > 0.0);
        }
    }
    assert!(given_up >= 4, "{given_up}");
}

#[test]
fn a_pass_from_rest_leaves_room_for_a_car_that_comes_into_view_at_any_moment() {
    for (sign, appears) in (0..12).map(|step| ([1.0, -1.0][step % 2], 1.5 + 0.4 * step as f64)) {
        let scene = Scene::on(road(sign, Strip::Oncoming(3.5)).straight(400.0));
        let scene = scene.from(97.5, 0.0, 0.0).car(120.0, -0.85 * sign).to(200.0, 0.0);
        let scene = scene.mover(255.0 + 13.9 * appears, 3.5 * sign, -13.9, 25.0);
        let run = scene.last(|actor| actor.from = Some(appears)).run();
        assert!(run.has_arrived && run.least_gap() > 0.5, "{appears}: {}", run.least_gap());
    }
}

#[test]
fn a_pass_from_rest_is_short() {
    for sign in [1.0, -1.0] {
        let mut scene =
            Scene::on(road(sign, Strip::Oncoming(3.5)).straight(300.0)).car(120.0, -0.9 * sign);
        scene.scenario.approve_at = Some(30.0);
        let run = scene.set("avoidance.approval: manual").run();
        assert_eq!(run.cycles[295].plan.trajectory.stop.unwrap().reason, StopReason::AvoidanceWait);
        let crawling = run.count(|cycle| {
            cycle.time > 30.0 && cycle.plan.station < 200.0 && cycle.state.speed < 2.5
        });
        let outside = run.count(|cycle| overhang(&run, sign, cycle) > 0.0);
        assert!(run.has_arrived && crawling < 45.0 && outside < 115.0, "{crawling} {outside}");
    }
}

#[test]
fn the_optimisers_stay_close_to_what_was_evaluated_and_keep_the_margin() {
    let scenes = [Scene::parked(), Scene::parked().bus(), Scene::parked().from(100.0, 0.0, 0.0)];
    for scene in scenes {
        let run = scene.run();
        let deviation = run.most(|cycle| {
            let station = cycle.plan.station;
            (cycle.plan.avoidance.path.at(station).position
                - cycle.plan.mpt.path.at(station).position)
                .norm()
        });
        assert!(
            deviation < 0.4
                && run.least_gap() > 0.95
                && run.count(|cycle| !cycle.plan.violations.is_empty()) == 0.0,
            "{deviation}"
        );
    }
}
