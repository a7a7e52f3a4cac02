//! Drives on real maps, if `LANEPLAN_MAPS` names a folder of them.

use std::path::Path;

use laneplan::{Map, ObjectClass, Route};
use laneplan_sim::{Actor, Foresight, Scenario, Simulation, sweep};

fn read(name: &str) -> Map {
    let path = Path::new(&std::env::var("LANEPLAN_MAPS").unwrap()).join(name).with_extension("osm");
    laneplan::lanelet_osm::read(&std::fs::read(path).unwrap(), None).unwrap().map
}

fn assert_pass(drives: &[(&str, u64)]) {
    for &(name, seed) in drives {
        let map = read(name);
        let case = sweep::on_map(&map, seed).unwrap();
        let fault = sweep::judge(&map, &case.scenario, case.must_arrive).unwrap().fault;
        assert_eq!(fault, None, "{name}, seed {seed}");
    }
}

fn route(map: &Map, from: i64, to: i64) -> Route {
    Route::between_lanelets(map, from, to, &Default::default()).unwrap()
}

/// A car that stands at the end of the lanelet `from` for the times `stands`, and then drives to `to`.
fn taking_turn(map: &Map, from: i64, to: i64, [arrives, leaves]: [f64; 2]) -> Actor {
    let route = route(map, from, to);
    let pose =
        |ahead: f64| route.reference_line().at(route.steps()[0].stations.end - 3.0 + ahead).pose();
    let coming =
        (1..=4).rev().map(|left| (arrives - f64::from(left), -0.75 * f64::from(left * left)));
    let going = (0..=8).map(|time| (leaves + f64::from(time), 0.75 * f64::from(time * time)));
    let rows = coming.chain([(arrives, 0.0)]).chain(going);
    let mut car = Actor::standing(&from.to_string(), ObjectClass::Car, 4.5, 1.8, pose(0.0));
    car.track =
        rows.map(|(time, ahead)| [time, pose(ahead).x, pose(ahead).y, pose(ahead).yaw]).collect();
    car.from = Some(arrives - 4.0);
    car.until = Some(leaves + 8.0);
    car.prediction = Foresight::None;
    car
}

#[test]
#[ignore = "needs a folder of real maps in LANEPLAN_MAPS"]
fn a_four_way_stop_is_driven_in_turn_with_three_other_cars() {
    let map = read("geo-4way-stop");

    let own = route(&map, -5000355, -5000352);
    let line = own.reference_line();
    let entry = own.steps()[0].stations.end;
    let mut scenario =
        Scenario::new(line.at(entry - 35.0).pose(), 6.0, line.at(entry + 70.0).pose());
    // Two stand before the vehicle does, and one after it.
    scenario.objects = vec![
        taking_turn(&map, -5000350, -5000346, [4.0, 11.0]),
        taking_turn(&map, -5000347, -5000351, [5.0, 16.0]),
        taking_turn(&map, -5000353, -5000346, [13.0, 34.0]),
    ];
    let mut simulation = Simulation::new(&map, &scenario).unwrap();
    let cycles: Vec<_> = std::iter::from_fn(|| simulation.step().unwrap()).collect();
    let stands = cycles.iter().find(|cycle| cycle.state.is_standing()).unwrap().time;
    let enters = cycles
        .iter()
        .find(|cycle| cycle.plan.station - simulation.planner().route().start() > 35.0 - 3.0)
        .unwrap()
        .time;
    assert!((5.0..13.0).contains(&stands) && (18.0..26.0).contains(&enters), "{stands} {enters}");
    let judgement = sweep::judge(&map, &scenario, true).unwrap();
    assert_eq!((judgement.fault, judgement.excuses), (None, vec![]));
}

#[test]
#[ignore = "needs a folder of real maps in LANEPLAN_MAPS"]
fn the_wait_for_a_lane_change_is_where_one_can_start() {
    assert_pass(&[
        ("aw-intersection", 2_000_102),
        ("aw-left-hand", 2_000_179),
        ("mini-tartu", 2_000_251),
        ("fzi-karlsruhe", 2_000_247),
    ]);
}

#[test]
#[ignore = "needs a folder of real maps in LANEPLAN_MAPS"]
fn a_lane_change_starts_from_the_path_and_on_a_stretch_that_is_long_enough() {
    assert_pass(&[
        ("aw-highway", 2_100_119),
        ("aw-intersection", 2_100_016),
        ("mini-tartu", 2_100_000),
    ]);
}

#[test]
#[ignore = "needs a folder of real maps in LANEPLAN_MAPS"]
fn a_lane_change_is_not_broken_off_for_someone_who_crosses_both_lanes() {
    assert_pass(&[("aw-left-hand", 2_100_052), ("aw-left-hand", 2_200_204)]);
}

#[test]
#[ignore = "needs a folder of real maps in LANEPLAN_MAPS"]
fn a_clipped_target_is_left_to_the_optimiser() {
    assert_pass(&[("aw-intersection", 2_000_395), ("aw-intersection", 1_000_397)]);
}

#[test]
#[ignore = "needs a folder of real maps in LANEPLAN_MAPS"]
fn it_drives_into_the_bays_of_a_real_lot_and_out() {
    let map = read("aw-road-shoulder");
    let lot =
        laneplan_sim::files::ScenarioFile::read(include_bytes!("../../../../fixtures/lot.yaml"))
            .unwrap()
            .scenario;
    let [way_in, way_out] = [10750, 10762].map(|id| map.middle(id).unwrap().at(5.0).pose());
    for space in map.parking_spaces().iter().step_by(6) {
        let mut scenario = Scenario::new(way_in, 0.0, space.pose_for(&lot.vehicle));
        scenario.params = lot.params.clone();
        scenario.flaws = lot.flaws;
        scenario.duration = 400.0;
        scenario.new_goals = vec![laneplan_sim::NewGoal::new(180.0, way_out)];
        crate::reversing::drive(&map, &scenario).assert_parks_at(scenario.goal.pose());
    }
}
