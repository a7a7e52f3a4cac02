//! Which candidate wins, and what is said of the others.

use std::cell::Cell;

use manoeuvre::params::Approval;
use manoeuvre::path_core::{Object, ObjectId, Stop, StopReason};
use manoeuvre::{
    Candidate, Choice, Commitment, Consent, Kind, Obstacle, Rejection, Scene, Selector, Tier, Trial,
};

use crate::Rig;

/// Starts `pass` if that is admissible, and otherwise follows the lane.
fn start(scene: &Scene<'_>, pass: Commitment, is_approved: bool) -> (Commitment, Vec<Trial>) {
    let lane = Commitment::default();
    let candidates = [(Choice::Start, pass), (Choice::Continue, lane.clone())];
    let candidates = candidates.map(|(choice, way)| Ok(Candidate::new(scene, choice, way)));
    let mut selector = Selector::default();
    let chosen =
        selector.select(&lane, Consent::Routine.with_flag(is_approved), candidates).unwrap();
    (chosen.commitment, selector.trials().to_vec())
}

/// Goes on with `current`, or takes one of its recoveries.
fn review(scene: &Scene<'_>, current: &Commitment) -> (Choice, Commitment, Vec<Trial>) {
    let ways = [(Choice::Continue, current.clone())].into_iter().chain(current.recoveries(scene));
    let mut selector = Selector::default();
    let chosen = selector
        .select(
            current,
            Consent::Routine,
            ways.map(|(choice, way)| Ok(Candidate::new(scene, choice, way))),
        )
        .unwrap();
    (chosen.choice, chosen.commitment, selector.trials().to_vec())
}

fn targets(rig: &Rig, objects: &[Object]) -> Vec<Obstacle> {
    objects
        .iter()
        .filter(|object| object.is_stationary())
        .map(|object| rig.target(object))
        .collect()
}

#[test]
fn the_first_admissible_one_wins_and_no_later_one_is_made() {
    for rig in Rig::two_way() {
        let scene = rig.scene([10.0, 0.0, 0.0], 8.0, &[]);
        let made = Cell::new(0);
        let candidates = [3.0, 2.0].into_iter().map(|offset| {
            made.set(made.get() + 1);
            Ok(Candidate::new(&scene, Choice::Start, rig.pass(offset)))
        });
        let chosen = Selector::default()
            .select(&Commitment::default(), Consent::Routine, candidates)
            .unwrap();
        assert_eq!((chosen.commitment, made.get()), (rig.pass(3.0), 1));
    }
}

#[test]
fn each_that_loses_keeps_its_reason_with_the_object_and_the_figures() {
    for rig in Rig::two_way() {
        let objects = [rig.car(7, 118.0, 0.9, 0.0)];
        let (chosen, trials) =
            start(&rig.scene([10.0, 0.0, 0.0], 8.0, &objects), rig.pass(3.0), false);
        let rejection = trials[0].rejection.unwrap();
        assert_eq!(
            (rejection.object(), rejection.to_string()[..22].to_owned()),
            (Some(ObjectId(7)), "gap 0.25 m, needs 0.28".to_owned())
        );
        assert!(chosen.lines().is_empty() && !trials[0].is_chosen && trials[1].is_chosen);
    }
}

#[test]
fn no_move_starts_that_would_stand_in_an_oncoming_lane_or_a_junction() {
    for mut rig in Rig::two_way() {
        rig.constraints.add_stop(Stop::new(118.0, StopReason::Requested)).unwrap();
        let rejection = |rig: &Rig, offset: f64| {
            start(&rig.scene([10.0, 0.0, 0.0], 8.0, &[]), rig.pass(offset), false).1[0].rejection
        };
        assert!(
            matches!(rejection(&rig, 3.0), Some(Rejection::StandsInOncomingLane { depth, .. }) if depth > 2.0)
        );
        assert_eq!(rejection(&rig, 0.5), None);
        rig.constraints.add_keep_clear(110.0..130.0).unwrap();
        assert_eq!(rejection(&rig, 0.5), Some(Rejection::BlocksJunction));
    }
}

#[test]
fn what_needs_an_approval_starts_only_with_one_which_then_lasts() {
    for (mut rig, is_manual) in Rig::two_way().into_iter().zip([false, true]) {
        let objects = [rig.car(1, 118.0, 0.0, 0.0)];
        let mut obstacles = targets(&rig, &objects);
        if is_manual {
            rig.rules.approval = Approval::Manual;
        } else {
            obstacles[0].kind = Kind::Ambiguous;
        }
        let scene = rig.scene([10.0, 0.0, 0.0], 8.0, &objects).with_obstacles(&obstacles);
        assert!(matches!(
            start(&scene, rig.pass(3.0), false).1[0].rejection,
            Some(Rejection::NotApproved { object: Some(ObjectId(1)), .. })
        ));
        let (approved, _) = start(&scene, rig.pass(3.0), true);
        assert_eq!(review(&scene, &approved).2[0].rejection, None);
    }
}

