//! The binary, as a user runs it.
#![cfg(test)]

mod bad_input;
mod map;
mod outputs;
mod park;
mod replay;
mod run;
mod sweep;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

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
