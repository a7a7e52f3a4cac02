//! The binary, as a user runs it.
#![cfg(test)]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

/// A fresh folder with the demo's map and scenario in it.
fn folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    drop(fs::remove_dir_all(&folder));
    fs::create_dir_all(&folder).unwrap();
    assert!(run(&folder, "demo --save .", 0).starts_with("outcome    arrived"));
    folder
}

/// What it printed, having ended with `status`.
fn run(folder: &Path, arguments: &str, status: i32) -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_laneplan"))
        .args(arguments.split(' '))
        .current_dir(folder)
        .output()
        .unwrap();
    let text =
        String::from_utf8(if status == 2 { output.stderr.clone() } else { output.stdout.clone() })
            .unwrap();
    assert_eq!(output.status.code(), Some(status), "{output:?}");
    text
}

fn text(folder: &Path, name: &str) -> String {
    fs::read_to_string(folder.join(name)).unwrap()
}

fn edit(folder: &Path, name: &str, from: &str, to: &str) {
    fs::write(folder.join(name), text(folder, name).replace(from, to)).unwrap();
}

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
        log["cycles"]
            .as_array_mut()
            .unwrap()
            .iter_mut()
            .for_each(|cycle| assert!(cycle["plan_us"].take().is_f64()));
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
fn bad_input_ends_with_status_2_and_names_the_file_and_the_cause() {
    let folder = folder("bad");
    assert!(run(&folder, "run nowhere.yaml", 2).starts_with("laneplan: nowhere.yaml: "));
    assert!(run(&folder, "demo --svg no/such/folder.svg", 2).contains("no/such/folder.svg"));
    fs::File::create(folder.join("huge.osm")).unwrap().set_len(2 << 30).unwrap();
    assert!(run(&folder, "map huge.osm", 2).contains("larger than the limit"));
    fs::remove_file(folder.join("huge.osm")).unwrap();
    edit(&folder, "parked-car.yaml", "x: 4.0", "x: -40.0");
    assert!(
        run(&folder, "run parked-car.yaml", 2)
            .contains("parked-car.yaml: route: the start is off the map")
    );
    edit(&folder, "street.osm", "</osm>", "");
    assert!(run(&folder, "run parked-car.yaml", 2).contains("street.osm: line "));
    edit(&folder, "parked-car.yaml", "duration", "durration");
    assert!(run(&folder, "run parked-car.yaml", 2).contains("unknown field `durration`"));
}

#[test]
fn text_from_a_scenario_stays_text() {
    let folder = folder("text");
    edit(
        &folder,
        "parked-car.yaml",
        "id: parked-car",
        r#"id: "</script><img src=x>&\e/*script*/""#,
    );
    assert!(
        !run(&folder, "run parked-car.yaml --svg drive.svg --html drive.html", 0)
            .contains('\u{1b}')
    );
    let (svg, html) = (text(&folder, "drive.svg"), text(&folder, "drive.html"));
    assert!(svg.contains("&lt;/script&gt;&lt;img src=x&gt;&amp;\u{fffd}") && !svg.contains("<img"));
    assert_eq!(
        (
            html.matches("</script>").count(),
            html.contains("<img"),
            html.contains("http://") || html.contains("https://")
        ),
        (2, false, false)
    );
}

#[test]
fn a_sweep_reports_its_drives() {
    let folder = folder("sweep");
    assert!(run(&folder, "sweep --seed 3 --count 4", 0).contains("0 failed"));
    assert!(run(&folder, "sweep --count 2 --map street.osm", 0).starts_with("drives    2"));
    assert!(!folder.join("sweep-failures").exists());
}

