//! Merging and the four filters.

use proptest::prelude::*;
use shift_line::{Filter, Requirement, ShiftLine, merge};

use crate::chain;

fn rows(lines: &[ShiftLine]) -> Vec<(f64, f64, f64)> {
    let rounded = |value: f64| (value * 1000.0).round() / 1000.0;
    lines
        .iter()
        .map(|line| (rounded(line.start()), rounded(line.end()), rounded(line.to())))
        .collect()
}

fn bump(start: f64, hold: f64, offset: f64) -> Vec<ShiftLine> {
    chain(&[(start, start + 20.0, offset), (start + 20.0 + hold, start + 40.0 + hold, 0.0)])
}

fn ramp(lines: &[ShiftLine], station: f64) -> f64 {
    lines
        .iter()
        .map(|line| line.shift() * ((station - line.start()) / line.length()).clamp(0.0, 1.0))
        .sum()
}

fn filtered(
    lines: &[(f64, f64, f64)],
    apply: impl Fn(Filter<'_>) -> Result<Filter<'_>, shift_line::Error>,
) -> Vec<(f64, f64, f64)> {
    rows(&apply(Filter::new(&chain(lines), &[]).unwrap()).unwrap().into_lines())
}

#[test]
fn one_direction_takes_the_larger_and_both_take_the_sum() {
    assert_eq!(
        rows(&merge(&[bump(0.0, 30.0, 1.0), bump(20.0, 10.0, 2.0)]).unwrap()),
        [(0.0, 20.0, 1.0), (30.0, 40.0, 2.0), (50.0, 70.0, 0.0)]
    );
    assert_eq!(
        rows(&merge(&[bump(0.0, 10.0, 2.0), bump(0.0, 10.0, -0.5)]).unwrap()),
        [(0.0, 20.0, 1.5), (30.0, 50.0, 0.0)]
    );
    assert_eq!(merge(&[bump(0.0, 10.0, 1.0), bump(0.0, 10.0, -1.0)]), Ok(vec![]));
}

#[test]
fn each_filter_does_its_job() {
    assert_eq!(
        filtered(&[(0.0, 9.0, -2.01), (20.0, 30.0, 0.4), (40.0, 50.0, 0.0)], |f| f.quantise(0.2)),
        [(0.0, 9.0, -2.2), (20.0, 30.0, 0.4), (40.0, 50.0, 0.0)]
    );
    assert_eq!(
        filtered(&[(0.0, 9.0, 2.0), (20.0, 30.0, 2.1), (40.0, 50.0, 0.0)], |f| f
            .absorb_small(0.101)),
        [(0.0, 9.0, 2.1), (40.0, 50.0, 0.0)]
    );
    assert_eq!(
        filtered(&[(0.0, 10.0, 1.0), (10.0, 20.0, 2.1), (20.0, 22.0, 3.0)], |f| f
            .fuse_similar(0.05)),
        [(0.0, 20.0, 2.1), (20.0, 22.0, 3.0)]
    );
    let two = [(0.0, 10.0, 2.0), (20.0, 30.0, 0.0), (60.0, 70.0, 3.0), (80.0, 90.0, 0.0)];
    assert_eq!(
        filtered(&two, |f| f.remove_short_returns(35.0)),
        [(0.0, 10.0, 2.0), (60.0, 70.0, 3.0), (80.0, 90.0, 0.0)]
    );
    assert_eq!(filtered(&two, |f| f.remove_short_returns(25.0)), two);
    let slalom = [(0.0, 10.0, 2.0), (20.0, 30.0, 0.0), (31.0, 40.0, -2.0), (50.0, 60.0, 0.0)];
    assert_eq!(filtered(&slalom, |f| f.remove_short_returns(35.0)), slalom);
}

fn bumps() -> impl Strategy<Value = Vec<(f64, f64, f64)>> {
    prop::collection::vec((0.0..200.0, 1.0..30.0, -3.0..3.0), 1..8)
}

proptest! {
    #[test]
    fn the_merge_is_the_largest_left_plus_the_largest_right_in_any_order(bumps in bumps(), station in 0.0..270.0) {
        let mut raw: Vec<_> = bumps.iter().map(|&(start, hold, offset)| bump(start, hold, offset)).collect();
        let offsets = raw.iter().map(|lines| ramp(lines, station));
        let expected = offsets.clone().fold(0.0, f64::max) + offsets.fold(0.0, f64::min);
        prop_assert!((ramp(&merge(&raw).unwrap(), station) - expected).abs() < 1e-4);
        raw.reverse();
        prop_assert!((ramp(&merge(&raw).unwrap(), station) - expected).abs() < 1e-4);
    }

    #[test]
    fn filters_never_take_away_required_clearance_and_mirror(bumps in bumps(), small in 0.0..1.0, tolerance in 0.0..0.3, gap in 0.0..80.0) {
        let [left, right] = [1.0, -1.0].map(|sign| {
            let raw: Vec<_> = bumps.iter().map(|&(start, hold, offset)| bump(start, hold, sign * offset)).collect();
            let required = |out: &Vec<ShiftLine>| Requirement::new(out[0].end()..out[1].start(), if out[0].to() > 0.0 { out[0].to()..=4.0 } else { -4.0..=out[0].to() });
            let merged = merge(&raw).unwrap();
            let requirements = raw.iter().map(required).collect::<Vec<_>>();
            let filter = Filter::new(&merged, &requirements).unwrap().fuse_similar(tolerance).unwrap().remove_short_returns(gap).unwrap();
            let lines = filter.quantise(0.2).unwrap().absorb_small(small).unwrap().into_lines();
            assert!(requirements.iter().all(|r| r.shortfall(&lines) <= r.shortfall(&merged) + 1e-6));
            assert!(Filter::new(&lines, &[]).is_ok() && lines.last().is_none_or(|line| line.to() == 0.0));
            lines
        });
        prop_assert_eq!(rows(&left), rows(&right).iter().map(|&(start, end, to)| (start, end, -to)).collect::<Vec<_>>());
    }
}

#[test]
fn what_is_out_of_order_is_refused() {
    assert!(Requirement::checked(10.0..20.0, 1.0..=f64::INFINITY).is_ok());
    assert!(Requirement::checked(20.0..10.0, 1.0..=2.0).is_err());
    assert!(Requirement::checked(10.0..20.0, 2.0..=1.0).is_err());
    assert!(Requirement::checked(10.0..20.0, f64::NAN..=1.0).is_err());
    assert!(ShiftLine::out_and_back(20.0..10.0, 1.0, 30.0).is_err());
    let [out, back] = ShiftLine::out_and_back(40.0..50.0, 1.0, 30.0).unwrap();
    assert_eq!(rows(&[out, back]), [(10.0, 40.0, 1.0), (50.0, 80.0, 0.0)]);
    assert!(shift_line::Shifter::from_lines(vec![back, out]).is_err());
    assert_eq!(shift_line::Shifter::from_lines(vec![back]).unwrap().base(), 1.0);
}
