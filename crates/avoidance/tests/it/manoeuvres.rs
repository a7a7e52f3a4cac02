//! The size and timing of shifts, and the final check.

use approx::assert_abs_diff_eq;
use avoidance::path_core::{ObjectClass, Side, StopReason};
use avoidance::shift_line::shift_distance;
use avoidance::{State, TurnSignal, Verdict};
use laneplan_sim::{Road, Strip};

use crate::{Rig, levels, two_lanes};

#[test]
fn worked_shift_lengths() {
    // The envelope's inner edge is 0.5 m from the path, so the road beyond it is 2.25 m and the strip.
    for side in Side::BOTH {
        let plan = |room: f64| {
            Rig::on(
                Road::new(3.5).beside(side.opposite(), &[Strip::Lane(room - 2.25)]).straight(300.0),
                |_| {},
            )
            .first(|rig| vec![rig.car(1, 120.0, side.sign() * 1.7)])
        };
        assert_abs_diff_eq!(plan(4.9).candidate.raw[0].to(), -side.sign() * 2.15, epsilon = 1e-3);
        assert_eq!(levels(&plan(4.9)), [-side.sign() * 2.2, 0.0]);
        assert_eq!(levels(&plan(3.5)), [-side.sign() * (2.25 - 0.5), 0.0]);
        assert_eq!(
            (plan(2.3).objects[0].verdict, plan(2.3).state),
            (Verdict::NoRoom, State::Blocked)
        );
    }
}

#[test]
fn the_shift_ends_at_the_bumper_and_the_return_starts_at_the_tail() {
    let output = Rig::new().first(|rig| vec![rig.car(1, 120.0, -0.9)]);
    let out = output.lines[0];
    let back = output.lines[1];
    let length = shift_distance(3.0, 0.2, 30.0 / 3.6).unwrap();
    assert_abs_diff_eq!(
        [out.end(), back.start(), out.length(), back.length()][..],
        [117.45 - 3.79, 122.55 + 1.1, length, length],
        epsilon = 1e-3
    );
    assert_eq!(
        (output.candidate.raw.len(), output.candidate.merged.len(), &output.candidate.filtered),
        (2, 2, &output.lines)
    );
    assert!(
        output.path.limits().iter().all(|limit| limit.speed > 8.3)
            && output
                .openings
                .iter()
                .all(|opening| opening.side == Side::Left && opening.reach < 5.0)
    );
}

#[test]
fn less_distance_first_sharpens_then_slows_then_hurries_then_refuses() {
    let plan = |station: f64, speed: f64| {
        let mut rig = Rig::new();
        let output = rig.update(0.0, station, speed, &[rig.car(1, 120.0, -0.9)]);
        let limit = output
            .path
            .limits()
            .iter()
            .filter(|limit| limit.stations.contains(&112.0))
            .fold(f64::MAX, |least, limit| limit.speed.min(least));
        (output.lines.first().map(|line| line.start() - station), (limit * 10.0).round() / 10.0)
    };
    assert_eq!(plan(50.0, 8.0), (Some(16.0), 8.3));
    assert_eq!(plan(70.0, 5.0), (Some(10.0), 5.6));
    assert_eq!(plan(102.0, 0.0), (Some(1.0), 1.4));
    assert!(
        [plan(103.0, 0.0), plan(107.0, 0.0), plan(80.0, 8.3)].iter().all(|plan| plan.0.is_some())
    );
    assert_eq!(plan(112.0, 0.0).0, Some(0.0), "at full lock");
    assert_eq!([plan(113.0, 0.0).0, plan(109.0, 5.0).0], [None; 2]);
}

#[test]
fn a_row_is_one_shift_even_beyond_the_detection_range_and_a_slalom_crosses_over() {
    assert_eq!(
        levels(&Rig::new().first(|rig| {
            (0..3).map(|i| rig.car(i, 110.0 + 20.0 * i as f64, -0.9 - 0.2 * i as f64)).collect()
        })),
        [3.0, 0.0]
    );
    let long =
        Rig::new().first(|rig| (0..20).map(|i| rig.car(i, 100.0 + 8.0 * i as f64, -0.9)).collect());
    assert_eq!((levels(&long), long.objects[19].verdict), (vec![3.0, 0.0], Verdict::TooFar));
    assert_eq!(
        levels(
            &Rig::on(Road::new(7.5).straight(300.0), |_| {})
                .first(|rig| vec![rig.car(1, 90.0, 2.0), rig.car(2, 140.0, -2.0)])
        ),
        [-2.0, 2.0, 0.0]
    );
}