#[test]
fn no_input_and_no_good_output_is_ever_lost() {
    let folder = folder("outputs");
    let before = ["parked-car.yaml", "street.osm"].map(|name| text(&folder, name));
    fs::hard_link(folder.join("street.osm"), folder.join("twin.osm")).unwrap();
    fs::write(folder.join("old.json"), "old").unwrap();
    for (arguments, cause) in [
        ("run parked-car.yaml --json ./parked-car.yaml", "overwrite the input"),
        ("run parked-car.yaml --svg twin.osm", "overwrite the input"),
        ("map street.osm --json street.osm", "overwrite the input"),
        ("run parked-car.yaml --json old.json --html ./old.json", "two outputs"),
        ("run parked-car.yaml --json old.json --svg missing/drive.svg", "missing/drive.svg"),
    ] {
        assert!(run(&folder, arguments, 2).contains(cause), "{arguments}");
    }
    assert_eq!(["parked-car.yaml", "street.osm"].map(|name| text(&folder, name)), before);
    assert_eq!(
        (text(&folder, "old.json"), fs::read_dir(&folder).unwrap().count()),
        ("old".into(), 4)
    );

    run(&folder, "demo --save .", 0);
    edit(&folder, "parked-car.yaml", "duration: 90", "duration: 80");
    assert!(
        run(&folder, "demo --save .", 2).contains("differs")
            && text(&folder, "parked-car.yaml").contains("duration: 80")
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_a_failure() {
    let full = fs::File::options().write(true).open("/dev/full").unwrap();
    let output =
        Command::new(env!("CARGO_BIN_EXE_laneplan")).arg("params").stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
}

#[test]
fn messages_are_short_and_printable_and_name_the_cause() {
    let folder = folder("messages");
    let said = |content: &str, arguments: &str, status: i32| {
        fs::write(folder.join("file.yaml"), content).unwrap();
        let message = run(&folder, arguments, status);
        assert!(message.len() < 1000 && !message.contains('\u{1b}'), "{message}");
        message
    };
    let scenario = text(&folder, "parked-car.yaml");
    said(&"1.5,2.5\n".repeat(9000), "run file.yaml", 2);
    said(&scenario.replace("street.osm", "\"\\e[2J.osm\""), "run file.yaml", 2);
    assert!(
        said("map: street.osm\nstart:\n\tx: 1\n", "run file.yaml", 2)
            .contains("line 3 is indented with a tab")
    );
    assert!(
        said(&scenario.replacen("yaw: 0.0", "yaw: 90.0", 1), "run file.yaml", 2)
            .contains("not degrees")
    );
    assert!(
        said(&scenario.replace("until: 15.0", "until: 15.0\n  from: 20"), "run file.yaml", 0)
            .contains("is after `until`")
    );
    let theirs = "/**: {ros__parameters: {max_vel: 4.5}}";
    assert!(said(theirs, "run parked-car.yaml --params file.yaml", 2).contains("--from-autoware"));
    assert!(run(&folder, "params --from-autoware file.yaml", 0).contains("max_speed: 4.5"));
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
    fs::write(folder.join("case.xml"), include_str!("../../../fixtures/lane-change.xml")).unwrap();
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
    let struck = include_str!("../../../fixtures/lane-change.xml")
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

#[test]
fn a_drive_that_ends_in_an_error_still_writes_its_outputs() {
    let folder = folder("error");
    let lost = "\npose_jumps: [{at: 1, left: 300}]\n";
    fs::write(folder.join("parked-car.yaml"), text(&folder, "parked-car.yaml") + lost).unwrap();
    run(&folder, "run parked-car.yaml --json log.json --svg drive.svg", 2);
    let log: Value = serde_json::from_str(&text(&folder, "log.json")).unwrap();
    assert!(log["outcome"]["error"].is_string() && log["cycles"].as_array().unwrap().len() == 10);
    assert!(text(&folder, "drive.svg").contains("</svg>"));
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_loses_no_other_output() {
    let folder = folder("pipe");
    let mut child = Command::new(env!("CARGO_BIN_EXE_laneplan"))
        .args(["run", "parked-car.yaml", "--json", "/dev/stdout", "--svg", "drive.svg"])
        .current_dir(&folder)
        .stdout(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    assert!(child.wait().unwrap().success() && text(&folder, "drive.svg").contains("</svg>"));
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_no_file_behind() {
    let folder = folder("interrupt");
    let waiting = text(&folder, "parked-car.yaml").replace("duration:", "duration: 7000 #")
        + "\nrequests: [{max_speed: 0.01}]\n";
    fs::write(folder.join("parked-car.yaml"), waiting).unwrap();
    let count = || fs::read_dir(&folder).unwrap().count();
    let before = count();
    let mut child = Command::new(env!("CARGO_BIN_EXE_laneplan"))
        .args(["run", "parked-car.yaml", "--json", "log.json"])
        .current_dir(&folder)
        .spawn()
        .unwrap();
    while count() == before && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert!(!child.wait().unwrap().success());
    assert_eq!(count(), before);
}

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

#[test]
fn it_parks_from_both_formats_and_names_what_is_wrong_with_a_file() {
    let folder = folder("park");
    fs::write(folder.join("gap.yaml"), include_str!("../../../fixtures/gap.yaml")).unwrap();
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
