//! No output is lost, and none is left half written.

use std::fs;
use std::process::Command;

use serde_json::Value;

use crate::{edit, folder, run, text};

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
