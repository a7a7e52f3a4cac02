//! One cycle of the whole planner, on a map from a file.

use laneplan::{Input, Object, ObjectClass, Params, Planner, Pose, Route, Vehicle, VehicleState};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let map = laneplan::lanelet_osm::read(include_bytes!("../fixtures/street.osm"), None)?.map;
    let start = Pose::new(4.0, 0.0, 0.0);
    let goal = Pose::new(140.15, 26.32, 1.57);
    let params = Params::default();
    let route = Route::shortest(&map, start, goal, &params.route)?;
    let mut planner = Planner::new(&map, &route, Vehicle::default(), params)?;

    // Ten times a second:
    let objects = [Object::new(1, ObjectClass::Car, Pose::new(87.15, 5.42, 0.0), 4.5, 1.8)];
    let plan =
        planner.plan(&Input::new(0.0, VehicleState::new(start, 6.0)).with_objects(&objects))?;
    println!("the car is {}", plan.avoidance.objects[0].verdict);
    for point in plan.trajectory.points.iter().step_by(20) {
        println!("{:.1} at {:.1} m/s", point.position, point.speed);
    }
    Ok(())
}
