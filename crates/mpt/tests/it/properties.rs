//! What holds on any road.

use mpt::banded_qp::{Solver, Status};
use mpt::path_core::{
    Bounds, Object, ObjectClass, Path, PathPoint, Point, Pose, Side, Vehicle, VehicleState,
};
use mpt::{Input, Method, Mpt, Params};
use proptest::prelude::*;

use crate::{Rig, arcs, arcs_from, bus, gap, sharpest};

fn roads() -> impl Strategy<Value = Vec<(f64, f64)>> {
    prop::collection::vec((5.0..30.0, -0.12..0.12), 1..6)
        .prop_map(|rest| [vec![(15.0, 0.0)], rest].concat())
}

fn odd() -> impl Strategy<Value = f64> {
    prop::sample::select(vec![
        f64::NAN,
        f64::INFINITY,
        f64::NEG_INFINITY,
        1e300,
        -1e9,
        1e6,
        -1.0,
        0.0,
        1e-300,
        0.5,
        3.0,
        40.0,
    ])
}

proptest! {
    #[test]
    #[cfg(feature = "clarabel")]
    fn our_solver_agrees_with_clarabel(road in roads(), half_width in 1.3..3.0, is_bus: bool, speed in 0.0..28.0) {
        let mut rig = Rig { speed, ..Rig::new(arcs(&road), half_width, if is_bus { bus() } else { Vehicle::default() }, Params::default()) };
        rig.first();
        let [ours, oracle] = [Method::Banded, Method::Clarabel].map(|method| {
            let mut solver = Solver::new(method);
            let report = solver.solve(rig.mpt.problem()).unwrap();
            assert_eq!((report.status, report.method), (Status::Solved, method));
            solver.solution().to_vec()
        });
        let error = ours.iter().zip(&oracle).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
        prop_assert!(error < 1e-4, "{error}");
    }

    #[test]
    fn up_to_its_stop_the_output_is_steerable_and_inside(road in roads(), half_width in 1.3..3.0, is_bus: bool) {
        let vehicle = if is_bus { bus() } else { Vehicle::default() };
        let mut rig = Rig::new(arcs(&road), half_width, vehicle, Params::default());
        let path = rig.first().path;
        prop_assert!(sharpest(&path) <= vehicle.max_curvature());
        for point in path.points().iter().filter(|point| (4.0..=path.stops()[0].station.min(99.0)).contains(&point.station)) {
            prop_assert!(Side::BOTH.iter().all(|&side| rig.bounds.clearance(&vehicle, side, point).unwrap() > -0.02));
        }
        prop_assert!(path.points().windows(2).all(|pair| (pair[1].position - pair[0].position).norm() <= 1.0 + 1e-6));
    }

    #[test]
    fn it_mirrors_turns_and_moves_with_its_input_in_any_order_of_objects(road in roads(), yaw in -3.0..3.0, offset in 1.5..2.5_f64) {
        let plan = |start: Pose, sign: f64| {
            let road: Vec<_> = road.iter().map(|&(length, curvature)| (length, sign * curvature / 2.0)).collect();
            let mut rig = Rig::car(arcs_from(PathPoint::new(start.position(), start.direction(), 0.0, 0.0), &road), 3.0);
            rig.objects = [(1, 30.0, offset), (2, 60.0, -offset)].map(|(id, station, offset)| {
                let point = rig.path.at(station);
                Object::new(id, ObjectClass::Unknown, Pose::new(point.beside(sign * offset).x, point.beside(sign * offset).y, point.pose().yaw), 1.0, 1.0)
            }).into();
            rig.objects.rotate_left(usize::from(sign < 0.0));
            rig.plan(0.0, rig.path.at(4.3))
        };
        let expected = plan(Pose::default(), 1.0);
        let far = Pose::new(7e5, 5.4e6, yaw);
        let place = |p: Point| PathPoint::new(far.position() + far.direction() * p.x, far.direction(), 0.0, 0.0).beside(-p.y);
        prop_assert!(gap(&expected.path, &plan(far, -1.0).path, place) < 0.01);
        prop_assert_eq!(expected, plan(Pose::default(), 1.0));
    }

    #[test]
    fn the_spacing_of_the_input_changes_nothing(road in roads(), spacing in 0.1..0.5) {
        let road: Vec<_> = road.iter().map(|&(length, curvature)| (length, curvature / 2.0)).collect();
        let mut rig = Rig::car(arcs(&road), 2.0);
        let expected = rig.first().path;
        rig.mpt.reset();
        rig.path = rig.path.resampled(0.0..rig.path.end(), spacing).unwrap();
        prop_assert!(gap(&expected, &rig.first().path, |p| p) < 0.02);
    }

    #[test]
    fn odd_input_gives_an_error_or_a_finite_path_and_the_next_cycle_works(which in 0..8, value in odd(), scribble in prop::collection::vec((-4..4, -4..4), 2..6)) {
        let mut rig = Rig::car(arcs(&[(80.0, 0.01)]), 1.75);
        rig.first();
        let mut state = VehicleState::new(rig.path.at(4.5).pose(), 4.0);
        let mut object = Object::new(1, ObjectClass::Car, Pose::new(30.0, 6.0, 0.0), 4.0, 2.0);
        let mut time = 0.0;
        let scribble: Vec<Point> = scribble.iter().map(|&(x, y)| Point::new(f64::from(x), f64::from(y)) * 3.0).collect();
        let mut path = rig.path.clone();
        let mut bounds = rig.bounds.clone();
        match which {
            0 => state.pose.x = value,
            1 => state.pose.yaw = value,
            2 => state.speed = value,
            3 => object.width = value,
            4 => time = value.min(0.0),
            5 => bounds = Bounds::around(&path, value, 1.0).unwrap_or(bounds),
            6 => bounds = Bounds::along(&path, &scribble, &scribble).unwrap_or(bounds),
            _ => path = Path::from_points(&scribble).unwrap_or(path),
        }
        if let Ok(output) = rig.mpt.plan(&Input::new(time, state, &path, &bounds).with_objects(&[object])) {
            prop_assert!(output.path.points().iter().all(|point| point.position.x.is_finite() && point.curvature.is_finite()));
        }
        let at = rig.path.at(5.0);
        prop_assert_eq!(rig.plan(1.0, at).failure, None);
    }

    #[test]
    fn any_valid_layout_plans(points in 12..60_usize, spacing in 0.25..3.0, length in 0.2..40.0, speed in 0.0..60.0, fixed in 0.0..20.0, share in 0.0..1.2) {
        let mut params = Params::default();
        params.num_points = points;
        params.delta_arc_length = spacing;
        params.min_fixed_length = fixed;
        let rig = Rig::car(arcs(&[(length, 0.05)]), 1.75);
        let mut mpt = Mpt::new(Vehicle::default(), params).unwrap();
        for cycle in 0..4 {
            let state = VehicleState::new(rig.path.at(share * length + 0.3 * f64::from(cycle)).pose(), speed);
            let output = mpt.plan(&Input::new(0.0, state, &rig.path, &rig.bounds)).unwrap();
            prop_assert!(output.path.locate(state.pose).offset.abs() < 0.5);
        }
    }
}
