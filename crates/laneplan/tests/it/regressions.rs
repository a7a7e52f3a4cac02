//! One test for each kind of failure that sweeps have found. A seed stands for its whole drive.

use std::f64::consts::PI;

use laneplan::avoidance::State;
use laneplan::{Input, Object, ObjectClass, Planner, Route, VehicleState};
use laneplan_sim::{Road, Scenario, sweep};

use crate::run::{Scene, two_way};

fn passes(seeds: &[u64]) {
    for &seed in seeds {
        let (road, case) = sweep::generate(seed).unwrap();
        assert_eq!(
            sweep::judge(&road.map().unwrap(), &case.scenario, case.must_arrive).unwrap().fault,
            None,
            "seed {seed}"
        );
    }
}

macro_rules! seeds {
    ($($name:ident: $seeds:expr,)*) => {$(
        #[test]
        fn $name() {
            passes(&$seeds);
        }
    )*};
}

seeds! {
    a_manoeuvre_does_not_overtake_a_slow_car_and_return_into_it: [31],
    a_wait_leaves_room_to_pull_out_round_the_whole_row: [273, 1751],
    traffic_that_appears_while_pulling_out_does_not_strand_the_vehicle: [321, 1553, 1954],
    a_late_waiting_stop_is_no_emergency: [543, 12080],
    yielding_to_one_target_does_not_slow_the_pass_of_another: [1509, 1947],
    noise_does_not_close_a_gap_that_the_optimiser_has_taken: [2424, 2475, 3002],
    an_opening_is_not_used_to_swing_wide_for_a_bend: [10122, 10685, 11312, 12463],
    the_vehicle_does_not_wait_in_the_passing_lane: [10281, 12228],
    a_return_is_put_off_for_a_target_that_comes_into_range: [10076, 11362, 12822],
    a_late_object_is_not_clipped_into_a_swerve: [21022],
    a_clip_does_not_take_the_place_of_a_wait_that_would_have_worked: [21238],
    a_pause_is_only_made_in_the_vehicles_own_lane: [12570, 12998],
    a_lost_oncoming_car_is_still_expected_round_the_bend: [31233],
    where_the_road_gives_out_the_stop_is_in_the_vehicles_own_lane: [31885],
    a_target_that_it_is_too_late_to_shift_for_does_not_rule_out_the_next: [31087],
    a_shift_from_one_side_to_the_other_is_not_paused_in_the_passing_lane: [40022],
    a_fast_vehicle_slows_in_time_to_wait_for_what_is_out_of_range: [41754],
    a_manoeuvre_does_not_end_at_a_closed_lanelet_in_the_passing_lane: [41999],
    a_stop_before_a_manoeuvre_is_judged_by_the_road_along_all_of_it: [50700, 52228],
    a_stop_does_not_jump_back_where_the_body_grazes_a_bound: [51747],
    a_vehicle_that_had_to_stop_a_little_late_still_pulls_out: [52313],
    a_fast_object_between_two_steps_of_the_safety_check_does_not_make_the_vehicle_dither: [60864],
    the_speed_limit_is_not_that_of_a_crossing_part_of_the_route: [70373],
    the_lane_that_the_vehicle_yields_to_is_not_used_to_cut_a_corner: [80494],
    a_start_too_close_to_an_object_for_gentle_braking_is_an_emergency: [101088],
    a_new_plan_leaves_the_area_open_under_the_tail_inside_a_bend: [140545],
    traffic_that_catches_up_after_an_unavoidable_hit_is_not_the_planners_fault: [152022],
    a_bus_does_not_wait_with_its_nose_in_the_passing_lane: [190535],
    a_stop_in_the_vehicles_own_lane_does_not_come_and_go: [190258],
}

#[test]
fn a_start_against_the_edge_of_a_bend_finds_the_wheel_angle_that_gets_away() {
    for offset in [-0.1, 0.0, 0.1, 0.2] {
        let scene =
            Scene::on(Road::new(3.2).bend(9.0, PI / 2.0).straight(40.0)).from(3.0, offset, 0.0);
        assert!(scene.judged(), "{offset}");
    }
}

