//! The four states, through the public interface.
#![cfg(test)]

mod edges;
mod transitions;

use approx::assert_abs_diff_eq;
use laneplan_sim::Road;
use no_drivable_lane::lanelet_core::{Route, RouteParams};
use no_drivable_lane::path_core::{Misuse, Pose, Vehicle, VehicleState};
use no_drivable_lane::{NoDrivableLane, Output, Params, State};
use proptest::prelude::*;

/// The rear axle's station when the bumper is 1.5 m before the first closed lanelet.
const LINE: f64 = 50.0 - 1.5 - 3.79;

/// Closed from 50 m to 70 m, and from 120 m to 140 m.
fn road(origin: Pose, turn: f64) -> Road {
    Road::starting_at(origin, 3.5)
        .bend(50.0 / turn.abs(), turn)
        .closed()
        .straight(20.0)
        .straight(50.0)
        .closed()
        .straight(20.0)
        .straight(30.0)
}

fn stage(road: &Road, start: f64, goal: f64) -> NoDrivableLane {
    let map = road.map().unwrap();
    let route =
        Route::shortest(&map, road.pose(start, 0.0), road.pose(goal, 0.0), &RouteParams::default())
            .unwrap();
    NoDrivableLane::new(&map, &route, Vehicle::default(), Params::default()).unwrap()
}

fn run(start: f64, goal: f64, cycles: &[(f64, f64)]) -> Vec<Output> {
    let mut stage = stage(&road(Pose::default(), 0.01), start, goal);
    cycles
        .iter()
        .map(|&(station, speed)| {
            stage.plan(&VehicleState::new(Pose::default(), speed), station).unwrap()
        })
        .collect()
}

fn states(outputs: &[Output]) -> Vec<State> {
    assert!(
        outputs.iter().all(|output| output.takeover_request == (output.state == State::Stopped))
    );
    outputs.iter().map(|output| output.state).collect()
}

#[test]
fn it_approaches_stops_and_holds() {
    let outputs = run(
        5.0,
        160.0,
        &[(5.0, 0.0), (20.0, 0.0), (LINE - 0.3, 0.5), (LINE - 0.2, 0.0), (LINE - 0.1, 0.3)],
    );
    assert_eq!(
        states(&outputs),
        [
            State::Approaching,
            State::Approaching,
            State::Approaching,
            State::Stopped,
            State::Stopped
        ]
    );
    assert_abs_diff_eq!(outputs[0].stop.unwrap().station, LINE, epsilon = 0.01);
    assert_eq!((outputs[4].stop.unwrap().station, outputs[4].lanelet), (LINE - 0.2, Some(2)));
}

#[test]
fn a_vehicle_that_overruns_stops_at_once() {
    let outputs = run(5.0, 160.0, &[(40.0, 9.0), (LINE + 0.8, 7.0), (50.0, 2.0), (51.0, 0.0)]);
    assert_eq!(
        states(&outputs),
        [State::Approaching, State::Inside, State::Inside, State::Stopped]
    );
    assert!(outputs[2].stop.unwrap().station <= LINE + 0.8);
}

#[test]
fn any_part_of_the_body_counts_even_in_the_lanelet_behind_the_route() {
    for (start, station) in [(47.0, 47.0), (60.0, 10.0), (70.5, 0.5)] {
        assert_eq!(
            states(&run(start, 110.0, &[(station, 0.0); 2])),
            [State::Inside, State::Stopped],
            "{start}"
        );
    }
    assert_eq!(states(&run(71.5, 110.0, &[(1.5, 0.0)])), [State::Init]);
}

#[test]
fn after_a_takeover_the_next_closed_lanelet_counts_and_one_past_the_goal_does_not() {
    let cycles = [(LINE - 0.1, 0.0), (LINE - 0.1, 0.0), (60.0, 5.0), (80.0, 5.0), (150.0, 5.0)];
    let outputs = run(5.0, 160.0, &cycles);
    assert_eq!(
        states(&outputs),
        [State::Approaching, State::Stopped, State::Stopped, State::Approaching, State::Init]
    );
    assert_eq!((outputs[3].lanelet, outputs[4].stop), (Some(4), None));
    assert_eq!(run(5.0, 110.0, &cycles)[3].state, State::Init);
    assert_eq!(run(5.0, 118.0, &cycles)[3].state, State::Approaching, "the nose would reach in");
}

