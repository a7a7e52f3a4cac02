//! What `laneplan run` does, through library calls alone: drives the fixture to its goal.

use laneplan_sim::Simulation;
use laneplan_sim::files::ScenarioFile;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let map = laneplan::lanelet_osm::read(include_bytes!("../fixtures/street.osm"), None)?.map;
    let scenario = ScenarioFile::read(include_bytes!("../fixtures/parked-car.yaml"))?.scenario;
    let mut simulation = Simulation::new(&map, &scenario)?;
    let mut state = None;
    while let Some(cycle) = simulation.step()? {
        let now = cycle.plan.avoidance.state;
        if state.replace(now) != Some(now) {
            println!("{:5.1} s  {now:?}", cycle.time);
        }
    }
    if simulation.has_arrived() { Ok(()) } else { Err("the vehicle did not arrive".into()) }
}
