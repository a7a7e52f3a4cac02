//! One test for each kind of failure that sweeps have found. Those that need their whole drive are
//! scenario files, in a folder that is named for the rule.

use std::f64::consts::PI;
use std::fs;
use std::path::Path;

use laneplan::ObjectClass;
use laneplan::avoidance::State;
use laneplan_sim::files::ScenarioFile;
use laneplan_sim::{Cycle, Road, sweep};

use crate::run::{Scene, two_way};

#[test]
fn the_stored_drives_pass() {
    let kinds = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/regressions");
    let entries = |folder: &Path| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let drives: Vec<_> = entries(&kinds)
        .flat_map(|kind| entries(&kind))
        .filter(|path| path.extension().unwrap() == "yaml")
        .collect();
    assert!(drives.len() > 25);
    let faults: Vec<String> = drives
        .iter()
        .filter_map(|path| {
            let file = ScenarioFile::read(&fs::read(path).unwrap()).unwrap();
            let osm = fs::read(path.with_file_name(&file.map)).unwrap();
            let map = laneplan::lanelet_osm::read(&osm, None).unwrap().map;
            let must_arrive = path.to_string_lossy().ends_with("-arrives.yaml");
            let fault = sweep::judge(&map, &file.scenario, must_arrive).unwrap().fault?;
            Some(format!("{}: {fault}", path.strip_prefix(&kinds).unwrap().display()))
        })
        .collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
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
fn noise_at_the_margin_does_not_make_a_stop_flicker() {
    for seed in 0..5 {
        let mut scene = Scene::on(Road::new(2.2).straight(120.0))
            .from(8.0, 0.0, 3.0)
            .set("avoidance.enabled: false; mpt.objects.min_center_offset: 9");
        scene.scenario.flaws.seed = seed;
        let run = scene
            .thing(ObjectClass::Unknown, [0.5, 0.5], 70.0, 1.39)
            .last(|actor| actor.noise = 0.05)
            .lasting(20.0)
            .run();
        let changes = run
            .cycles
            .windows(2)
            .filter(|pair| pair[0].plan.obstacle != pair[1].plan.obstacle)
            .count();
        assert!(changes <= 2, "{seed}: {changes}");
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

#[test]
fn a_search_for_a_way_that_does_not_exist_is_spread_over_cycles() {
    let road = Road::new(3.5).straight(60.0).bend(12.0, PI).straight(50.0);
    let run = Scene::on(road).bus().lasting(20.0).run();
    let steps = |cycle: &Cycle| {
        cycle.plan.mpt.solves.iter().map(|solve| solve.iterations as f64).sum::<f64>()
    };
    // Most of these steps are over a quarter of the horizon.
    assert!(run.most(steps) < 400.0, "{}", run.most(steps));
    assert!(run.count(|cycle| cycle.plan.mpt.solves.len() > 2) > 1.0);
    assert_eq!(run.reason(), Some(laneplan::StopReason::DrivableArea));
}
