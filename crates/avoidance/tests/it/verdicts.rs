//! Which objects are targets, and how they are remembered.

use std::f64::consts::PI;

use avoidance::path_core::{ObjectClass, Side, Vector};
use avoidance::{State, Verdict};
use laneplan_sim::Strip;

use crate::{Rig, levels, two_lanes};

#[test]
fn every_rule_has_its_verdict() {
    let road =
        two_lanes().traffic_light().straight(100.0).straight(100.0).crosswalk().straight(200.0);
    let judge = |from: f64, class: ObjectClass, station: f64, offset: f64, speed: f64| {
        let mut rig =
            Rig::on(road.clone(), |params| params.target_object.bicycle.is_target = false);
        let object = rig.thing(1, class, station, offset).with_velocity(Vector::x() * speed);
        rig.update(0.0, from, 5.0, &[object]).objects[0].verdict
    };
    let car =
        |from: f64, station: f64, offset: f64| judge(from, ObjectClass::Car, station, offset, 0.0);
    assert_eq!(car(10.0, 60.0, -3.7), Verdict::OutsideDetectionArea);
    assert_eq!(judge(10.0, ObjectClass::Bicycle, 60.0, -1.4, 0.0), Verdict::NotTargetClass);
    assert_eq!(judge(10.0, ObjectClass::Car, 60.0, -0.9, 1.1), Verdict::Moving);
    assert_eq!(car(66.0, 60.0, -0.9), Verdict::Behind);
    assert_eq!(car(90.0, 250.0, -0.9), Verdict::TooFar);
    assert_eq!(car(300.0, 371.0, -0.9), Verdict::NearGoal);
    assert_eq!(car(10.0, 60.0, -3.5), Verdict::BelowExecutionThreshold);
    assert_eq!(car(10.0, 75.0, -0.9), Verdict::NearTrafficLight);
    assert_eq!([car(110.0, 175.0, -0.9), car(110.0, 230.0, -0.9)], [Verdict::NearCrosswalk; 2]);
    assert_eq!(judge(110.0, ObjectClass::Pedestrian, 175.0, -1.4, 0.0), Verdict::Avoiding);
    assert_eq!(car(10.0, 60.0, -0.4), Verdict::OnCentreline);
    assert_eq!([car(10.0, 60.0, -0.505), car(10.0, 60.0, 0.9)], [Verdict::NotParked; 2]);
    assert_eq!(car(10.0, 60.0, -0.7), Verdict::Avoiding);
    assert_eq!(
        judge(10.0, ObjectClass::Unknown, 60.0, 0.1, 0.0),
        Verdict::Avoiding,
        "on the side that has room"
    );
    assert_eq!(
        Rig::on(laneplan_sim::Road::new(9.0).straight(200.0), |_| {})
            .first(|rig| vec![rig.car(1, 90.0, 3.9)])
            .objects[0]
            .verdict,
        Verdict::NoShiftNeeded
    );
    assert_eq!(
        Rig::on(road.clone(), |params| params.enabled = false)
            .first(|rig| vec![rig.car(1, 60.0, -0.9)])
            .objects[0]
            .verdict,
        Verdict::Disabled
    );
}

#[test]
fn a_shoulder_moves_the_kerb() {
    let verdict = |width: f64, offset: f64| {
        Rig::on(two_lanes().beside(Side::Right, &[Strip::Shoulder(width)]).straight(300.0), |_| {})
            .first(|rig| vec![rig.car(1, 90.0, offset)])
            .objects[0]
            .verdict
    };
    assert_eq!(
        [verdict(0.4, -0.9), verdict(2.0, -0.9), verdict(2.0, -1.9)],
        [Verdict::Avoiding, Verdict::NotParked, Verdict::Avoiding]
    );
}

#[test]
fn moving_and_standing_each_take_a_second_to_count() {
    let mut rig = Rig::new();
    let speeds =
        [(0.0, 0.0), (0.1, 2.0), (1.0, 2.0), (1.1, 2.0), (1.2, 0.0), (2.1, 0.0), (2.2, 0.0)];
    let moving = speeds.map(|(time, speed)| {
        rig.update(time, 10.0, 5.0, &[rig.mover(1, 120.0, -0.9, speed)]).objects[0].verdict
            == Verdict::Moving
    });
    assert_eq!(moving, [false, false, false, true, true, true, false]);
}

#[test]
fn a_lost_target_is_held_and_known_again_under_a_new_id() {
    let mut rig = Rig::new();
    rig.update(-2.0, 10.0, 5.0, &[rig.car(1, 120.0, -0.9)]);
    let first = rig.update(0.0, 10.0, 5.0, &[rig.car(1, 120.0, -0.9)]);
    let held = rig.update(2.0, 10.0, 5.0, &[]);
    assert_eq!((&held.objects, &held.lines, held.held.len()), (&first.objects, &first.lines, 1));
    let renamed = rig.update(2.0, 10.0, 5.0, &[rig.car(2, 120.2, -0.9)]);
    assert_eq!(
        (renamed.objects.len(), &renamed.objects[0].envelope),
        (1, &first.objects[0].envelope)
    );
    rig.update(4.1, 10.0, 5.0, &[]);
    let gone = rig.update(5.7, 10.0, 5.0, &[]);
    assert_eq!((gone.objects.len(), gone.lines.len(), gone.state), (0, 0, State::Following));
}

#[test]
fn an_envelope_holds_still_follows_a_move_and_shrinks_back() {
    let mut rig = Rig::new();
    let mut inner = |time: f64, offset: f64, width: f64| {
        let mut car = rig.car(1, 120.0, offset);
        car.width = width;
        (rig.update(time, 10.0, 5.0, &[car]).objects[0].envelope.as_ref().unwrap().offsets.left
            * 100.0)
            .round()
    };
    assert_eq!([inner(0.0, -0.9, 1.8), inner(0.1, -0.7, 1.8), inner(0.2, -1.1, 1.8)], [30.0; 3]);
    assert_eq!(
        [
            inner(0.3, -0.9, 3.6),
            inner(0.4, -0.9, 1.8),
            inner(1.4, -0.9, 1.8),
            inner(1.5, -0.55, 1.8)
        ],
        [120.0, 120.0, 30.0, 30.0]
    );
    // The tracker believes a move once it lasts.
    assert!((2..8).map(|time| inner(time.into(), -0.55, 1.8)).last() >= Some(50.0));
}

#[test]
fn an_object_beside_both_legs_of_a_hairpin_is_passed_twice() {
    let road = laneplan_sim::Road::new(3.5)
        .beside(Side::Right, &[Strip::Lane(3.5)])
        .straight(110.0)
        .bend(2.6, PI)
        .straight(120.0);
    let mut rig = Rig::on(road, |_| {});
    let mut wall = rig.thing(1, ObjectClass::Unknown, 60.0, 2.6);
    wall.width = 3.0;
    let output = rig.update(0.0, 25.0, 2.0, &[wall]);
    assert_eq!(
        (levels(&output).iter().filter(|&&level| level == -2.0).count(), output.objects.len()),
        (2, 1)
    );
}
