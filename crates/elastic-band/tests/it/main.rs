//! The elastic band, through its public interface.
#![cfg(test)]

mod fitting;
mod spacing;

use approx::assert_abs_diff_eq;
use elastic_band::path_core::{Misuse, Path, Point, Pose, StopReason, Vector};
use elastic_band::{ElasticBand, Method, Params};
use proptest::prelude::*;

fn smooth(path: &Path, change: impl Fn(&mut Params)) -> Path {
    let mut params = Params::default();
    change(&mut params);
    let output = ElasticBand::new(params).unwrap().plan(path).unwrap();
    assert!(output.is_smoothed && !output.solve.unwrap().fell_back);
    output.path
}

/// Legs of these lengths, each turned by its angle from the one before.
fn zigzag(legs: &[(f64, f64)], start: Pose, sign: f64) -> Path {
    let corners = legs.iter().scan(start, |pose, &(length, turn)| {
        let yaw = pose.yaw + sign * turn;
        *pose = Pose::new(pose.x + length * yaw.cos(), pose.y + length * yaw.sin(), yaw);
        Some(pose.position())
    });
    Path::from_points(&[start.position()].into_iter().chain(corners).collect::<Vec<_>>()).unwrap()
}

fn legs() -> impl Strategy<Value = Vec<(f64, f64)>> {
    prop::collection::vec((3.0..40.0, -1.0..1.0), 2..8)
}

fn gap(a: &Path, b: &Path, place: impl Fn(Point) -> Point) -> f64 {
    a.points()
        .iter()
        .map(|point| (place(point.position) - b.at(point.station).position).norm())
        .fold(0.0, f64::max)
}

fn corner() -> Path {
    zigzag(&[(60.0, 0.0), (60.0, 0.4)], Pose::default(), 1.0)
}

#[test]
fn sampling_and_repeated_points_change_nothing() {
    let expected = smooth(&corner(), |_| {});
    for (spacing, repeats) in [(0.1, 1), (1.0, 1), (6.0, 1), (60.0, 1), (6.0, 3)] {
        let stations = (0..=(120.0_f64 / spacing).round() as usize)
            .flat_map(|i| vec![i as f64 * spacing; repeats]);
        let points: Vec<Point> = stations.map(|station| corner().at(station).position).collect();
        assert!(
            gap(&expected, &smooth(&Path::from_points(&points).unwrap(), |_| {}), |p| p) < 2e-3,
            "{spacing}"
        );
    }
}

#[test]
fn a_stop_and_the_speeds_carry_over() {
    let path = corner().with_speeds(&[(0.0, 6.0), (30.25, 0.0)]).unwrap();
    let output = smooth(&path, |_| {});
    assert_eq!(
        (output.stops()[0].station, output.stops()[0].reason),
        (30.25, StopReason::Requested)
    );
    assert_abs_diff_eq!(output.at(30.25).position.x, 30.25, epsilon = 0.01);
    assert_eq!(output.limits(), path.limits());
}

#[test]
fn the_band_stays_put_as_its_window_moves_on() {
    let path = corner();
    let mut band = ElasticBand::new(Params::default()).unwrap();
    let first = band.plan(&path.resampled(30.0..120.0, 1.0).unwrap()).unwrap().path;
    for start in 31..110 {
        let later = band.plan(&path.resampled(f64::from(start)..120.0, 1.0).unwrap()).unwrap().path;
        assert!(gap(&later, &first, |p| p) < 1e-3, "{start}");
    }
}

#[test]
fn it_stays_put_too_where_the_window_starts_between_its_points() {
    for (spacing, step) in [(2.0, 1.0), (0.7, 1.0), (1.0, 0.37)] {
        let mut params = Params::default();
        params.delta_arc_length = spacing;
        let mut band = ElasticBand::new(params).unwrap();
        let first = band.plan(&corner().resampled(30.0..120.0, 1.0).unwrap()).unwrap().path;
        for cycle in 1..(45.0 / step) as u32 {
            let start = 30.0 + step * f64::from(cycle);
            let later = band.plan(&corner().resampled(start..120.0, 1.0).unwrap()).unwrap().path;
            let apart = gap(&later, &first, |p| p);
            assert!(apart < 0.1, "{spacing} {start} {apart}");
        }
    }
}

#[test]
fn a_bend_keeps_its_curvature_across_the_horizon() {
    let poses: Vec<Pose> = (0..40)
        .map(|i| f64::from(i) * 0.2)
        .map(|a| Pose::new(20.0 * a.sin(), 20.0 - 20.0 * a.cos(), a))
        .collect();
    let output = smooth(&Path::from_poses(&poses).unwrap(), |_| {});
    assert!(output.stretch(80.0..130.0).iter().all(|point| (point.curvature - 0.05).abs() < 0.005));
}

#[test]
fn the_output_says_how_far_it_is_smoothed() {
    let path = zigzag(&[(150.0, 0.0), (60.0, 0.4)], Pose::default(), 1.0);
    let output = ElasticBand::new(Params::default()).unwrap().plan(&path).unwrap();
    assert_eq!((output.smoothed_until, output.misuse), (99.0, None));
    assert_eq!(output.path.at(150.0).position, path.at(150.0).position);
}

