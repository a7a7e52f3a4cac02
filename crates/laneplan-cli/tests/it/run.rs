//! `laneplan run`, and the files that it reads.

use std::fs;

use serde_json::Value;

use crate::{edit, folder, run, text};

#[test]
fn a_run_writes_a_summary_and_the_same_log_every_time() {
    let folder = folder("run");
    let [first, second] = [(); 2].map(|()| {
        let summary = run(&folder, "run parked-car.yaml --json log.json --svg drive.svg", 0);
        assert!(
            summary.contains("least gap  1.") && summary.contains("cycle time median"),
            "{summary}"
        );
        let mut log: Value = serde_json::from_str(&text(&folder, "log.json")).unwrap();
        for cycle in log["cycles"].as_array_mut().unwrap() {
            assert!(cycle["plan_us"].take().is_f64());
        }
        log
    });
    assert_eq!(first, second);
    let cycle = first["cycles"][0].as_object().unwrap();
    let keys = [
        "t",
        "ego",
        "trajectory",
        "turn_signal",
        "stop_reason",
        "takeover_request",
        "plan_us",
        "station",
        "stop_station",
        "avoidance_state",
        "objects",
        "path_source",
    ];
    assert!(keys.iter().all(|key| cycle.contains_key(*key)) && first["format_version"] == 1);
    assert_eq!(
        (&cycle["ego"]["speed"], &cycle["objects"][0]["id"]),
        (&6.0.into(), &"parked-car".into())
    );
    assert!(text(&folder, "drive.svg").matches("class=\"footprint\"").count() > 10);
}

#[test]
fn parameters_and_a_vehicle_come_from_their_own_files() {
    let folder = folder("files");
    fs::write(folder.join("params.yaml"), run(&folder, "params", 0)).unwrap();
    assert!(run(&folder, "run parked-car.yaml --params params.yaml", 0).contains("arrived"));
    edit(&folder, "params.yaml", "use_opposite_lane: true", "use_opposite_lane: false");
    assert!(run(&folder, "demo --params params.yaml", 0).contains("parked-car: no room beside it"));

    let scenario = text(&folder, "parked-car.yaml");
    let inline = &scenario[scenario.find("vehicle:").unwrap()..scenario.find("start:").unwrap()];
    fs::write(
        folder.join("wide.yaml"),
        inline.replace("vehicle:", "/**:\n ros__parameters:").replace("1.64", "4.0"),
    )
    .unwrap();
    edit(&folder, "parked-car.yaml", inline, "vehicle: wide.yaml\n");
    assert!(run(&folder, "run parked-car.yaml", 0).contains("does not fit"));
}

#[test]
fn a_scenario_from_windows_finds_a_folder_of_tiles() {
    let folder = folder("tiles");
    fs::create_dir_all(folder.join("maps/town")).unwrap();
    for tile in ["maps/town/0.osm", "maps/town/1.OSM"] {
        fs::copy(folder.join("street.osm"), folder.join(tile)).unwrap();
    }
    edit(&folder, "parked-car.yaml", "street.osm", "maps\\town");
    assert!(run(&folder, "run parked-car.yaml", 0).starts_with("outcome    arrived"));
    assert_eq!(run(&folder, "map maps/town", 0), run(&folder, "map street.osm", 0));
    assert!(run(&folder, "map street.osm --projection MGRS:54SUE", 0).contains("MGRS 54SUE"));
}

#[test]
fn a_commonroad_scenario_is_driven_to_a_solution() {
    let folder = folder("commonroad");
    fs::write(folder.join("case.xml"), include_str!("../../../../fixtures/lane-change.xml"))
        .unwrap();
    let summary =
        run(&folder, "run case.xml --solution solution.xml --svg drive.svg --html drive.html", 0);
    assert!(
        summary.starts_with("outcome    arrived") && summary.contains("kind 276 are not obeyed"),
        "{summary}"
    );
    assert!(text(&folder, "solution.xml").contains("<time>44</time>"));
    assert!(
        run(&folder, "run parked-car.yaml --solution other.xml", 2)
            .contains("only for a CommonRoad")
    );
}

#[test]
fn a_collision_is_in_the_summary_and_the_log() {
    let folder = folder("collision");
    let struck = include_str!("../../../../fixtures/lane-change.xml")
        .replace("<x>50</x><y>3.6</y>", "<x>4</x><y>0</y>")
        .replace("<x>150</x><y>3.6</y>", "<x>600</x><y>0</y>");
    fs::write(folder.join("case.xml"), struck).unwrap();
    assert!(
        run(&folder, "run case.xml --json log.json", 0)
            .starts_with("outcome    collision with 21 at 0.1 s")
    );
    let log: Value = serde_json::from_str(&text(&folder, "log.json")).unwrap();
    assert_eq!(log["outcome"]["collision"]["object"], "21");
}
