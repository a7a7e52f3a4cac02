//! The replay page, in headless Chromium.
#![cfg(test)]

use std::fs;
use std::path::Path;
use std::process::Command;

#[test]
#[ignore = "needs chromium on the PATH"]
fn the_page_plays_scrubs_zooms_and_explains_the_stop() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("replay");
    drop(fs::remove_dir_all(&folder));
    fs::create_dir_all(&folder).unwrap();
    let succeeds = |command: &mut Command| {
        let output = command.current_dir(&folder).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap()
    };
    let laneplan = |arguments: &str| {
        succeeds(Command::new(env!("CARGO_BIN_EXE_laneplan")).args(arguments.split(' ')))
    };
    let edit = |name: &str, from: &str, to: &str| {
        fs::write(
            folder.join(name),
            fs::read_to_string(folder.join(name)).unwrap().replace(from, to),
        )
        .unwrap()
    };
    laneplan("demo --save .");
    edit("parked-car.yaml", "id: parked-car", "id: <img src=x>");
    edit(
        "parked-car.yaml",
        "objects:",
        "params: {avoidance: {use_opposite_lane: false}}\nobjects:",
    );
    laneplan("run parked-car.yaml --html page.html");
    edit("page.html", "</body>", &format!("<script>{}</script></body>", include_str!("replay.js")));

    let mut chromium = Command::new("chromium");
    chromium.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]);
    // Chromium's sandbox refuses to start as root.
    if succeeds(Command::new("id").arg("-u")).trim() == "0" {
        chromium.arg("--no-sandbox");
    }
    let page = succeeds(chromium.args([
        "--user-data-dir=profile",
        "--window-size=1400,900",
        "--dump-dom",
        "page.html",
    ]));
    assert_eq!(
        page.split("data-failed=\"").nth(1).and_then(|rest| rest.split('"').next()),
        Some("")
    );
}
