//! Rough waypoints.

use elastic_band::path_core::{Path, Point, Vector, Vehicle};
use elastic_band::{Error, fit};
use proptest::prelude::*;

fn points(xy: &[(f64, f64)]) -> Vec<Point> {
    xy.iter().map(|&(x, y)| Point::new(x, y)).collect()
}

fn staircase(steps: u32) -> Vec<Point> {
    (0..=steps).map(|k| Point::new(k.div_ceil(2).into(), (k / 2).into())).collect()
}

/// A winding road as a receiver logs it, `step` metres apart and up to `noise` off, with a long halt.
fn trace(seed: u64, step: f64, noise: f64) -> Vec<Point> {
    let mut dice = fastrand::Rng::with_seed(seed);
    let mut place = Point::origin();
    let mut logged = Vec::new();
    for k in 0..(200.0 / step) as u32 {
        let yaw = (f64::from(k) * step / 25.0).sin();
        place += Vector::new(yaw.cos(), yaw.sin()) * step;
        for _ in 0..if k == 20 { 60 } else { 1 } {
            let angle = dice.f64() * std::f64::consts::TAU;
            logged.push(place + Vector::new(angle.cos(), angle.sin()) * noise * dice.f64().sqrt());
        }
    }
    logged
}

fn distance_to(line: &[Point], point: Point) -> f64 {
    let to_segment = |pair: &[Point]| {
        let chord = pair[1] - pair[0];
        let share =
            ((point - pair[0]).dot(&chord) / chord.norm_squared().max(1e-12)).clamp(0.0, 1.0);
        (point - pair[0] - chord * share).norm()
    };
    line.windows(2).map(to_segment).fold(f64::INFINITY, f64::min)
}

/// The least radius of circles through three points in a row, having checked the promises of `fit`.
fn least_radius(path: &Path, waypoints: &[Point], vehicle: &Vehicle, allowed: f64) -> f64 {
    let line: Vec<Point> = path.points().iter().map(|point| point.position).collect();
    assert!(waypoints.iter().all(|&point| distance_to(&line, point) <= allowed + 1e-6));
    assert!(line.iter().all(|&point| distance_to(waypoints, point) <= allowed + 1e-3));
    let radius = |p: &[Point]| {
        (p[1] - p[0]).norm() * (p[2] - p[1]).norm() * (p[2] - p[0]).norm()
            / (2.0 * (p[1] - p[0]).perp(&(p[2] - p[1])).abs())
    };
    let least = line.windows(3).map(radius).fold(f64::INFINITY, f64::min);
    assert!(least * vehicle.max_curvature() >= 1.0, "{least}");
    assert_eq!(path.goal(), Some(path.end()));
    least
}

fn fitted(waypoints: &[Point], allowed: f64) -> f64 {
    let car = Vehicle::default();
    least_radius(&fit(waypoints, &car, allowed).unwrap(), waypoints, &car, allowed)
}

#[test]
fn a_staircase_becomes_its_diagonal() {
    for allowed in [0.5, 1.0, 4.0] {
        assert!(fitted(&staircase(120), allowed) > 10.0, "{allowed}");
    }
    let path = fit(&staircase(120), &Vehicle::default(), 1.0).unwrap();
    assert!((path.at(0.0).position - Point::origin()).norm() < 0.05);
    assert!((path.at(path.end()).position - Point::new(60.0, 60.0)).norm() < 0.05);
    assert!(path.stretch(30.0..55.0).iter().all(|point| point.curvature.abs() < 0.002));
}

#[test]
fn sparse_corners_are_rounded_with_or_without_repeats() {
    let square = points(&[(0.0, 0.0), (40.0, 0.0), (40.0, 30.0), (0.0, 30.0), (0.0, -20.0)]);
    let repeated: Vec<Point> = square.iter().flat_map(|&point| [point; 3]).collect();
    for allowed in [0.9, 1.5, 3.0, 20.0] {
        assert!((fitted(&square, allowed) - fitted(&repeated, allowed)).abs() < 0.2, "{allowed}");
    }
    assert!(fitted(&square, 3.0) > 1.5 * fitted(&square, 0.9));
}

#[test]
fn a_narrow_hairpin_swings_wide_if_it_may() {
    let hairpin = points(&[(0.0, 0.0), (40.0, 0.0), (40.0, 3.0), (0.0, 3.0)]);
    fitted(&hairpin, 3.0);
    let error = fit(&hairpin, &Vehicle::default(), 1.0).unwrap_err();
    assert!(
        matches!(
            error,
            Error::TooFar { waypoint: 0..=2, .. } | Error::TooSharp { waypoint: 0..=2, .. }
        ),
        "{error}"
    );
}

