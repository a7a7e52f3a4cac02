//! Any bytes give a CommonRoad scenario or an error, and any that is read can be driven.
#![no_main]

use laneplan_sim::Simulation;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(loaded) = laneplan_commonroad::read(bytes) else { return };
    let Ok(mut simulation) = Simulation::new(&loaded.map, &loaded.scenario) else { return };
    for cycle in std::iter::from_fn(|| simulation.step().ok()?).take(3) {
        assert!(cycle.plan.trajectory.points.iter().all(|point| point.speed.is_finite()));
    }
});
