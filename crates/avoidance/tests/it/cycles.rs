//! The extent of the path, and what is kept from cycle to cycle.

use approx::assert_abs_diff_eq;
use avoidance::manoeuvre::Choice;
use avoidance::path_core::{LimitReason, ObjectId, Side, VehicleState};
use avoidance::{Input, Misfit, State};
use laneplan_sim::{Road, Strip};

use crate::{Rig, two_lanes};

#[test]
fn the_path_runs_from_five_metres_behind_to_its_length_or_the_goal_or_the_vehicle() {
    for (station, ends) in
        [(200.4, [195.0, 251.0]), (370.0, [365.0, 390.0]), (397.0, [392.0, 397.0])]
    {
        let mut rig = Rig::new();
        let mut input =
            Input::new(0.0, VehicleState::new(rig.road.pose(station, 0.0), 1.0), station);
        input.path_length = 50.0;
        let path = rig.stage.plan(&input).unwrap().path;
        assert_abs_diff_eq!([path.start(), path.end()][..], ends[..], epsilon = 1e-6);
    }
}

#[test]
fn a_search_that_finds_nothing_is_one_trial_and_rests_until_its_stop_is_lifted() {
    for (later, held_at, state) in [
        (10.44, Some(250.0), State::Blocked),
        (10.46, Some(250.0), State::Prepared),
        (10.1, None, State::Prepared),
    ] {
        let mut rig = Rig::new();
        let car = [rig.car(1, 120.0, -0.9)];
        let vehicle = VehicleState::new(rig.road.pose(10.0, 0.0), 8.0);
        let mut input = Input::new(10.0, vehicle, 10.0).with_objects(&car);
        input.held_at = Some(125.0);
        let held = rig.stage.plan(&input).unwrap();
        let choices: Vec<Choice> = held.trials.iter().map(|trial| trial.choice).collect();
        assert_eq!(choices, [Choice::Start, Choice::Continue]);
        assert_eq!(held.objects[0].misfit, Some(Misfit::StopAhead));
        input.time = later;
        input.held_at = held_at;
        assert_eq!(rig.stage.plan(&input).unwrap().state, state);
    }
}

#[test]
fn the_openings_of_a_move_stay_as_they_are_until_they_lie_25_metres_behind() {
    let mut rig = Rig::new();
    let car = [rig.car(1, 120.0, -0.9)];
    let mut openings = rig.update(0.0, 10.0, 8.0, &car).openings;
    for station in [60.0, 90.0, 110.0, 140.0] {
        openings.retain(|opening| opening.stations.end > station - 25.0);
        assert!(!openings.is_empty());
        assert_eq!(rig.update(station / 8.0, station, 8.0, &car).openings, openings, "{station}");
    }
}

#[test]
fn a_stage_goes_on_with_the_moves_that_it_takes_over() {
    let mut planner = Rig::new();
    let mut heir = Rig::new();
    let car = [planner.car(1, 120.0, -0.9)];
    let lines = planner.update(0.0, 10.0, 8.0, &car).lines;
    heir.stage.take_over(planner.stage.commitment().clone());
    heir.path = planner.path;
    let output = heir.update(0.0, 100.0, 8.0, &car);
    assert_eq!((output.state, output.lines), (State::Shifting, lines));
}

#[test]
fn a_pass_that_has_begun_heeds_the_safety_margins_only_if_it_is_told_to() {
    for (is_wary, unsafe_object) in [(false, None), (true, Some(ObjectId(2)))] {
        let mut rig = Rig::on(two_lanes().straight(400.0), |params| {
            params.enable_yield_maneuver_during_shifting = is_wary
        });
        let car = rig.car(1, 120.0, -0.9);
        rig.update(0.0, 10.0, 8.0, std::slice::from_ref(&car));
        let outputs = [0.0, 0.1, 0.2, 0.3].map(|time| {
            let station = 66.0 + 8.0 * time;
            rig.update(
                7.0 + time,
                station,
                8.0,
                &[car.clone(), rig.mover(2, station - 20.0, 3.5, 8.0)],
            )
        });
        assert_eq!(outputs.iter().find_map(|output| output.unsafe_object), unsafe_object);
        assert_eq!(outputs.iter().all(|output| output.trials[0].is_chosen), !is_wary);
    }
}

#[test]
fn a_pass_beyond_the_sensors_range_leaves_four_seconds_to_get_out_of_the_way() {
    let cases = [
        (Strip::Oncoming(3.5), 60.0, Some(60.0 / 4.0 - 30.0 / 3.6)),
        (Strip::Oncoming(3.5), 40.0, Some(2.78)),
        (Strip::Oncoming(3.5), 400.0, None),
        (Strip::Lane(3.5), 60.0, None),
    ];
    for (strip, range, speed) in cases {
        let mut rig = Rig::on(Road::new(3.5).beside(Side::Left, &[strip]).straight(400.0), |_| {});
        let car = [rig.car(1, 120.0, -0.9)];
        let vehicle = VehicleState::new(rig.road.pose(10.0, 0.0), 8.0);
        let mut input = Input::new(0.0, vehicle, 10.0).with_objects(&car);
        input.sensor_range = Some(range);
        let path = rig.stage.plan(&input).unwrap().path;
        let limits = path.limits().iter().filter(|limit| limit.reason == LimitReason::SensorRange);
        let found: Vec<f64> =
            limits.flat_map(|it| [it.stations.start, it.stations.end, it.speed]).collect();
        // From the shortest shift before the bumper is beside the envelope, until the tail is past it.
        let expected =
            speed.map_or(vec![], |speed| vec![117.45 - 3.79 - 10.0, 122.55 + 1.1, speed]);
        assert_abs_diff_eq!(found[..], expected[..], epsilon = 1e-3);
    }
}