#[test]
fn an_object_just_outside_the_lane_is_kept_clear_of_while_passing_another() {
    let scene = Scene::on(Road::new(3.6).straight(160.0))
        .thing(ObjectClass::Unknown, [1.0, 1.0], 80.0, 1.5)
        .thing(ObjectClass::Unknown, [0.4, 0.4], 78.0, -2.01);
    assert!(scene.set("avoidance.enabled: false").judged());
}

#[test]
fn a_start_with_the_nose_outside_a_corner_that_is_too_tight_is_no_emergency() {
    for station in [9.0, 9.4, 9.8, 10.2, 10.6, 11.0] {
        let road = Road::new(3.5).straight(13.0).bend(5.0, PI / 2.0).straight(60.0);
        assert!(!Scene::on(road).bus().from(station, 0.0, 0.0).judged(), "{station}");
    }
}

#[test]
fn a_start_outside_a_bend_is_not_excused_by_a_later_crossing_of_the_route() {
    let corner = Road::new(3.0).bend(4.5, PI / 2.0).straight(20.0);
    let road =
        corner.bend(10.0, PI).straight(12.0).bend(10.0, PI / 2.0).taper_to(9.0).straight(50.0);
    Scene::on(road).from(2.0, 0.0, 0.0).judged();
}

#[test]
fn an_object_that_flickers_at_the_margin_keeps_its_stop_for_a_second() {
    let road = Road::new(2.2).straight(80.0);
    let (map, start) = (road.map().unwrap(), road.pose(10.0, 0.0));
    let route = Route::shortest(&map, start, road.pose(70.0, 0.0), &Default::default()).unwrap();
    for (speed, station) in [(0.0, 17.0), (3.0, 40.0)] {
        let scene = Scene::on(road.clone())
            .set("avoidance.enabled: false; mpt.objects.min_center_offset: 9");
        let Scenario { vehicle, params, .. } = scene.scenario;
        let mut planner = Planner::new(&map, &route, vehicle, params).unwrap();
        let stops_for_it = |cycle: u32| {
            let gap = if cycle.is_multiple_of(5) && cycle <= 30 { 0.15 } else { 0.25 };
            let pose = road.pose(station, vehicle.width() / 2.0 + gap + 0.25);
            let objects = [Object::new(7, ObjectClass::Unknown, pose, 0.5, 0.5)];
            let input = Input::new(0.125 * f64::from(cycle), VehicleState::new(start, speed));
            let plan = planner.plan(&input.with_objects(&objects)).unwrap();
            let is_held = plan.trajectory.points.iter().all(|point| point.speed == 0.0);
            assert_eq!(is_held, speed == 0.0 && plan.obstacle.is_some());
            plan.obstacle == Some(objects[0].id)
        };
        assert_eq!((0..50).map(stops_for_it).position(|stops| !stops), Some(38), "{speed}");
    }
}

#[test]
fn oncoming_traffic_beyond_a_corner_is_not_taken_for_traffic_far_behind() {
    let road = two_way().straight(50.0).bend(10.0, 1.9).straight(260.0);
    let scene = Scene::on(road).from(35.0, 0.0, 6.0).car(85.0, -0.6);
    let state = |scene: Scene| scene.lasting(0.3).run().end().plan.avoidance.state;
    assert_ne!(state(scene.clone()), State::Yielding);
    assert_eq!(state(scene.mover(220.0, 3.5, -18.0, 10.0)), State::Yielding);
}

#[test]
fn wheels_that_were_turned_for_an_object_are_turned_back_once_it_has_gone() {
    for offset in [-1.6, -1.7, -1.8, -1.9] {
        for station in [24.0, 25.0, 26.0, 27.0] {
            let scene = Scene::on(Road::new(5.0).straight(36.0)).bus().from(5.5, 0.0, 0.0);
            let scene = scene.thing(ObjectClass::Trailer, [13.5, 2.6], station, offset);
            scene.last(|trailer| trailer.until = Some(20.0)).judged();
        }
    }
}

#[test]
fn a_long_vehicle_that_starts_with_its_nose_at_a_bound_gets_away() {
    for yaw in [0.036, 0.038, 0.04, 0.042] {
        let road = Road::new(3.1).straight(70.0);
        let mut scene = Scene::on(road).bus().from(8.1, 0.0, 0.0);
        scene.scenario.start.yaw += yaw;
        assert!(scene.judged(), "{yaw}");
    }
}
