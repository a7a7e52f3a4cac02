//! What the last trajectory holds on to, and when it is let go.

use mpt::path_core::{Bounds, Point, Pose, Vehicle, VehicleState};
use mpt::{Input, Params, Trigger};

use crate::{Rig, arcs};

fn rig() -> Rig {
    Rig::car(arcs(&[(200.0, 0.0)]), 3.0)
}

#[test]
fn new_parameters_hold_from_the_next_cycle_and_only_a_new_spacing_drops_the_trajectory() {
    // The points start two behind the vehicle, and the last of them is no knot.
    let cases = [
        (100, 1.0, true, Trigger::Time, 100.0),
        (40, 1.0, true, Trigger::Time, 40.0),
        (100, 0.5, true, Trigger::First, 52.0),
        (11, 0.5, false, Trigger::Time, 100.0),
    ];
    for (count, spacing, is_valid, trigger, until) in cases {
        let mut rig = rig();
        let mut params = Params::default();
        rig.first();
        params.num_points = count;
        params.delta_arc_length = spacing;
        assert_eq!(rig.mpt.set_params(params).is_ok(), is_valid);
        let output = rig.plan(0.1, rig.path.at(4.2));
        assert_eq!((output.trigger, output.optimised_until), (Some(trigger), until));
    }
}

#[test]
fn it_asks_for_twenty_metres_of_path_beyond_the_longer_horizon() {
    assert_eq!([0.0, 99.0, 130.0].map(|ahead| rig().mpt.path_length(ahead)), [120.0, 120.0, 150.0]);
}

#[test]
fn it_tells_beforehand_whether_the_vehicle_has_strayed() {
    for (y, yaw, has_strayed) in
        [(0.39, 0.0, false), (-0.41, 0.0, true), (0.0, -0.29, false), (0.0, 0.31, true)]
    {
        let mut rig = rig();
        let pose = Pose::new(6.0, y, yaw);
        assert!(!rig.mpt.has_strayed(pose, 6.0), "there is no trajectory yet");
        rig.first();
        assert_eq!([6.0, 40.0].map(|station| rig.mpt.has_strayed(pose, station)), [has_strayed; 2]);
        let input = Input::new(0.1, VehicleState::new(pose, 4.0), &rig.path, &rig.bounds);
        assert_eq!(rig.mpt.plan(&input).unwrap().trigger == Some(Trigger::Strayed), has_strayed);
    }
}

#[test]
fn the_stretch_that_stays_ends_the_stop_margin_before_the_last_failure() {
    let mut params = Params::default();
    params.stop_margin = 2.0;
    // The bumper meets a wall at 35 m when the axle is at 31.21 m. Half a second at 20 m/s is 10 m.
    for (station, last_knot) in [(14.5, 25), (24.5, 30)] {
        let mut rig = Rig::new(arcs(&[(200.0, 0.0)]), 1.0, Vehicle::default(), params.clone());
        let edge = |sign: f64| {
            [(0.0, 1.0), (35.0, 1.0), (35.01, 0.1), (200.0, 0.1)]
                .map(|(x, y)| Point::new(x, sign * y))
        };
        let walled = Bounds::along(&rig.path, &edge(1.0), &edge(-1.0)).unwrap();
        let wide = std::mem::replace(&mut rig.bounds, walled);
        let first = rig.first();
        assert!((first.failure.unwrap().station - 31.21).abs() < 0.05);
        rig.bounds = wide;
        rig.speed = 20.0;
        assert_eq!(rig.plan(0.1, first.path.at(station)).failure, None);
        let held = station as usize - 2..=last_knot + 1;
        assert_eq!(rig.mpt.problem().fixed().len(), held.count());
    }
}
