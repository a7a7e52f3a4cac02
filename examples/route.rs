//! A map and a route on it, with no planner.

use laneplan::lanelet_core::{Route, RouteParams};
use laneplan::path_core::Side;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let map = laneplan::lanelet_osm::read(include_bytes!("../fixtures/street.osm"), None)?.map;
    for step in Route::between_lanelets(&map, 1, 6, &RouteParams::default())?.steps() {
        let oncoming = map.oncoming(step.lane, Side::Left);
        println!("lanelet {} over {:.1?} m, beside {oncoming:?}", step.lane.id, step.stations);
    }
    Ok(())
}
