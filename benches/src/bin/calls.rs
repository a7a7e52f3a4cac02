//! Writes a drive among 50 moving objects to a folder, for `bindings/compare.py`, and prints the
//! seconds that each of its cycles takes in Rust.

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

use laneplan::{Object, Pose};
use laneplan_benches::Result;
use laneplan_benches::drives::{Drive, street};

fn words(pose: Pose) -> String {
    format!("{} {} {}", pose.x, pose.y, pose.yaw)
}

fn line(object: &Object) -> String {
    let Object { id, pose, length, width, velocity, .. } = object;
    let class = laneplan_files::name_of(object.class);
    let prediction = object.predictions.first();
    let time_step = prediction.map_or(0.0, |prediction| prediction.time_step);
    let poses = prediction.into_iter().flat_map(|prediction| &prediction.poses);
    let poses: Vec<String> = poses.map(|pose| words(*pose)).collect();
    let body = format!("{} {class} {} {length} {width}", id.0, words(*pose));
    format!("{body} {} {} {time_step} {} {}", velocity.x, velocity.y, poses.len(), poses.join(" "))
}

fn main() -> Result<()> {
    let folder = PathBuf::from(env::args().nth(1).ok_or("usage: calls FOLDER")?);
    let drive = Drive::busy(50)?;
    let recording = drive.record()?;
    let start = drive.1.start;
    let goal = drive.1.goal;
    let mut text = format!("{} {}\n", words(start.state().pose), words(goal.pose()));
    for (time, state, objects) in recording.inputs() {
        writeln!(text, "{time} {} {} {}", words(state.pose), state.speed, objects.len())?;
        for object in objects {
            writeln!(text, "{}", line(object))?;
        }
    }
    fs::write(folder.join("map.osm"), street(3).to_osm())?;
    fs::write(folder.join("cycles.txt"), text)?;
    for seconds in recording.replay()? {
        println!("{seconds}");
    }
    Ok(())
}
