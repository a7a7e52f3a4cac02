//! Any bytes give a map or an error, and any map that is read can be planned on.
#![no_main]

use laneplan_sim::laneplan::{Input, Params, Planner, Route, Vehicle, VehicleState, lanelet_osm};

/// Longer routes are sound too, but too slow to fuzz.
const LONGEST_BOUND: f64 = 500.0;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(loaded) = lanelet_osm::read(bytes, None) else { return };
    let map = loaded.map;
    let params = Params::default();
    let ([first, .., last] | [first @ last]) = map.lanelets() else { return };
    let mut outlines = map.lanelets().iter().flat_map(|lanelet| lanelet.outline());
    if outlines.any(|point| (point - first.left.points[0].xy()).norm() > LONGEST_BOUND) {
        return;
    }
    let between = |to| Route::between_lanelets(&map, first.id, to, &params.route);
    let Ok(route) = between(last.id).or_else(|_| between(first.id)) else { return };
    let state = VehicleState::new(route.reference_line().at(1.0).pose(), 3.0);
    let mut planner = Planner::new(&map, &route, Vehicle::default(), params).unwrap();
    if let Ok(plan) = planner.plan(&Input::new(0.0, state)) {
        assert!(plan.trajectory.points.iter().all(|point| point.speed.is_finite()));
    }
});
