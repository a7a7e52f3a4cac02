//! The safety check, yielding and approval.

use std::f64::consts::PI;

use avoidance::params::Approval;
use avoidance::path_core::{ObjectClass, ObjectId, Prediction, Side, StopReason, VehicleState};
use avoidance::{Input, State, Verdict};
use laneplan_sim::{Road, Strip};

use crate::{Rig, two_lanes};

fn state_with(station: f64, offset: f64, speed: f64) -> State {
    let mut rig = Rig::on(two_lanes().straight(900.0), |_| {});
    rig.update(0.0, 200.0, 8.0, &[rig.car(1, 280.0, -0.9), rig.mover(2, station, offset, speed)])
        .state
}

#[test]
fn it_yields_to_what_would_come_too_close() {
    assert_eq!(state_with(150.0, 3.5, 14.0), State::Yielding, "overtaking");
    assert_eq!(state_with(95.0, 3.5, 20.0), State::Prepared, "too far behind");
    assert_eq!(state_with(260.0, 3.5, 14.0), State::Prepared, "driving away");
    assert_eq!(state_with(700.0, 3.5, -30.0), State::Yielding, "oncoming, however far");
    assert_eq!(state_with(190.0, 3.5, -10.0), State::Prepared, "oncoming and past");
    assert_eq!(state_with(400.0, 7.0, -10.0), State::Prepared, "off the road");
}

#[test]
fn yielding_slows_down_waits_and_takes_wider_margins_to_end() {
    let mut rig = Rig::new();
    let mut fresh = Rig::new();
    let scene =
        |rig: &Rig, station: f64| [rig.car(1, 120.0, -0.9), rig.mover(2, station, 3.5, 8.33)];
    let output = rig.update(0.0, 10.0, 8.33, &scene(&rig, 20.0));
    assert_eq!(
        (output.objects[0].verdict, output.unsafe_object, output.waiting_for),
        (Verdict::Yielding, Some(ObjectId(2)), Some(ObjectId(1)))
    );
    assert!(
        output.lines.is_empty()
            && output.openings.is_empty()
            && !output.candidate.filtered.is_empty()
    );
    assert!(output.path.limits().iter().any(|limit| limit.speed == 2.78));
    approx::assert_abs_diff_eq!(
        output.path.stops()[0].station,
        117.45 - (10.0 + 1.0 + 3.79 + 1.0),
        epsilon = 1e-6
    );
    assert_eq!(
        [
            rig.update(0.1, 10.0, 8.33, &scene(&rig, 60.0)).state,
            fresh.update(0.1, 10.0, 8.33, &scene(&rig, 60.0)).state
        ],
        [State::Yielding, State::Prepared]
    );
}

#[test]
fn an_object_predicted_to_enter_counts_and_so_does_one_that_keeps_its_lane_round_a_bend() {
    let mut rig = Rig::new();
    let poses = [(0.0, 30.0), (0.0, 10.0), (-10.0, 3.5), (-20.0, 3.5)]
        .map(|(x, y)| rig.road.pose(160.0 + x, y));
    let turning =
        rig.mover(2, 160.0, 30.0, 5.0).with_prediction(Prediction::new(1.0, 3.0, poses.into()));
    assert_eq!(
        rig.update(0.0, 10.0, 8.0, &[rig.car(1, 120.0, -0.9), turning]).state,
        State::Yielding
    );

    let bend = Road::new(3.5)
        .beside(Side::Left, &[Strip::Oncoming(3.5)])
        .straight(200.0)
        .bend(40.0, PI)
        .straight(100.0);
    assert_eq!(
        Rig::on(bend, |_| {})
            .first(|rig| vec![rig.car(1, 120.0, -0.9), rig.mover(2, 330.0, 3.5, -14.0)])
            .state,
        State::Yielding
    );
}

#[test]
fn a_manoeuvre_stays_behind_a_slow_car_in_its_own_lane() {
    let output =
        Rig::new().first(|rig| vec![rig.car(1, 120.0, -0.9), rig.mover(2, 100.0, 0.2, 2.0)]);
    assert_eq!(output.leads.len(), 1);
}

#[test]
fn manual_approval_shows_the_candidate_and_waits() {
    let mut rig = Rig::on(two_lanes().straight(300.0), |params| params.approval = Approval::Manual);
    let car = [rig.car(1, 120.0, -0.9)];
    let state = VehicleState::new(rig.road.pose(10.0, 0.0), 8.0);
    let [waiting, approved, later] = [false, true, false].map(|approved| {
        rig.stage
            .plan(&Input::new(0.0, state, 10.0).with_objects(&car).with_approval(approved))
            .unwrap()
    });
    assert_eq!(
        (waiting.state, waiting.objects[0].verdict, waiting.path.stops()[0].reason),
        (State::AwaitingApproval, Verdict::AwaitingApproval, StopReason::AvoidanceWait)
    );
    assert_eq!(
        (waiting.lines.len(), &waiting.candidate.filtered, &later.lines),
        (0, &approved.lines, &approved.lines)
    );
}

#[test]
fn a_hedge_that_leaves_the_hard_margin_is_no_reason_to_slow_down_for_oncoming_traffic() {
    let is_slowed = |off_road: f64| {
        let road = Road::new(3.5).beside(Side::Left, &[Strip::Oncoming(3.5)]).straight(400.0);
        let mut rig = Rig::on(road, |_| {});
        let mut hedge = rig.thing(1, ObjectClass::Unknown, 120.0, -2.25 - off_road);
        hedge.length = 30.0;
        hedge.width = 1.0;
        let output = rig.update(0.0, 10.0, 8.33, &[hedge, rig.mover(2, 230.0, 3.5, -8.0)]);
        output.path.limits().iter().any(|limit| limit.speed < 3.0)
    };
    assert_eq!([0.55, -0.9].map(is_slowed), [false, true]);
}
