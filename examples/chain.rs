//! The chain with no map: from rough waypoints and obstacles to a validated trajectory, cycle after cycle.

use elastic_band::ElasticBand;
use mpt::Mpt;
use mpt::path_core::{Bounds, Object, ObjectClass, Point, Pose, Vehicle, VehicleState};
use shift_line::{ShiftLine, Shifter, merge, shift_distance};
use speed_profile::SpeedProfile;
use trajectory_validator::{Limits, validate};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let car = Vehicle::default();
    let waypoints = [(0.0, 0.0), (120.0, 0.0), (120.0, 130.0)].map(|(x, y)| Point::new(x, y));
    let route = elastic_band::fit(&waypoints, &car, 2.0)?.with_speeds(&[(0.0, 8.0)])?;
    let bounds = Bounds::around(&route, 4.5, 4.5)?;
    let parked = |id, x, y, yaw| Object::new(id, ObjectClass::Car, Pose::new(x, y, yaw), 4.5, 1.8);
    let objects = [parked(1, 60.0, -0.6, 0.0), parked(2, 119.5, 70.0, 1.57)];

    // Pass each obstacle on its far side, with a metre to spare.
    let mut passes = Vec::new();
    for object in &objects {
        let place = route.locate(object.pose);
        let gap = object.width / 2.0 + 1.0 + car.width() / 2.0;
        let offset = place.offset - gap.copysign(place.offset);
        let beside = place.station - object.length - car.front()..place.station + object.length;
        passes.push(ShiftLine::out_and_back(beside, offset, shift_distance(offset, 1.0, 8.0)?)?);
    }
    let shifted = Shifter::from_lines(merge(&passes)?)?.apply_resampled(&route, 1.0)?;

    let mut band = ElasticBand::new(Default::default())?;
    let mut mpt = Mpt::new(car, Default::default())?;
    let mut speeds = SpeedProfile::new(car, Default::default())?;
    let mut state = VehicleState::new(route.at(0.0).pose(), 0.0);
    let mut station = 0.0;
    for time in (0..600).map(|cycle| 0.1 * f64::from(cycle)) {
        let smooth = band.plan(&shifted.ahead_of(station, mpt.path_length(0.0))?)?;
        let steered = mpt.plan(&mpt::Input::new(time, state, &smooth.path, &bounds))?;
        assert_eq!((smooth.misuse, steered.misuse, steered.failure), (None, None, None));
        let input = speed_profile::Input::new(&steered.path, state).with_objects(&objects);
        let trajectory = speeds.plan(time, &input)?.trajectory;

        let input = trajectory_validator::Input::new(&trajectory, state).with_objects(&objects);
        let input = input.with_bounds(&bounds).with_optimised_until(steered.optimised_until);
        let violations = validate(&input, &car, &Limits::default())?;
        assert!(violations.is_empty(), "{violations:?}");

        // A vehicle that follows perfectly.
        let next = trajectory.at_time(0.1).ok_or("the trajectory is empty")?;
        state = next.state();
        station = next.station;
    }
    assert!(route.end() - station < speed_profile::AT_PLACE, "stopped at {station:.1} m");
    println!("arrived after {station:.0} m, with no violation");
    Ok(())
}
