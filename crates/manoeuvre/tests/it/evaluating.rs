//! What a rollout comes to.

use approx::assert_abs_diff_eq;
use laneplan_sim::Strip;
use manoeuvre::path_core::{Object, ObjectClass, ObjectId, Pose, Stop, StopReason, Vector};
use manoeuvre::{Candidate, Choice, Evaluation, evaluate};

use crate::Rig;

/// A pass by 3 m, for a vehicle at `station` on it at 8 m/s.
fn evaluated(rig: &Rig, station: f64, objects: &[Object], is_yielding: bool) -> Evaluation {
    let pass = rig.pass(3.0);
    let scene = rig.scene_on(&pass, station, 8.0, objects);
    evaluate(&Candidate::new(&scene, Choice::Continue, pass), is_yielding).unwrap()
}

#[test]
fn it_gives_the_true_gap_and_its_object() {
    for rig in Rig::two_way() {
        assert_eq!(evaluated(&rig, 10.0, &[rig.car(1, 118.0, -0.9, 0.0)], false).standing, None);
        let found = evaluated(&rig, 10.0, &[rig.car(7, 118.0, 0.7, 0.0)], false).standing.unwrap();
        assert_eq!((found.object, found.needs), (ObjectId(7), 0.6));
        assert_abs_diff_eq!(found.gap, 3.0 - 0.948 - 1.6, epsilon = 0.02);
    }
}

#[test]
fn a_concave_polygon_is_its_outline_and_not_its_box() {
    for rig in Rig::two_way() {
        // A wall beside the passing lane, which comes up to the kerb only well after the return.
        let corners =
            [[-60.0, 6.0], [95.0, 6.0], [95.0, 2.0], [96.0, 2.0], [96.0, 7.0], [-60.0, 7.0]];
        let polygon = corners.iter().map(|&[x, y]| Vector::new(x, rig.sign * y)).collect();
        let wall = Object::new(1, ObjectClass::Unknown, Pose::new(110.0, 0.0, 0.0), 1.0, 1.0)
            .with_polygon(polygon);
        let found = evaluated(&rig, 10.0, &[wall], false);
        assert_eq!((found.standing, found.standstill), (None, None));
    }
}

#[test]
fn the_rollout_stops_as_the_speed_planner_would() {
    for mut rig in Rig::two_way() {
        let blocked =
            evaluated(&rig, 90.0, &[rig.car(2, 130.0, 3.2, 0.0)], false).standstill.unwrap();
        assert_abs_diff_eq!(blocked.station, 130.0 - 2.25 - 5.0 - 3.79, epsilon = 0.2);
        assert!(blocked.blocked_by == Some(ObjectId(2)) && blocked.in_oncoming_lane > 2.0);
        rig.constraints.add_stop(Stop::new(104.0, StopReason::Requested)).unwrap();
        let asked = evaluated(&rig, 90.0, &[], false);
        assert!(asked.peak_deceleration > 2.2 && asked.standstill.unwrap().blocked_by.is_none());
    }
    for rig in Rig::both(Strip::Lane(3.5)) {
        let blocked = evaluated(&rig, 90.0, &[rig.car(2, 130.0, 3.2, 0.0)], false);
        assert_eq!(blocked.standstill.unwrap().in_oncoming_lane, 0.0);
    }
}

#[test]
fn it_is_checked_at_the_pace_of_a_lead_that_is_predicted_to_slow_down() {
    use manoeuvre::path_core::Prediction;
    for rig in Rig::two_way() {
        let slowing = [45.0, 69.0, 79.0, 85.0, 91.0].map(|x| Pose::new(x, rig.sign * 1.0, 0.0));
        let steady = rig.car(1, 45.0, 1.0, 8.0);
        let slows = steady.clone().with_prediction(Prediction::new(1.0, 3.0, slowing.into()));
        let threats = [steady, slows]
            .map(|lead| evaluated(&rig, 10.0, &[lead, rig.car(2, 395.0, 3.5, -7.0)], false).threat);
        assert_eq!(
            threats.map(|threat| threat.map(|found| found.object)),
            [None, Some(ObjectId(2))]
        );
    }
}

#[test]
fn the_safety_check_governs_until_the_move_has_begun_and_true_clearance_after() {
    for rig in Rig::two_way() {
        let oncoming = |station: f64| [rig.car(2, station, 3.5, -8.0)];
        let before = evaluated(&rig, 40.0, &oncoming(320.0), false).threat.unwrap();
        assert!(before.object == ObjectId(2) && before.gap < before.needs);
        assert_abs_diff_eq!(
            before.needs,
            2.0 * (12.0 + 2.8125 + 11.75_f64.powi(2) / 5.0),
            epsilon = 0.1
        );
        let after = evaluated(&rig, 80.0, &oncoming(280.0), false);
        assert_eq!((after.threat, after.moving), (None, None));
        assert_eq!(
            evaluated(&rig, 80.0, &oncoming(170.0), false).moving.map(|found| found.gap),
            Some(0.0)
        );
    }
}

#[test]
fn a_vehicle_that_yields_needs_wider_margins() {
    for rig in Rig::two_way() {
        let far = [rig.car(2, 399.0, 3.5, -7.0)];
        assert_eq!(
            [false, true]
                .map(|is_yielding| evaluated(&rig, 40.0, &far, is_yielding).threat.is_some()),
            [false, true]
        );
    }
}

#[test]
fn a_move_is_unsafe_even_if_its_rollout_would_give_way_before_it() {
    for rig in Rig::two_way() {
        let found = evaluated(&rig, 30.0, &[rig.car(2, 170.0, 3.5, -8.0)], false);
        assert!(found.standstill.is_some_and(|standstill| standstill.in_oncoming_lane == 0.0));
        assert_eq!(found.threat.map(|found| found.object), Some(ObjectId(2)));
    }
}

#[test]
fn a_follower_does_not_count_but_one_who_comes_up_beside_does() {
    for rig in Rig::both(Strip::Lane(3.5)) {
        let moving = |offset: f64, speed: f64| {
            evaluated(&rig, 115.0, &[rig.car(2, 100.0, offset, speed)], false).moving
        };
        assert!(moving(3.0, 11.0).is_none() && moving(0.0, 11.0).is_some());
        assert!(moving(3.0, 14.0).is_some(), "one who can no longer slow down in comfort counts");
    }
}
