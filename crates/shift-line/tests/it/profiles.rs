//! The shape of one line, and the relations between its figures.

use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use shift_line::{Error, ShiftLine, shift_distance, shift_jerk, shift_speed, shortest_time};

#[test]
fn worked_relations() {
    assert_abs_diff_eq!(shift_distance(2.0, 0.2, 7.0).unwrap(), 47.879, epsilon = 1e-3);
    assert_abs_diff_eq!(shift_jerk(2.0, 30.0, 5.0).unwrap(), 0.2963, epsilon = 1e-3);
    assert_abs_diff_eq!(shift_speed(-2.0, 47.879, 0.2).unwrap(), 7.0, epsilon = 1e-3);
    assert_abs_diff_eq!(shortest_time(2.0, 1.0, 0.5).unwrap(), 4.531, epsilon = 1e-3);
    assert_abs_diff_eq!(shortest_time(2.0, 1.0, 5.0).unwrap(), 4.0, epsilon = 1e-9);
}

#[test]
fn worked_profiles() {
    let plain = ShiftLine::new(0.0..40.0, 0.0, 2.0).unwrap();
    let offsets = [5.0, 10.0, 15.0, 20.0, 30.0].map(|station| plain.at(station).offset);
    assert_abs_diff_eq!(offsets[..], [0.0208, 0.1667, 0.5208, 1.0, 1.8333], epsilon = 1e-3);
    let held =
        ShiftLine::new(0.0..50.0, 0.0, 2.0).unwrap().with_acceleration_limit(10.0, 0.5).unwrap();
    let offsets = [9.0, 16.0, 25.0, 34.0].map(|station| held.at(station).offset);
    assert_abs_diff_eq!(offsets[..], [0.0675, 0.3475, 1.0, 1.6525], epsilon = 1e-3);
    assert_eq!(plain.with_acceleration_limit(20.0, 0.5), Err(Error::TooFast(20.0)));
}

proptest! {
    #[test]
    fn the_shortest_shift_keeps_both_limits_and_reaches_one(shift in 0.05..6.0, sign in prop::bool::ANY, jerk in 0.1..3.0, limit in 0.2..3.0, speed in 1.0..30.0) {
        let time = shortest_time(shift, jerk, limit).unwrap();
        let line = ShiftLine::new(0.0..speed * time, 0.0, if sign { shift } else { -shift }).unwrap().with_acceleration_limit(speed, limit).unwrap();
        let step = time / 200.0;
        let offsets: Vec<f64> = (-3..204).map(|i| line.at(speed * step * f64::from(i)).offset).collect();
        let most = |difference: &dyn Fn(&[f64]) -> f64| offsets.windows(4).map(|y| difference(y).abs()).fold(0.0, f64::max);
        let peak_acceleration = most(&|y| (y[0] - 2.0 * y[1] + y[2]) / (step * step));
        let peak_jerk = most(&|y| (y[3] - 3.0 * y[2] + 3.0 * y[1] - y[0]) / step.powi(3));
        prop_assert!(peak_acceleration <= limit * 1.0001 && peak_jerk <= jerk * 1.0001);
        prop_assert!(peak_acceleration > 0.99 * limit || peak_jerk > 0.99 * jerk);
        prop_assert!((line.max_speed(jerk, limit).unwrap() / speed - 1.0).abs() < 1e-6);
    }

    #[test]
    fn any_numbers_give_an_error_or_a_number(a in prop::num::f64::ANY, b in prop::num::f64::ANY, c in prop::num::f64::ANY) {
        for result in [shift_distance(a, b, c), shift_jerk(a, b, c), shift_speed(a, b, c), shortest_time(a, b, c)] {
            prop_assert!(!result.is_ok_and(f64::is_nan));
        }
        prop_assert!(ShiftLine::new(a..b, 0.0, c).map_or(true, |line| line.at(0.0).bend.is_finite()));
        prop_assert!(ShiftLine::new(0.0..10.0, 0.0, 1.0).unwrap().at(a).offset.is_finite());
    }
}
