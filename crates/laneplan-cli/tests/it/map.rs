//! `laneplan map`.

use std::fs;

use serde_json::Value;

use crate::{folder, run, text};

#[test]
fn a_map_is_summarised_drawn_and_put_in_the_frame_beside_it() {
    let folder = folder("map");
    assert!(
        run(&folder, "map street.osm --json map.json --svg map.svg", 0)
            .contains("frame     Local\n")
    );
    let map: Value = serde_json::from_str(&text(&folder, "map.json")).unwrap();
    assert_eq!(
        (&map["lanelets"][0]["successors"][0], &map["lanelets"][0]["left_bound"][0][1]),
        (&2.into(), &1.75.into())
    );
    assert!(text(&folder, "map.svg").contains(">6</text>"));
    fs::write(folder.join("map_projector_info.yaml"), "projector_type: MGRS\nmgrs_grid: 54SUE")
        .unwrap();
    let summary = run(&folder, "map street.osm", 0);
    assert!(
        summary.contains("MGRS 54SUE") && summary.contains("has no usable coordinates"),
        "{summary}"
    );
}
