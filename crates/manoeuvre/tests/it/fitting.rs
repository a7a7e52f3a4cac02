//! Laying lines out, and what a commitment then says of itself.

use approx::assert_abs_diff_eq;
use laneplan_sim::Strip;
use manoeuvre::path_core::{Path, Point, Side};
use manoeuvre::{Commitment, Fit, Intent, Passage, Role, Tier};
use proptest::prelude::*;

use crate::Rig;

#[test]
fn each_tier_allows_more_than_the_one_before() {
    for rig in Rig::two_way() {
        let fits = |tier: Tier, speed: f64, room: f64| {
            let scene = rig.scene([10.0, 0.0, 0.0], speed, &[]).at_tier(tier);
            let fit = Fit::new(&scene, Intent::Pass, scene.earliest_start()..10.0 + room);
            fit.shift(&Commitment::default(), 2.0 * rig.sign).is_some()
        };
        let tiers = [Tier::Nominal, Tier::Tight, Tier::Urgent];
        assert_eq!(tiers.map(|tier| fits(tier, 0.0, 11.5)), [true; 3]);
        assert_eq!(tiers.map(|tier| fits(tier, 0.0, 9.0)), [false, true, true]);
        assert_eq!(tiers.map(|tier| fits(tier, 0.0, 8.0)), [false; 3]);
        let target = rig.target(&rig.car(1, 120.0, -0.9, 0.0));
        let gaps = [Tier::Nominal, Tier::Tight, Tier::Urgent, Tier::Emergency]
            .map(|tier| target.required_gap(tier) + 0.3);
        assert_abs_diff_eq!(gaps[..], [1.0, 0.6, 0.6, 0.3], epsilon = 1e-9);
        let scene = rig.scene([10.0, 0.0, 0.0], 8.0, &[]);
        assert_eq!(
            [Tier::Tight, Tier::Urgent].map(|tier| scene.at_tier(tier).earliest_start()),
            [26.0, 15.5]
        );
    }
}

#[test]
fn a_line_stays_on_the_road_and_passes_only_what_it_is_told_to() {
    for rig in Rig::two_way() {
        let obstacles = [rig.target(&rig.car(1, 120.0, -0.9, 0.0))];
        let scene = rig.scene([10.0, 0.0, 0.0], 8.0, &[]).with_obstacles(&obstacles);
        let fit = Fit::new(&scene, Intent::Pass, 30.0..113.0);
        let reaches = |offset: f64| fit.shift(&Commitment::default(), offset * rig.sign).is_some();
        assert_eq!([4.0, 4.3, -0.5, -0.8].map(reaches), [true, false, true, false]);
        let whole = Fit::new(&scene, Intent::Pass, 50.0..187.0);
        assert!(!whole.keeps_clear(&rig.pass(3.0)));
        assert_eq!(
            [3.0, 1.8]
                .map(|offset| whole.clone().passing(&|_| true).keeps_clear(&rig.pass(offset))),
            [true, false]
        );
    }
}

#[test]
fn an_evasion_may_use_a_shoulder_but_not_a_closed_lanelet() {
    for (strip, is_allowed) in [(Strip::Shoulder(3.5), true), (Strip::Closed(3.5), false)] {
        for rig in Rig::both(strip) {
            let scene = rig.scene([10.0, 0.3, 0.0], 8.0, &[]);
            let now = Commitment::holding(0.3 * rig.sign).unwrap();
            let evasion = Fit::new(&scene, Intent::Evade, 30.0..150.0).shift(&now, 2.0 * rig.sign);
            assert_eq!(evasion.is_some(), is_allowed, "{strip:?}");
        }
    }
}

#[test]
fn a_quick_return_is_shorter_and_keeps_the_limits() {
    for rig in Rig::two_way() {
        let scene = rig.scene([10.0, 3.0, 0.0], 8.0, &[]);
        let fit = Fit::new(&scene, Intent::Pass, 30.0..300.0);
        let [calm, quick] = [fit.clone(), fit.quickly()].map(|fit| {
            fit.shift(&Commitment::holding(3.0 * rig.sign).unwrap(), 0.0).unwrap().lines()[0]
        });
        assert!(quick.length() < 0.75 * calm.length() && quick.max_speed(1.0, 0.5).unwrap() > 7.99);
    }
}

#[test]
fn one_predicate_says_how_a_path_gets_by() {
    for rig in Rig::two_way() {
        let passage = |commitment: Commitment, offset: f64, station: f64| {
            let target = rig.target(&rig.car(1, 118.0, offset, 0.0));
            commitment.passage(&rig.scene_on(&commitment, station, 8.0, &[]), &target)
        };
        assert_eq!(passage(Commitment::default(), -0.9, 10.0), Passage::Blocked);
        assert_eq!(passage(Commitment::default(), -2.8, 10.0), Passage::Incidental);
        assert_eq!(passage(Commitment::default(), -0.9, 130.0), Passage::Clear);
        let shifted = [1.2, 1.7, 2.0].map(|offset| passage(rig.pass(offset), -0.9, 10.0));
        assert_eq!(shifted, [Passage::Blocked, Passage::Squeezed(Tier::Nominal), Passage::Clear]);
    }
}

