//! Plans the cycles that `examples/cpp/drive.cpp` has written, and fails unless every bit is the same.

use std::error::Error;

use laneplan::{Input, Object, ObjectClass, Params, Planner, Pose, Route, Vehicle, VehicleState};

fn main() -> Result<(), Box<dyn Error>> {
    let osm = include_bytes!("../../../examples/cpp/road.osm");
    let map = laneplan::lanelet_osm::read(osm, None)?.map;
    let mut params = Params::default();
    params.speed_profile.max_speed = 9.0;
    let mut vehicle = Vehicle::default();
    vehicle.wheel_base = 2.9;
    let start = Pose::new(5.0, 0.0, 0.0);
    let goal = Pose::new(180.0, 0.0, 0.0);
    let route = Route::shortest(&map, start, goal, &params.route)?;
    let mut planner = Planner::new(&map, &route, vehicle, params)?;
    let objects = [Object::new(1, ObjectClass::Car, Pose::new(90.0, -0.9, 0.0), 4.5, 1.8)];

    let cycles = std::io::read_to_string(std::io::stdin())?;
    if cycles.is_empty() {
        return Err("there are no cycles on the standard input".into());
    }
    for line in cycles.lines() {
        let numbers = line.split(' ').map(str::parse).collect::<Result<Vec<f64>, _>>()?;
        let (&[time, x, y, yaw, speed], theirs) =
            numbers.split_first_chunk().ok_or("a cycle is cut short")?;
        let state = VehicleState::new(Pose::new(x, y, yaw), speed);
        let plan = planner.plan(&Input::new(time, state).with_objects(&objects))?;
        let ours = plan.trajectory.points.iter().flat_map(|point| {
            let Pose { x, y, yaw, .. } = point.pose();
            let motion = [point.speed, point.time, point.acceleration, point.curvature];
            [&[x, y, yaw][..], &motion, &[point.distance, point.station]].concat()
        });
        if !ours.map(f64::to_bits).eq(theirs.iter().map(|value| value.to_bits())) {
            return Err(format!("the trajectories differ at {time} s").into());
        }
    }
    println!("{} cycles are the same in Rust, bit for bit", cycles.lines().count());
    Ok(())
}
