//! Builds a street with traffic in code, and saves it as files: `fixtures/town.osm` and `town.yaml`.
//!
//! `cargo run --example town -- FOLDER`

use std::f64::consts::PI;
use std::path::PathBuf;
use std::{env, fs};

use laneplan::path_core::Side;
use laneplan::{ObjectClass, Pose};
use laneplan_sim::files::ScenarioFile;
use laneplan_sim::{Actor, LightScript, Road, Scenario, Strip};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = PathBuf::from(env::args().nth(1).ok_or("name a folder")?);
    let road = Road::new(3.5).spacing(100.0).beside(Side::Left, &[Strip::Oncoming(3.5)]);
    let road = road.traffic_light().straight(28.0).junction().straight(14.0).straight(22.0);
    let road = road.crosswalk().straight(80.0).bend(12.0, PI / 2.0).straight(10.0);

    let mut scenario = Scenario::new(Pose::new(3.0, 0.0, 0.0), 5.0, Pose::new(156.0, 16.0, 1.57));
    let light = road.map()?.regulatory_elements().first().ok_or("the road has no light")?.id;
    scenario.lights = vec![LightScript::new(light, &[(0.0, "red"), (12.0, "green")])];
    scenario.duration = 90.0;
    scenario.objects = vec![
        moving(
            "crossing car",
            ObjectClass::Car,
            [4.5, 1.8],
            [[4.0, 33.25, 50.0], [16.5, 33.25, -50.0]],
        ),
        moving(
            "pedestrian",
            ObjectClass::Pedestrian,
            [0.6, 0.6],
            [[18.0, 66.0, -5.0], [28.0, 66.0, 7.0]],
        ),
        Actor::standing("parked car", ObjectClass::Car, 4.5, 1.8, Pose::new(112.0, -0.9, 0.0)),
        moving(
            "oncoming truck",
            ObjectClass::Truck,
            [8.0, 2.4],
            [[26.0, 142.0, 3.5], [54.0, 2.0, 3.5]],
        ),
    ];
    fs::write(folder.join("town.osm"), road.to_osm())?;
    Ok(fs::write(folder.join("town.yaml"), ScenarioFile::new("town.osm", scenario).to_yaml()?)?)
}

/// One who goes straight from one row of time, x and y to another, and is gone after that.
fn moving(name: &str, class: ObjectClass, [length, width]: [f64; 2], rows: [[f64; 3]; 2]) -> Actor {
    let [[from, from_x, from_y], [until, x, y]] = rows;
    let yaw = ((y - from_y).atan2(x - from_x) * 100.0).round() / 100.0;
    let mut actor = Actor::standing(name, class, length, width, Pose::default());
    actor.track = rows.map(|[time, x, y]| [time, x, y, yaw]).into();
    actor.from = class.is_vehicle().then_some(from);
    actor.until = Some(until);
    actor
}
