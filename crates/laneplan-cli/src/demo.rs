//! The built-in scenario.

use std::f64::consts::PI;
use std::fs;
use std::path::Path;

use laneplan::path_core::Side;
use laneplan::{ObjectClass, Pose};
use laneplan_report::Case;
use laneplan_sim::files::ScenarioFile;
use laneplan_sim::{Actor, Road, Scenario, Strip};

use crate::args::RunOptions;
use crate::failure::{Failure, InFile};
use crate::output::Claims;
use crate::run::{Files, drive};

const MAP_NAME: &str = "street.osm";
const SCENARIO_NAME: &str = "parked-car.yaml";

pub(crate) fn run(save: Option<&Path>, options: &RunOptions) -> Result<String, Failure> {
    let name = Path::new("demo");
    let road = street();
    let scenario = passing(&road);
    let mut claims = Claims::default();
    let mut outputs = Vec::new();
    if let Some(folder) = save {
        let text = ScenarioFile::new(MAP_NAME, scenario.clone()).to_yaml().in_file(name)?;
        fs::create_dir_all(folder).in_file(folder)?;
        for (file, text) in [(MAP_NAME, road.to_osm()), (SCENARIO_NAME, text)] {
            let path = folder.join(file);
            if path.exists() && fs::read(&path).in_file(&path)? != text.as_bytes() {
                return Err("it exists, and differs from the demo's. Save into another folder")
                    .in_file(&path);
            }
            outputs.push(claims.create(&path)?.with(&text)?);
        }
    }
    let case = Case::new(&road.map().in_file(name)?, scenario);
    drive(name, case, options, Files { claims, outputs, solution: None })
}

fn street() -> Road {
    Road::new(3.5)
        .spacing(100.0)
        .beside(Side::Left, &[Strip::Oncoming(3.5)])
        .straight(20.0)
        .bend(40.0, 0.4)
        .bend(40.0, -0.4)
        .straight(75.0)
        .bend(14.0, PI / 2.0)
        .straight(12.0)
}

/// A car is parked in the lane. An oncoming truck goes first.
fn passing(road: &Road) -> Scenario {
    let pose = |station: f64, offset: f64, turn: f64| {
        let Pose { x, y, yaw, .. } = road.pose(station, offset);
        Pose::new(rounded(x), rounded(y), rounded(yaw) + turn)
    };
    let car = Actor::standing("parked-car", ObjectClass::Car, 4.5, 1.8, pose(88.0, -0.9, 0.0));
    let mut truck =
        Actor::standing("oncoming-truck", ObjectClass::Truck, 8.0, 2.4, pose(125.0, 3.5, PI));
    for station in [52.0, 44.0, 36.0, 28.0, 20.0, 5.0] {
        truck = truck.then_at((125.0 - station) / 8.0, pose(station, 3.5, PI));
    }
    truck.until = Some(15.0);

    let mut scenario = Scenario::new(pose(4.0, 0.0, 0.0), 6.0, pose(road.length() - 6.0, 0.0, 0.0));
    scenario.duration = 90.0;
    scenario.objects = vec![car, truck];
    scenario
}

/// To two decimals and with no negative zero, so that the saved file is easy to edit.
fn rounded(value: f64) -> f64 {
    (value * 100.0).round() / 100.0 + 0.0
}
