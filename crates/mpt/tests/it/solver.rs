//! QPs that the solver does not solve, with and without Clarabel.

use mpt::banded_qp::{Report, Status};
use mpt::path_core::{Path, Point, StopReason, Vehicle, VehicleState};
use mpt::{Input, Method, Params, plan_whole};

use crate::Rig;

/// Whether the banded method gave up, and the report says so as this build should.
fn has_not_converged(report: &Report) -> bool {
    if cfg!(feature = "clarabel") {
        report.fell_back && report.method == Method::Clarabel
    } else {
        report.status == Status::NotConverged && !report.fell_back
    }
}

#[test]
fn a_qp_that_does_not_converge_is_reported_and_the_path_stops_before_the_corner() {
    let mut params = Params::default();
    params.delta_arc_length = 0.25;
    params.weight.soft_collision_free_weight = 1e7;
    params.weight.soft_clearance_weight = 1e6;
    // Which of these hopeless corners does not converge depends on the processor's rounding.
    let mut unconverged = 0;
    for half_width in [1.1, 1.3] {
        for x in [10.0, 15.0, 20.0] {
            let corners = [Point::origin(), Point::new(20.0, 0.0), Point::new(x, 40.0)];
            let path = Path::from_points(&corners).unwrap();
            let mut rig = Rig {
                speed: 0.0,
                ..Rig::new(path, half_width, Vehicle::default(), params.clone())
            };
            let output = rig.first();
            if !output.solves.iter().any(has_not_converged) {
                continue;
            }
            unconverged += 1;
            let failure = output.failure.unwrap();
            let stop = output.path.stops()[0];
            assert_eq!(stop.reason, StopReason::DrivableArea);
            assert!(stop.station <= failure.station && stop.station < 20.0, "{half_width} {x}");

            let state = VehicleState::new(rig.path.at(4.0).pose(), rig.speed);
            let input = Input::new(0.0, state, &rig.path, &rig.bounds);
            let whole = plan_whole(&input, &Vehicle::default(), &params).unwrap();
            assert!(whole.solves.iter().any(has_not_converged) && whole.failure.is_some());
        }
    }
    assert!(unconverged > 0);
}