#[test]
fn room_is_checked_over_the_whole_manoeuvre() {
    let ending = |at: f64| {
        Rig::on(two_lanes().straight(at).beside(Side::Left, &[]).straight(200.0), |_| {})
            .first(|rig| vec![rig.car(1, 120.0, -0.9)])
    };
    assert!((130.0..165.0).contains(&ending(150.0).lines[1].end()));
    assert_eq!(
        [ending(129.0).objects[0].verdict, ending(120.0).objects[0].verdict],
        [Verdict::DoesNotFit, Verdict::NoRoom]
    );
    let beside = |station: f64| {
        Rig::new().first(|rig| vec![rig.car(1, 120.0, -0.9), rig.car(2, station, 3.5)])
    };
    assert_eq!(
        (beside(120.0).state, beside(120.0).path.stops()[0].reason),
        (State::Blocked, StopReason::AvoidanceWait)
    );
    assert!(beside(90.0).lines[0].start() > 70.0 && beside(145.0).lines[1].end() < 165.0);
}

#[test]
fn a_queueing_car_is_not_passed_on_account_of_a_parked_one() {
    for station in [112.0, 128.0] {
        assert_eq!(
            levels(
                &Rig::new().first(|rig| vec![rig.car(1, 120.0, -0.9), rig.car(2, station, 0.0)])
            ),
            [0.0; 0],
            "{station}"
        );
    }
}

#[test]
fn a_target_found_mid_manoeuvre_extends_it_without_moving_what_is_under_way() {
    let mut rig = Rig::new();
    let first = rig.car(1, 120.0, -0.9);
    let second = rig.thing(2, ObjectClass::Unknown, 160.0, -0.2);
    let before = rig.update(0.0, 10.0, 8.0, std::slice::from_ref(&first));
    // By now the return is less than the prepare time away.
    let both = [first, second];
    rig.update(11.8, 110.4, 8.0, &both);
    let after = rig.update(12.0, 112.0, 8.0, &both);
    assert_eq!(
        (after.state, after.lines[0], after.objects[1].verdict),
        (State::Shifting, before.lines[0], Verdict::Avoiding)
    );
    assert!((114..160).all(|station| after.path.at(station.into()).position.y >= 3.0 - 1e-9));
}

#[test]
fn a_manoeuvre_is_cancelled_only_before_it_has_begun() {
    for (station, state) in [(60.0, State::Following), (80.0, State::Shifting)] {
        let mut rig = Rig::new();
        rig.update(0.0, 10.0, 8.0, &[rig.car(1, 120.0, -0.9)]);
        rig.update(6.0, 40.0, 8.0, &[]);
        assert_eq!(rig.update(8.0, station, 8.0, &[]).state, state);
    }
}

#[test]
fn the_signal_shows_only_shifts_across_the_line_and_does_not_flicker() {
    let mut rig = Rig::new();
    let car = [rig.car(1, 120.0, -0.9)];
    let cycles = [
        (10.0, 8.0),
        (45.0, 1.0),
        (46.0, 8.0),
        (46.5, 0.0),
        (113.0, 8.0),
        (114.0, 8.0),
        (175.0, 8.0),
        (190.0, 8.0),
    ];
    let signals =
        cycles.map(|(station, speed)| rig.update(station, station, speed, &car).turn_signal);
    use TurnSignal::{Left, None, Right};
    assert_eq!(signals, [None, Left, Left, Left, Left, Right, Right, None]);
    let mut wide = Rig::on(Road::new(7.5).straight(300.0), |_| {});
    let output = wide.update(0.0, 40.0, 8.0, &[wide.car(1, 100.0, 2.0)]);
    assert_eq!(
        (output.state, output.turn_signal, output.openings.len()),
        (State::Prepared, None, 0)
    );
}

#[test]
fn a_thing_in_mid_lane_that_turns_out_to_be_a_car_is_not_passed_unapproved() {
    let mut rig = Rig::new();
    let mut thing = rig.car(1, 120.0, -0.1);
    let car = rig.car(1, 120.0, -0.1);
    thing.class = ObjectClass::Unknown;
    assert_eq!(rig.update(0.0, 10.0, 8.0, &[thing]).state, State::Prepared);
    let states =
        [0.1, 0.2, 0.3].map(|time| rig.update(time, 11.0, 8.0, std::slice::from_ref(&car)).state);
    assert_eq!(states[2], State::AwaitingApproval);
}

#[test]
fn a_begun_pass_of_a_car_that_has_gone_is_cancelled_only_at_a_standstill() {
    let widest = |speed: f64| {
        let mut rig = Rig::new();
        let car = [rig.car(1, 100.0, -0.9)];
        rig.update(0.0, 10.0, 8.0, &car);
        let outputs = (1..40).map(|cycle| rig.update(0.1 * f64::from(cycle), 55.0, speed, &[]));
        outputs.last().unwrap().path.at(100.0).position.y
    };
    assert!(widest(0.0) < 1.0, "{}", widest(0.0));
    assert!(widest(3.0) > 2.9, "{}", widest(3.0));
}
