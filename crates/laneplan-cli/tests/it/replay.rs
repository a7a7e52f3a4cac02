//! `laneplan replay`.

use std::fs;

use serde_json::Value;

use crate::{edit, folder, run, text};

#[test]
fn a_recording_replays_to_the_same_log_and_parts_with_other_parameters() {
    let folder = folder("replay");
    edit(
        &folder,
        "parked-car.yaml",
        "objects:",
        "flaws: {ghost_rate: 1, id_switch_rate: 0.2}\nobjects:",
    );
    run(&folder, "run parked-car.yaml --json run.json --record drive.lpr", 0);
    let summary =
        run(&folder, "replay drive.lpr --json again.json --svg drive.svg --html drive.html", 0);
    assert!(
        summary.contains("plans are the same as recorded")
            && summary.contains("outcome    arrived"),
        "{summary}"
    );
    let log = |name: &str| {
        let mut log: Value = serde_json::from_str(&text(&folder, name)).unwrap();
        for cycle in log["cycles"].as_array_mut().unwrap() {
            cycle["plan_us"].take();
        }
        log
    };
    assert!(log("run.json")["cycles"] == log("again.json")["cycles"]);
    assert_eq!(log("again.json")["replay"]["different"], 0);

    fs::write(folder.join("params.yaml"), "avoidance: {use_opposite_lane: false}").unwrap();
    let summary = run(&folder, "replay drive.lpr --params params.yaml --json other.json", 0);
    let parting =
        log("other.json")["replay"]["first_different"]["cycle"].as_u64().unwrap() as usize;
    assert!(summary.contains(&format!("the plans part at cycle {parting},")), "{summary}");
    fs::write(folder.join("params.yaml"), "avoidance: {no_such_key: 1}").unwrap();
    assert!(run(&folder, "replay drive.lpr --params params.yaml", 2).contains("params.yaml"));
}

#[test]
fn a_recording_that_is_cut_short_replays_and_a_damaged_one_is_written_up_to_there() {
    let folder = folder("damage");
    run(&folder, "demo --record drive.lpr", 0);
    let mut bytes = fs::read(folder.join("drive.lpr")).unwrap();
    let late = bytes.len() - 1001;
    fs::write(folder.join("cut.lpr"), &bytes[..late]).unwrap();
    assert!(run(&folder, "replay cut.lpr", 0).contains("bit for bit; the recording is cut short"));
    bytes[late] ^= 1;
    fs::write(folder.join("damaged.lpr"), bytes).unwrap();
    assert!(
        run(&folder, "replay damaged.lpr --svg drive.svg", 2)
            .contains("damaged.lpr: the record at byte")
    );
    assert!(text(&folder, "drive.svg").contains("</svg>"));
    assert!(
        run(&folder, "replay street.osm", 2)
            .contains("street.osm: this is not a laneplan recording")
    );
    assert!(run(&folder, "replay drive.lpr --json drive.lpr", 2).contains("overwrite the input"));
}
