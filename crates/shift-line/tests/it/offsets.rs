//! The offsets that a shifter holds before, between and after its lines, and their range.

use shift_line::path_core::{Path, Point};
use shift_line::{ShiftLine, Shifter, shift_distance};

use crate::chain;

#[test]
fn the_first_offset_holds_before_the_lines_and_the_last_beyond_them() {
    let path = Path::from_points(&[Point::new(0.0, 0.0), Point::new(100.0, 0.0)]).unwrap();
    let path = path.resampled(0.0..100.0, 10.0).unwrap();
    for (base, last) in [(0.0, 0.0), (1.0, 0.0), (0.0, -2.0), (1.0, -2.0)] {
        let mut shifter = Shifter::new(base).unwrap();
        assert_eq!(shifter.apply(&path).unwrap().at(50.0).position.y, base);
        shifter.push(ShiftLine::new(20.0..40.0, base, 3.0).unwrap()).unwrap();
        shifter.push(ShiftLine::new(60.0..80.0, 3.0, last).unwrap()).unwrap();
        let shifted = shifter.apply(&path).unwrap();
        assert_eq!(
            [10.0, 30.0, 50.0, 70.0, 90.0].map(|station| shifted.at(station).position.y),
            [base, base.midpoint(3.0), 3.0, last.midpoint(3.0), last]
        );
    }
}

#[test]
fn the_last_offset_is_that_of_the_last_line_that_is_kept() {
    let mut shifter = Shifter::from_lines(chain(&[(0.0, 10.0, 2.0), (20.0, 30.0, 0.5)])).unwrap();
    for (count, offset) in [(2, 0.5), (1, 2.0), (0, 0.0)] {
        shifter.truncate(count);
        assert_eq!((shifter.lines().len(), shifter.last_offset()), (count, offset));
    }
}

#[test]
fn offsets_go_to_a_kilometre_either_way_and_shifts_to_two() {
    for sign in [1.0, -1.0] {
        for (size, is_allowed) in [(1000.0, true), (1000.1, false)] {
            let offset = sign * size;
            assert_eq!(Shifter::new(offset).is_ok(), is_allowed);
            assert_eq!(ShiftLine::new(0.0..1.0, offset, 0.0).is_ok(), is_allowed);
            assert_eq!(ShiftLine::new(0.0..1.0, 0.0, offset).is_ok(), is_allowed);
            assert_eq!(shift_distance(2.0 * offset, 1.0, 1.0).is_ok(), is_allowed);
        }
    }
}

#[test]
fn a_line_is_a_micrometre_long_at_least() {
    assert!(ShiftLine::new(-5.0..-5.0 + 2e-6, 0.0, 1.0).is_ok());
    assert!(ShiftLine::new(-5.0..-5.0 + 5e-7, 0.0, 1.0).is_err());
}
