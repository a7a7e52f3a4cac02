//! MPT and the speed profile alone, on a caller's own path and bounds: a bus takes a bend.

use mpt::path_core::{Bounds, Path, Pose, Vehicle, VehicleState};
use mpt::{Input, Mpt, Params};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let quarter = std::f64::consts::FRAC_PI_2;
    let poses = [(0.0, 0.0, 0.0), (30.0, 0.0, 0.0), (42.0, 12.0, quarter), (42.0, 50.0, quarter)];
    let path = Path::from_poses(&poses.map(|(x, y, yaw)| Pose::new(x, y, yaw)))?;
    let bounds = Bounds::around(&path, 2.6, 2.6)?;

    let mut bus = Vehicle::default();
    bus.wheel_base = 5.5;
    bus.wheel_tread = 2.2;
    bus.front_overhang = 2.5;
    bus.rear_overhang = 3.0;
    let state = VehicleState::new(Pose::new(4.0, 0.0, 0.0), 5.0);
    let output = Mpt::new(bus, Params::default())?.plan(&Input::new(0.0, state, &path, &bounds))?;
    println!("failure: {:?}", output.failure);

    let input = speed_profile::Input::new(&output.path, state);
    let trajectory =
        speed_profile::plan(&input, &bus, &speed_profile::Params::default())?.trajectory;
    for point in trajectory.points.iter().step_by(12) {
        let inside = path.project_near(point.position, point.station).offset;
        println!(
            "{:5.1} m: {inside:5.2} m inside the path at {:.1} m/s",
            point.station, point.speed
        );
    }
    Ok(())
}