#[test]
fn a_move_is_under_way_from_the_threshold_to_its_end() {
    for rig in Rig::two_way() {
        let pass = rig.pass(3.0);
        let is_under_way =
            |station: f64| pass.under_way(&rig.scene_on(&pass, station, 8.0, &[])).is_some();
        assert_eq!(
            [40.0, 55.0, 70.0, 185.0, 190.0].map(is_under_way),
            [false, false, true, true, false]
        );
        let run = pass.moves(10.0).next().unwrap();
        assert_eq!((run.intent, run.tier, run.lines), (Intent::Pass, Tier::Nominal, 0..2));
        assert!(
            pass.back_in_lane(60.0).is_none()
                && (160.0..170.0).contains(&pass.back_in_lane(100.0).unwrap())
        );
    }
}

#[test]
fn the_optimisers_get_less_room_than_the_margins_on_both_sides() {
    for rig in Rig::two_way() {
        let mut obstacles = [rig.target(&rig.car(1, 118.0, -0.9, 0.0))];
        let scene = rig.scene([10.0, 0.0, 0.0], 8.0, &[]);
        let mut pass = rig.pass(3.0);
        pass.commit(&scene, &Commitment::default());
        let beside = pass.openings().iter().filter(|opening| opening.stations.contains(&120.0));
        assert!(
            beside.clone().count() > 0
                && beside
                    .into_iter()
                    .all(|o| o.side == Side::of(rig.sign) && o.reach < 3.0 + 0.95 + 0.5)
        );
        let clips: Vec<f64> = pass
            .clips(&scene.with_obstacles(&obstacles))
            .map(|clip| rig.sign * clip.offset)
            .collect();
        assert_abs_diff_eq!(clips[..], [0.7], epsilon = 1e-6);
        obstacles[0].role = Role::Bystander;
        assert_eq!(pass.clips(&scene.with_obstacles(&obstacles)).count(), 0);
    }
}

#[test]
fn a_cancelled_move_closes_its_lane_a_second_ahead() {
    for rig in Rig::two_way() {
        let mut pass = rig.pass(3.0);
        let scene = rig.scene_on(&pass, 59.0, 8.0, &[]);
        pass.commit(&scene, &Commitment::default());
        let mut cancelled = pass.truncated(0);
        cancelled.commit(&scene, &pass);
        assert!(
            cancelled.openings().iter().all(|opening| opening.stations.end <= 59.0 + 8.0 + 3.8)
        );
    }
}

#[test]
fn it_carries_over_to_another_route_for_as_far_as_the_two_agree() {
    let [rig, _] = Rig::two_way();
    let pass = rig.pass(3.0);
    let onto = |corners: &[[f64; 2]], station: f64| {
        let new =
            Path::from_points(&corners.iter().map(|&[x, y]| Point::new(x, y)).collect::<Vec<_>>())
                .unwrap();
        let carried = pass.transferred(rig.area.route().reference_line(), station, &new)?;
        Some(carried.lines().iter().map(|line| line.end().round()).collect::<Vec<f64>>())
    };
    let ends: Vec<f64> = pass.lines().iter().map(|line| line.end().round() - 40.0).collect();
    assert_eq!(onto(&[[40.0, 0.0], [400.0, 0.0]], 70.0), Some(ends.clone()));
    assert_eq!(onto(&[[40.0, 0.0], [150.0, 0.0], [150.0, 90.0]], 70.0), Some(ends[..1].to_vec()));
    assert_eq!(onto(&[[40.0, 0.0], [90.0, 0.0], [90.0, 90.0]], 70.0), None);
}

proptest! {
    #[test]
    fn a_recovery_goes_on_from_the_real_pose_can_be_steered_and_mirrors(offset in 0.3..3.3, yaw in -0.08..0.08, speed in 0.0..12.0) {
        let [left, right] = Rig::two_way().map(|rig| {
            let scene = rig.scene([100.0, offset, yaw], speed, &[]);
            let ways = Commitment::default().recoveries(&scene).collect::<Vec<_>>();
            for (_, way) in ways.iter().filter(|(_, way)| !way.lines().is_empty()) {
                let start = scene.at_tier(way.tier(100.0)).earliest_change();
                let lateral = way.at(start);
                assert_abs_diff_eq!(rig.sign * lateral.offset, offset + yaw.tan() * (start - 100.0), epsilon = 0.03);
                assert_abs_diff_eq!(rig.sign * lateral.slope, yaw.tan(), epsilon = 0.04);
                let sharpest = (0..1000).map(|step| way.at(start + 0.1 * f64::from(step)).bend.abs()).fold(0.0, f64::max);
                assert!(sharpest < 0.302 && sharpest * speed * speed < 3.51 && way.last_offset() == 0.0);
            }
            ways.iter().map(|(choice, way)| (*choice, (way.end_from(0.0) * 100.0).round())).collect::<Vec<_>>()
        });
        prop_assert!(!left.is_empty());
        prop_assert_eq!(left, right);
    }
}

#[test]
fn a_move_has_to_end_before_the_span_that_the_next_stop_is_moved_out_of() {
    use manoeuvre::path_core::{Stop, StopReason};
    let stop = |reason| Stop::new(100.0, reason);
    for (stop, deadline) in [
        (stop(StopReason::NoDrivableLane), 90.0),
        (stop(StopReason::Requested), 100.0),
        (stop(StopReason::LaneChangeWait).not_before(50.0), 90.0),
        (stop(StopReason::LaneChangeWait).not_before(95.0), 100.0),
    ] {
        let [mut rig, _] = Rig::two_way();
        rig.constraints.add_keep_clear(90.0..110.0).unwrap();
        rig.constraints.add_stop(stop).unwrap();
        assert_eq!(rig.scene([10.0, 0.0, 0.0], 8.0, &[]).deadline(), deadline);
    }
}