#[test]
fn an_unapproved_evasion_is_only_for_a_collision_that_no_braking_prevents() {
    for rig in Rig::two_way() {
        let choice = |station: f64| {
            let objects = [rig.car(1, 118.0, -0.7, 0.0)];
            let mut obstacles = targets(&rig, &objects);
            obstacles[0].kind = Kind::Ambiguous;
            let scene = rig.scene([station, 0.0, 0.0], 22.0, &objects).with_obstacles(&obstacles);
            review(&scene, &Commitment::default()).0
        };
        assert_eq!([55.0, 66.0].map(choice), [Choice::Continue, Choice::Evade]);
    }
}

#[test]
fn a_pass_under_way_goes_on_aborts_or_moves_over_as_the_oncoming_car_leaves_room() {
    for rig in Rig::two_way() {
        let decide = |station: f64, other: f64| {
            let objects = [rig.car(1, 118.0, -0.9, 0.0), rig.car(2, other, 3.5, -8.0)];
            let obstacles = targets(&rig, &objects);
            let pass = rig.pass(3.0);
            let (choice, way, _) = review(
                &rig.scene_on(&pass, station, 8.0, &objects).with_obstacles(&obstacles),
                &pass,
            );
            (choice, rig.sign * way.at(118.0).offset)
        };
        assert_eq!(decide(66.0, 320.0), (Choice::Continue, 3.0));
        assert_eq!(decide(66.0, 170.0), (Choice::Abort, 0.0));
        let (choice, offset) = decide(100.0, 150.0);
        assert!(choice == Choice::Evade && (1.2..1.7).contains(&offset), "{choice:?} {offset}");
    }
}

#[test]
fn with_none_admissible_it_switches_only_for_a_gain_and_with_no_way_out_it_brakes_fully() {
    for rig in Rig::two_way() {
        let choose = |other: f64, objects: &[Object]| {
            let current = rig.pass(3.0);
            let scene = rig.scene_on(&current, 95.0, 8.0, objects);
            let ways = [(Choice::Continue, current.clone()), (Choice::Abort, rig.pass(other))];
            let candidates = ways.map(|(choice, way)| Ok(Candidate::new(&scene, choice, way)));
            Selector::default().select(&current, Consent::Routine, candidates).unwrap().commitment
        };
        let beside = [rig.car(2, 140.0, 5.3, -8.0)];
        assert_eq!(
            [2.95, 2.7].map(|other| rig.sign * choose(other, &beside).at(118.0).offset),
            [3.0, 2.7]
        );
        let stop = choose(2.7, &[rig.car(2, 105.0, 2.7, 0.0)]).stops()[0];
        assert!(stop.overrun == 0.0 && stop.station < 95.0 + 6.7);
    }
}

#[test]
fn it_brakes_hard_to_stand_less_far_out_only_if_going_on_fails_the_safety_check() {
    for mut rig in Rig::two_way() {
        rig.constraints.add_stop(Stop::new(118.0, StopReason::Requested)).unwrap();
        let choice = |other: f64| {
            let objects = [rig.car(2, other, 3.5, -8.0)];
            let pass = rig.pass(3.0);
            let scene = rig.scene_on(&pass, 66.0, 8.0, &objects);
            let halt = pass.stopping_at(Stop::new(75.0, StopReason::Obstacle));
            // These stand 2.2 m and 0.4 m into the oncoming lane.
            let candidates = [
                Candidate::new(&scene, Choice::Continue, pass.clone()).checked_from(66.0),
                Candidate::new(&scene, Choice::Wait, halt),
            ];
            Selector::default().select(&pass, Consent::Routine, candidates.map(Ok)).unwrap().choice
        };
        assert_eq!([390.0, 320.0].map(choice), [Choice::Continue, Choice::Wait]);
    }
}

#[test]
fn it_pauses_only_where_it_is_in_nobodys_way() {
    for rig in Rig::two_way() {
        let pass = rig.pass(3.0);
        let pauses = |station: f64| pass.paused(&rig.scene_on(&pass, station, 1.0, &[])).is_some();
        assert_eq!([55.0, 68.0, 85.0, 180.0].map(pauses), [true, true, false, false]);
    }
}

#[test]
fn a_vehicle_that_stands_askew_gets_fresh_lines_from_its_pose() {
    for rig in Rig::two_way() {
        let scene = rig.scene([100.0, 1.8, 0.25], 0.0, &[]);
        let ways = Commitment::default().aborts(&scene.at_tier(Tier::Tight));
        assert!(
            !ways.is_empty()
                && ways.iter().all(|way| way.last_offset() == 0.0 && way.stops().is_empty())
        );
    }
}
