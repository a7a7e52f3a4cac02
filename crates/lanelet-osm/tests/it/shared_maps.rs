//! Real maps, if `LANEPLAN_MAPS` names a folder of them.

use lanelet_osm::lanelet_core::{Route, RouteParams};

#[test]
#[ignore = "needs a folder of real maps in LANEPLAN_MAPS"]
fn every_real_lanelet_has_a_sound_reference_line() {
    let files = std::fs::read_dir(std::env::var("LANEPLAN_MAPS").unwrap())
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut lines = 0;
    for path in files.filter(|path| path.extension().is_some_and(|extension| extension == "osm")) {
        let map = lanelet_osm::read(&std::fs::read(&path).unwrap(), None).unwrap().map;
        for lanelet in map.lanelets().iter().filter(|lanelet| lanelet.is_passable()) {
            let route =
                Route::between_lanelets(&map, lanelet.id, lanelet.id, &RouteParams::default())
                    .unwrap();
            let is_smooth = route
                .reference_line()
                .points()
                .windows(2)
                .all(|pair| pair[0].direction.dot(&pair[1].direction) > 0.7);
            assert!(is_smooth, "{} lanelet {}", path.display(), lanelet.id);
            lines += 1;
        }
    }
    assert!(lines > 0);
}
