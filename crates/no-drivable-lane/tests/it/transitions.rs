//! Each change of state on both sides of its threshold, and the request to take over.

use no_drivable_lane::State::{Approaching, Inside, Stopped};
use no_drivable_lane::path_core::{
    PathPoint, Point, Pose, Stop, StopReason, Subject, Trajectory, TrajectoryPoint, Vector,
    VehicleState,
};
use no_drivable_lane::{NoDrivableLane, Output, Params, State};

use crate::edges::{map, stage};

/// The rear axle's station when the bumper is 1.5 m before the closed lanelet.
const LINE: f64 = 44.5;

fn cycle(stage: &mut NoDrivableLane, past_line: f64, speed: f64) -> Output {
    let station = LINE + past_line;
    stage.plan(&VehicleState::new(Pose::new(station, 0.0, 0.0), speed), station).unwrap()
}

/// The state, and how far past the line the stop is.
fn summary(output: &Output) -> (State, f64) {
    (output.state, ((output.stop.unwrap().station - LINE) * 1e6).round() / 1e6)
}

fn margin(metres: f64) -> Params {
    let mut params = Params::default();
    params.stop_margin = metres;
    params
}

#[test]
fn each_state_gives_way_at_its_threshold_and_a_held_stop_never_moves_on() {
    // Cycles of distance past the line and speed, and what the last of them gives.
    type Case = (&'static [(f64, f64)], (State, f64));
    let cases: [Case; 16] = [
        (&[(-0.01, 3.0)], (Approaching, 0.0)),
        (&[(0.01, 3.0)], (Inside, 0.01)),
        (&[(-9.0, 3.0), (0.49, 3.0)], (Approaching, 0.0)),
        (&[(-9.0, 3.0), (0.51, 3.0)], (Inside, 0.51)),
        (&[(-9.0, 3.0), (-0.51, 0.0)], (Approaching, 0.0)),
        (&[(-9.0, 3.0), (-0.49, 0.0)], (Stopped, -0.49)),
        (&[(-9.0, 3.0), (0.3, 0.0)], (Stopped, 0.3)),
        (&[(1.0, 3.0), (2.0, 3.0)], (Inside, 1.0)),
        (&[(1.0, 3.0), (0.2, 3.0)], (Inside, 0.2)),
        (&[(1.0, 3.0), (-0.01, 3.0)], (Approaching, 0.0)),
        (&[(1.0, 3.0), (2.0, 0.0)], (Stopped, 2.0)),
        (&[(1.0, 0.0)], (Inside, 1.0)),
        (&[(1.0, 0.0), (1.0, 0.0), (3.0, 3.0)], (Stopped, 1.0)),
        (&[(1.0, 0.0), (1.0, 0.0), (-0.99, 3.0)], (Stopped, -0.99)),
        (&[(1.0, 0.0), (1.0, 0.0), (-1.01, 3.0)], (Approaching, 0.0)),
        (&[(1.0, 0.0), (1.0, 0.0), (-1.01, 0.0)], (Approaching, 0.0)),
    ];
    let fresh = stage(&map(2.0, 0.0), 1, 3);
    for (cycles, expected) in cases {
        let mut stage = fresh.clone();
        let outputs: Vec<_> =
            cycles.iter().map(|&(past, speed)| cycle(&mut stage, past, speed)).collect();
        assert_eq!(summary(outputs.last().unwrap()), expected, "{cycles:?}");
    }
}

#[test]
fn a_new_margin_counts_from_the_next_cycle_and_a_bad_one_changes_nothing() {
    let mut stage = stage(&map(2.0, 0.0), 1, 3);
    stage.set_params(margin(4.0)).unwrap();
    assert_eq!(summary(&cycle(&mut stage, -9.0, 3.0)), (Approaching, -2.5));
    assert!(stage.set_params(margin(-1.0)).is_err());
    assert_eq!(summary(&cycle(&mut stage, -9.0, 3.0)), (Approaching, -2.5));
    // A margin under the tolerance is all that may be overrun.
    stage.set_params(margin(0.2)).unwrap();
    assert_eq!(summary(&cycle(&mut stage, 1.49, 3.0)), (Approaching, 1.3));
    assert_eq!(summary(&cycle(&mut stage, 1.51, 3.0)), (Inside, 1.51));
}

#[test]
fn a_reset_forgets_that_it_has_stopped() {
    let mut stage = stage(&map(2.0, 0.0), 1, 3);
    cycle(&mut stage, -9.0, 3.0);
    let stop = cycle(&mut stage, -0.2, 0.0).stop.unwrap();
    assert_eq!(
        (stop.reason, stop.subject),
        (StopReason::NoDrivableLane, Some(Subject::Lanelet(2)))
    );
    stage.reset();
    assert_eq!(summary(&cycle(&mut stage, -0.2, 0.0)), (Approaching, 0.0));
}

#[test]
fn the_driver_takes_over_once_stopped_or_when_held_further_back_for_the_closed_lanelet() {
    let mut stage = stage(&map(2.0, 0.0), 1, 3);
    let approaching = cycle(&mut stage, -9.0, 0.0);
    let stopped = cycle(&mut stage, 0.0, 0.0);
    let place = PathPoint::new(Point::origin(), Vector::x(), 0.0, 0.0);
    for (speeds, reason, is_held) in [
        ([0.0, 0.0], Some(StopReason::NoDrivableLane), true),
        ([1.0, 0.0], Some(StopReason::NoDrivableLane), false),
        ([0.0, 1.0], Some(StopReason::NoDrivableLane), false),
        ([0.0, 0.0], Some(StopReason::Goal), false),
        ([0.0, 0.0], None, false),
    ] {
        let points = speeds.map(|speed| TrajectoryPoint::new(&place, speed)).to_vec();
        let trajectory = Trajectory::new(points, reason.map(|reason| Stop::new(0.0, reason)));
        assert_eq!(approaching.needs_takeover(&trajectory), is_held, "{speeds:?} {reason:?}");
        assert!(stopped.needs_takeover(&trajectory));
    }
}
