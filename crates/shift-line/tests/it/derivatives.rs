//! Slopes and bends, of a line and of the path that it shifts.

use approx::assert_abs_diff_eq;
use shift_line::path_core::{Path, PathPoint, Point, Vector};
use shift_line::{Error, ShiftLine, Shifter};

/// 2 m over 50 m, within 0.5 m/s² at 10 m/s. Its bend rises to 0.005 over 9 m, holds for 7 m, and falls.
fn held(start: f64, from: f64) -> ShiftLine {
    let line = ShiftLine::new(start..start + 50.0, from, from + 2.0).unwrap();
    line.with_acceleration_limit(10.0, 0.5).unwrap()
}

/// A left bend about (0, `radius`), with a point at each of the first 60 metres.
fn arc(radius: f64) -> Path {
    let point = |station: f64| {
        let (sin, cos) = (station / radius).sin_cos();
        PathPoint::new(
            Point::new(sin, 1.0 - cos) * radius,
            Vector::new(cos, sin),
            1.0 / radius,
            station,
        )
    };
    Path::from_path_points((0..=60).map(f64::from).map(point).collect()).unwrap()
}

#[test]
fn each_phase_integrates_its_jerk_and_the_second_half_mirrors_the_first() {
    let line = held(10.0, 1.0);
    for (along, offset, slope, bend) in [
        (-5.0, 0.0, 0.0, 0.0),
        (3.0, 0.0025, 0.0025, 0.005 / 3.0),
        (12.0, 0.1575, 0.0375, 0.005),
        (22.0, 0.7625, 0.0775, 0.005 / 3.0),
        (25.0, 1.0, 0.08, 0.0),
    ] {
        let [early, late] = [10.0 + along, 60.0 - along].map(|station| line.at(station));
        assert_abs_diff_eq!(
            [early.offset, early.slope, early.bend][..],
            [1.0 + offset, slope, bend],
            epsilon = 1e-12
        );
        assert_abs_diff_eq!(
            [late.offset, late.slope, late.bend][..],
            [3.0 - offset, slope, -bend],
            epsilon = 1e-12
        );
    }
}

#[test]
fn a_moved_line_keeps_its_shape() {
    assert_eq!(held(10.0, 1.0).moved(7.0), Ok(held(17.0, 1.0)));
    assert_eq!(held(10.0, 1.0).moved(-30.0), Ok(held(-20.0, 1.0)));
    assert!(held(10.0, 1.0).moved(f64::INFINITY).is_err());
}

#[test]
fn the_highest_speed_is_that_of_the_tighter_limit() {
    // Over T seconds, its jerk is 96 / T³ and its acceleration 24 / T².
    let line = ShiftLine::new(10.0..50.0, 1.0, -2.0).unwrap();
    assert_abs_diff_eq!(line.max_speed(1.5, 9.0).unwrap(), 10.0, epsilon = 1e-9);
    assert_abs_diff_eq!(line.max_speed(1.5, 0.375).unwrap(), 5.0, epsilon = 1e-9);
    assert_eq!(line.with_acceleration_limit(10.0, 1.6), Ok(line));
    // A bend that jumps takes half of that acceleration.
    assert!(line.with_acceleration_limit(10.0, 0.76).is_ok());
    assert_eq!(line.with_acceleration_limit(10.0, 0.75), Err(Error::TooFast(10.0)));
}

#[test]
fn a_shifted_bend_has_the_heading_and_curvature_of_its_polar_curve() {
    let path = arc(20.0);
    let line = held(5.0, -1.0);
    let shifted = Shifter::from_lines(vec![line]).unwrap().apply(&path).unwrap();
    for (point, original) in shifted.points().iter().zip(path.points()) {
        // The radius, and its two derivatives by the angle.
        let lateral = line.at(point.station);
        let r = 20.0 - lateral.offset;
        let dr = -20.0 * lateral.slope;
        let ddr = -400.0 * lateral.bend;
        let curvature = (r * r + 2.0 * dr * dr - r * ddr) / r.hypot(dr).powi(3);
        assert_abs_diff_eq!((point.position - Point::new(0.0, 20.0)).norm(), r, epsilon = 1e-9);
        assert_abs_diff_eq!(
            original.direction.perp(&point.direction),
            -dr / r.hypot(dr),
            epsilon = 1e-9
        );
        assert_abs_diff_eq!(point.curvature, curvature, epsilon = 1e-9);
    }
}

#[test]
fn a_shift_may_go_all_but_a_hundredth_of_the_way_to_the_centre() {
    let apply = |offset| Shifter::new(offset).unwrap().apply(&arc(100.0));
    assert_abs_diff_eq!(apply(98.9).unwrap().points()[9].curvature, 1.0 / 1.1, epsilon = 1e-9);
    assert_eq!(apply(99.1).err(), Some(Error::PastCentre(0.0)));
}