#[test]
fn what_cannot_be_fitted_is_named() {
    let car = Vehicle::default();
    let mut line: Vec<Point> = (0..60).map(|k| Point::new(k.into(), 0.0)).collect();
    line[31].y = 3.0;
    let error = fit(&line, &car, 0.5).unwrap_err();
    assert!(matches!(error, Error::TooFar { waypoint: 29..=32, .. }), "{error}");

    let back = points(&[(0.0, 0.0), (10.0, 0.0), (30.0, 0.0), (5.0, 0.0)]);
    let error = fit(&back, &car, 0.5).unwrap_err();
    assert!(
        matches!(
            error,
            Error::TooSharp { waypoint: 1..=2, .. } | Error::TooFar { waypoint: 1..=2, .. }
        ),
        "{error}"
    );

    for few in [&[][..], &line[..1], &[line[0]; 4], &[line[0], Point::new(f64::NAN, 0.0)]] {
        assert!(matches!(fit(few, &car, 0.5), Err(Error::Input(_))));
    }
    assert!(fit(&line, &car, 0.0).unwrap_err().to_string().contains("max_distance"));
}

#[test]
fn a_refusal_names_the_nearest_waypoint_and_the_place() {
    let corner = points(&[(0.0, 0.0), (300.0, 0.0), (300.0, 300.0)]);
    let Err(Error::TooFar { position, waypoint, .. }) = fit(&corner, &Vehicle::default(), 0.2)
    else {
        panic!()
    };
    assert!(waypoint == 1 && (position - corner[1]).norm() < 5.0);
}

#[test]
fn heavy_noise_with_a_generous_distance_gives_no_loops() {
    for seed in 0..6 {
        let path = fit(&trace(seed, 1.0, 4.5), &Vehicle::default(), 12.0).unwrap();
        assert!(path.end() < 225.0, "{seed} {}", path.end());
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(48))]

    #[test]
    fn a_noisy_trace_is_fitted_within_its_noise(seed: u64, step in 0.2..5.0, noise in 0.05..2.0) {
        prop_assert!(fitted(&trace(seed, step, noise), 1.3 * noise + 0.1) > 5.0);
    }

    #[test]
    fn a_fit_mirrors_turns_and_moves_with_its_waypoints(seed: u64, yaw in -3.0..3.0_f64) {
        let along = Vector::new(yaw.cos(), yaw.sin());
        let place = |p: Point| Point::new(7e5, 5.4e6) + along * p.x + Vector::new(along.y, -along.x) * p.y;
        let near = trace(seed, 2.0, 0.5);
        let far: Vec<Point> = near.iter().map(|&point| place(point)).collect();
        let [near, far] = [near, far].map(|line| fit(&line, &Vehicle::default(), 1.0).unwrap());
        prop_assert!(crate::gap(&near, &far, place) < 0.01);
    }

    #[test]
    fn a_fit_is_the_same_however_its_waypoints_are_sampled(
        legs in prop::collection::vec((15.0..40.0, -1.0..1.0), 2..6),
        pieces in 2..40_u32,
    ) {
        let line = crate::zigzag(&legs, Default::default(), 1.0);
        let sparse: Vec<Point> = line.points().iter().map(|point| point.position).collect();
        let mut dense = vec![sparse[0]];
        for pair in sparse.windows(2) {
            dense.extend((1..=pieces).map(|k| pair[0].lerp(&pair[1], f64::from(k) / f64::from(pieces))));
        }
        let [sparse, dense] = [sparse, dense].map(|line| fit(&line, &Vehicle::default(), 1.0).unwrap());
        for point in sparse.points() {
            let apart = dense.project_near(point.position, point.station).offset.abs();
            prop_assert!(apart < 0.05, "{apart}");
        }
    }

    #[test]
    fn any_scribble_is_fitted_as_promised_or_refused(
        xy in prop::collection::vec((-4..4, -4..4), 0..8),
        scale in prop::sample::select(vec![1e-3, 0.3, 1.0, 8.0]),
        allowed in prop::sample::select(vec![0.01, 0.5, 3.0, 100.0]),
        wheel_base in prop::sample::select(vec![0.3, 2.8, 6.0]),
    ) {
        let line: Vec<Point> = xy.iter().map(|&(x, y)| Point::new(f64::from(x), f64::from(y)) * scale).collect();
        let mut vehicle = Vehicle::default();
        vehicle.wheel_base = wheel_base;
        if let Ok(path) = fit(&line, &vehicle, allowed) {
            least_radius(&path, &line, &vehicle, allowed);
        }
    }
}
