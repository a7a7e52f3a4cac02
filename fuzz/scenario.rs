//! Any bytes give a scenario or an error, and any scenario that is read can be driven.
#![no_main]

use std::sync::LazyLock;

use laneplan_sim::laneplan::{Map, lanelet_osm};
use laneplan_sim::{Simulation, files};

static MAP: LazyLock<Map> =
    LazyLock::new(|| lanelet_osm::read(include_bytes!("../fixtures/street.osm"), None).unwrap().map);

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(file) = files::ScenarioFile::read(bytes) else { return };
    let Ok(mut simulation) = Simulation::new(&MAP, &file.scenario) else { return };
    for cycle in std::iter::from_fn(|| simulation.step().ok()?).take(3) {
        assert!(cycle.plan.trajectory.points.iter().all(|point| point.speed.is_finite()));
    }
});
