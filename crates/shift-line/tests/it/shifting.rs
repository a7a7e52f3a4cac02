//! Lines applied to a path.

use approx::assert_abs_diff_eq;
use shift_line::path_core::{Path, PathPoint, Point, Pose, Vector};
use shift_line::{Error, ShiftLine, Shifter};

use crate::chain;

fn circle(radius: f64) -> Path {
    let angles = (0..=30).map(|i| f64::from(i) * 2.0 / radius);
    Path::from_poses(
        &angles
            .map(|a| Pose::new(radius * a.sin(), radius * (1.0 - a.cos()), a))
            .collect::<Vec<_>>(),
    )
    .unwrap()
}

fn shifter(rows: &[(f64, f64, f64)]) -> Shifter {
    let mut shifter = Shifter::default();
    for line in chain(rows) {
        shifter.push(line).unwrap();
    }
    shifter
}

#[test]
fn headings_and_curvature_are_those_of_the_curve_at_any_spacing() {
    let path = circle(30.0);
    let shifter = shifter(&[(10.0, 40.0, 3.0)]);
    let fine = shifter.apply(&path).unwrap();
    let measured =
        Path::from_points(&fine.points().iter().map(|point| point.position).collect::<Vec<_>>())
            .unwrap();
    for point in &shifter.apply(&path.resampled(0.0..56.0, 7.0).unwrap()).unwrap().points()[1..] {
        let truth = measured.at(measured.project_near(point.position, point.station).station);
        assert_abs_diff_eq!(point.direction, truth.direction, epsilon = 1e-3);
        assert_abs_diff_eq!(point.curvature, truth.curvature, epsilon = 1e-3);
    }
}

#[test]
fn a_passed_line_folds_into_the_base_offset() {
    let mut shifter = shifter(&[(0.0, 10.0, 2.0), (20.0, 30.0, -1.0)]);
    let before = shifter.at(25.0);
    shifter.pass(15.0);
    assert_eq!((shifter.base(), shifter.lines().len(), shifter.at(25.0)), (2.0, 1, before));
    shifter.pass(30.0);
    assert_eq!((shifter.at(0.0).offset, shifter.last_offset()), (-1.0, -1.0));
}

#[test]
fn a_line_shorter_than_the_spacing_still_shifts() {
    let path = circle(1000.0).resampled(0.0..50.0, 5.0).unwrap();
    let shifted = shifter(&[(11.0, 12.0, 1.0)]).apply(&path).unwrap();
    assert_eq!(shifted.at(10.0), path.at(10.0));
    assert_eq!(shifted.at(15.0).position, path.at(15.0).beside(1.0));
}

#[test]
fn a_shift_past_the_centre_and_a_broken_chain_are_refused() {
    assert!(matches!(shifter(&[(5.0, 25.0, 6.0)]).apply(&circle(5.0)), Err(Error::PastCentre(_))));
    assert!(shifter(&[(5.0, 25.0, -6.0)]).apply(&circle(5.0)).is_ok());
    for (start, from) in [(9.0, 2.0), (20.0, 1.0)] {
        assert_eq!(
            shifter(&[(0.0, 10.0, 2.0)]).push(ShiftLine::new(start..30.0, from, 0.0).unwrap()),
            Err(Error::Discontinuous(start))
        );
    }
}

#[test]
fn a_shift_between_two_distant_points_is_kept_by_resampling() {
    let ends = [0.0, 200.0].map(|x| PathPoint::new(Point::new(x, 0.0), Vector::x(), 0.0, x));
    let sparse = Path::from_path_points(ends.into()).unwrap();
    let pass = shifter(&[(20.0, 60.0, 2.0), (80.0, 120.0, 0.0)]);
    assert_eq!(
        pass.apply_resampled(&sparse, 1.0).unwrap().at(70.0).position,
        Point::new(70.0, 2.0)
    );
}

proptest::proptest! {
    #[test]
    fn a_shift_mirrors_turns_and_moves_with_its_path_at_any_spacing(
        offset in -3.0..3.0_f64, length in 8.0..30.0, yaw in -3.0..3.0_f64, spacing in 0.3..2.0,
    ) {
        let along = Vector::new(yaw.cos(), yaw.sin());
        let place = |p: Point| Point::new(7e5, 5.4e6) + along * p.x + Vector::new(along.y, -along.x) * p.y;
        let near = circle(40.0);
        let far = Path::from_points(&near.points().iter().map(|p| place(p.position)).collect::<Vec<_>>()).unwrap();
        let shifted = |path: &Path, offset: f64| {
            let lines = ShiftLine::out_and_back(35.0..40.0, offset, length).unwrap();
            Shifter::from_lines(lines.into()).unwrap().apply(path).unwrap()
        };
        let expected = shifted(&near, offset);
        for point in shifted(&far.resampled(0.0..far.end(), spacing).unwrap(), -offset).points() {
            assert!((place(expected.at(point.station).position) - point.position).norm() < 0.01);
        }
    }
}