#[test]
fn a_kink_at_the_horizon_fades_out_within_the_clearance() {
    for kink in 94..104 {
        for sign in [1.0, -1.0] {
            let path = zigzag(&[(f64::from(kink), 0.0), (60.0, 0.8)], Pose::default(), sign);
            let moved = gap(&smooth(&path, |_| {}), &path, |p| p);
            assert!(moved <= 0.25 + 1e-6, "{kink} {moved}");
        }
    }
}

#[test]
fn a_staircase_is_reported_as_too_rough() {
    let legs: Vec<_> = (0..40).map(|k| (1.0, if k % 2 == 0 { 1.57 } else { -1.57 })).collect();
    let path = zigzag(&legs, Pose::default(), 1.0);
    let output = ElasticBand::new(Params::default()).unwrap().plan(&path).unwrap();
    assert!(matches!(output.misuse, Some(Misuse::RoughPath { station, .. }) if station < 3.0));
}

#[test]
fn a_parameter_out_of_range_is_named() {
    for value in [f64::NAN, f64::INFINITY, -1.0, 1e300] {
        let mut params = Params::default();
        params.clearance_for_smooth = value;
        assert!(ElasticBand::new(params).unwrap_err().to_string().contains("clearance_for_smooth"));
    }
}

proptest! {
    #[test]
    fn a_whole_path_is_smoothed_as_by_one_long_band(legs in prop::collection::vec((3.0..90.0, -1.0..1.0), 1..9)) {
        let path = zigzag(&legs, Pose::default(), 1.0);
        let whole = ElasticBand::new(Params::default()).unwrap().plan_whole(&path).unwrap();
        prop_assert_eq!((whole.smoothed_until, whole.path.stops()), (path.end(), path.stops()));
        prop_assert!(gap(&whole.path, &smooth(&path, |params| params.num_points = 1000), |p| p) < 0.02);
    }

    #[test]
    #[cfg(feature = "clarabel")]
    fn our_solver_agrees_with_clarabel(legs in legs(), clearance in 0.01..1.0) {
        let path = zigzag(&legs, Pose::default(), 1.0);
        let [ours, oracle] = [Method::Banded, Method::Clarabel].map(|method| smooth(&path, |p| (p.solver, p.clearance_for_smooth) = (method, clearance)));
        prop_assert!(gap(&ours, &oracle, |p| p) < 1e-4);
    }

    #[test]
    fn it_keeps_its_clearance_and_its_ends(legs in legs(), horizon in prop_oneof![5..60_usize, Just(400)]) {
        let path = zigzag(&legs, Pose::default(), 1.0);
        let output = smooth(&path, |params| params.num_points = horizon);
        prop_assert!(gap(&output, &path, |p| p) <= 0.25 + 1e-6);
        let moved = |station: f64| (output.at(station).position - path.at(station).position).norm();
        prop_assert!(moved(path.start()) < 1e-9);
        // An end that lies just beyond the horizon is still fading.
        let is_fading = (-1.0..15.0).contains(&(path.end() - horizon as f64));
        prop_assert!(is_fading || moved(path.end()) < 1e-9);
        prop_assert_eq!(&output, &smooth(&path, |params| params.num_points = horizon));
    }

    #[test]
    fn it_mirrors_turns_and_moves_with_its_input(legs in legs(), yaw in -3.0..3.0) {
        let expected = smooth(&zigzag(&legs, Pose::default(), 1.0), |_| {});
        let far = Pose::new(7e5, -5.4e6, yaw);
        let place = |p: Point| far.position() + far.direction() * p.x - Vector::new(-yaw.sin(), yaw.cos()) * p.y;
        let other = smooth(&zigzag(&legs, far, -1.0), |_| {});
        prop_assert!(gap(&expected, &other, place) < 1e-4);
    }

    #[test]
    fn it_is_the_same_however_its_input_is_sampled(legs in legs(), pieces in 2..30_u32) {
        let path = zigzag(&legs, Pose::default(), 1.0);
        let corners = path.points().iter().map(|point| point.station);
        let between = (0..pieces).map(|piece| path.end() * f64::from(piece) / f64::from(pieces));
        let mut stations: Vec<f64> = corners.chain(between).collect();
        stations.sort_by(f64::total_cmp);
        let points: Vec<Point> = stations.iter().map(|&station| path.at(station).position).collect();
        let resampled = Path::from_points(&points).unwrap();
        let apart = gap(&smooth(&path, |_| ()), &smooth(&resampled, |_| ()), |p| p);
        prop_assert!(apart < 0.01, "{apart}");
    }

    #[test]
    fn any_scribble_gives_a_finite_path(points in prop::collection::vec((-3..3, -3..3), 0..8), scale in prop::sample::select(vec![1e-3, 0.3, 1.0, 50.0])) {
        let points: Vec<Point> = points.iter().map(|&(x, y)| Point::new(f64::from(x), f64::from(y)) * scale).collect();
        if let Ok(path) = Path::from_points(&points) {
            let output = ElasticBand::new(Params::default()).unwrap().plan(&path).unwrap().path;
            prop_assert!(gap(&output, &path, |p| p) < 0.5, "moved too far");
        }
    }
}
