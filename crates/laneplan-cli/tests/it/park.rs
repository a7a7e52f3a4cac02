//! `laneplan park`.

use std::fs;

use serde_json::Value;

use crate::{folder, run, text};

#[test]
fn it_parks_from_both_formats_and_names_what_is_wrong_with_a_file() {
    let folder = folder("park");
    fs::write(folder.join("gap.yaml"), include_str!("../../../../fixtures/gap.yaml")).unwrap();
    fs::write(folder.join("case.csv"), "0,0,0,-9,0,6.283185307179586,1,3,20,0,21,0,21,1\r\n")
        .unwrap();
    for (file, last) in [("gap.yaml", 0.0), ("case.csv", -9.0)] {
        assert!(
            run(&folder, &format!("park {file} --json way.json --svg way.svg"), 0)
                .contains("found")
        );
        let way: Value = serde_json::from_str(&text(&folder, "way.json")).unwrap();
        let end = way["legs"].as_array().unwrap().last().unwrap()["points"]
            .as_array()
            .unwrap()
            .last()
            .unwrap()[0]
            .as_f64()
            .unwrap();
        assert!(
            way["status"] == "found"
                && (end - last).abs() < 1e-6
                && text(&folder, "way.svg").contains("class=\"stop\""),
            "{file}"
        );
    }
    for (file, content, cause) in [
        ("a.csv", "0,0,0,9,0,0,1,3,20,0", "a.csv: value 11 is missing"),
        ("a.csv", "0,0,0,9,0,0,1.5", "value 7 is 1.5, and no count"),
        ("a.csv", "0,0,0,9,0,0,0,4", "value 8 comes after"),
        ("a.csv", "0;0;0", "value 1 is `0;0;0`"),
        ("a.yaml", "start: {x: 0, y: 0, yaw: 0}", "missing field `goal`"),
        (
            "a.yaml",
            "{start: &p {x: 0, y: 0, yaw: 0}, goal: *p, obstacles: [[[.nan, 0]]]}",
            "obstacle 0",
        ),
    ] {
        fs::write(folder.join(file), content).unwrap();
        assert!(run(&folder, &format!("park {file}"), 2).contains(cause), "{content}");
    }
}