#[test]
fn a_station_that_is_not_the_poses_and_a_route_of_another_map_are_reported() {
    let here = road(Pose::default(), 0.01);
    let state = VehicleState::new(here.pose(10.0, 0.0), 5.0);
    let mut own = stage(&here, 5.0, 160.0);
    assert_eq!(own.plan(&state, 10.0).unwrap().misuse, None);
    assert!(matches!(own.plan(&state, 80.0).unwrap().misuse, Some(Misuse::WrongStation { .. })));

    let route =
        Route::between_lanelets(&here.map().unwrap(), 1, 5, &RouteParams::default()).unwrap();
    let elsewhere = road(Pose::new(0.0, 50.0, 0.0), 0.01).map().unwrap();
    let mut other =
        NoDrivableLane::new(&elsewhere, &route, Vehicle::default(), Params::default()).unwrap();
    assert_eq!(other.plan(&state, 10.0).unwrap().misuse, Some(Misuse::OtherMap));
}

proptest! {
    #[test]
    fn the_stop_is_never_beyond_the_line_or_the_vehicle_however_the_map_is_sampled(
        spacing in 0.3..8.0,
        steps in prop::collection::vec((0.0..4.0_f64, prop::sample::select(vec![0.0, 3.0])), 1..30),
    ) {
        let road = Road::new(3.5).spacing(spacing).bend(200.0, 0.25).closed().straight(20.0).straight(60.0);
        let mut stage = stage(&road, 5.0, 120.0);
        let mut station = 5.0_f64;
        for (step, speed) in steps {
            station = (station + step).min(69.0);
            let output = stage.plan(&VehicleState::new(road.pose(station, 0.0), speed), station).unwrap();
            prop_assert!(output.stop.unwrap().station <= station.max(LINE + 0.06));
            prop_assert!(!output.takeover_request || station > LINE - 1.1);
        }
    }

    #[test]
    fn the_stop_is_the_same_wherever_the_road_lies_and_survives_bad_input(yaw in -3.0..3.0, turn in 0.01..1.0, sign: bool, bad in prop::sample::select(vec![f64::NAN, f64::INFINITY, -1e300])) {
        let road = road(Pose::new(7e5, 5.4e6, yaw), if sign { turn } else { -turn });
        let mut stage = stage(&road, 5.0, 160.0);
        let state = VehicleState::new(road.pose(5.0, 0.0), 0.0);
        prop_assert!(stage.plan(&state, bad).is_err() && stage.plan(&VehicleState::new(state.pose, bad), 5.0).is_err());
        let output = stage.plan(&state, 5.0).unwrap();
        prop_assert_eq!(output.misuse, None);
        prop_assert!((output.stop.unwrap().station - LINE).abs() < 0.06);
    }
}

#[test]
fn a_closed_lanelet_beside_the_route_holds_a_body_that_is_in_it() {
    use no_drivable_lane::lanelet_core::{Lanelet, LineString, Map};

    let line = |y| LineString::from_xy(&[[0.0, y], [200.0, y]]);
    let mut closed = Lanelet::new(2, line(5.25), line(1.75));
    closed.no_drivable_lane = true;
    let [left, right] = [146.0, 154.0].map(|x| LineString::from_xy(&[[x, -20.0], [x, 20.0]]));
    let lanelets =
        vec![Lanelet::new(1, line(1.75), line(-1.75)), closed, Lanelet::new(3, left, right)];
    let map = Map::new(lanelets, vec![]).unwrap();
    let route = Route::between_lanelets(&map, 1, 1, &RouteParams::default()).unwrap();
    for (x, y, is_held) in
        [(50.0, 3.5, true), (50.0, 1.3, true), (50.0, 0.9, false), (148.5, 3.5, false)]
    {
        let mut stage =
            NoDrivableLane::new(&map, &route, Vehicle::default(), Params::default()).unwrap();
        let state = VehicleState::new(Pose::new(x, y, 0.0), 0.0);
        let [first, second] = [(); 2].map(|()| stage.plan(&state, x).unwrap());
        assert_eq!(first.stop.map(|stop| stop.station), is_held.then_some(x), "{x} {y}");
        assert_eq!((second.takeover_request, second.lanelet), (is_held, is_held.then_some(2)));
    }
}
