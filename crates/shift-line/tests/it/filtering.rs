//! Each filter on both sides of its threshold, on either side of the path.

use shift_line::{Error, Filter, Requirement, ShiftLine, merge};

use crate::chain;

type Rows<'a> = &'a [(f64, f64, f64)];

/// Asserts that `filter` makes exactly `expected` of `rows`, and the same of their mirror image.
#[track_caller]
fn assert_filters(
    rows: Rows<'_>,
    filter: impl Fn(Filter<'_>) -> Result<Filter<'_>, Error>,
    expected: Rows<'_>,
) {
    for sign in [1.0, -1.0] {
        let [lines, expected] = [rows, expected].map(|rows| {
            chain(&Vec::from_iter(rows.iter().map(|&(start, end, to)| (start, end, sign * to))))
        });
        assert_eq!(filter(Filter::new(&lines, &[]).unwrap()).unwrap().into_lines(), expected);
    }
}

/// Lines 10 m long that start every 20 m, and reach these offsets. A NaN leaves its line out.
fn steps(offsets: &[f64]) -> Vec<(f64, f64, f64)> {
    let rows = (0..).zip(offsets).map(|(i, &to)| (f64::from(20 * i), f64::from(20 * i + 10), to));
    rows.filter(|row| !row.2.is_nan()).collect()
}

const GONE: f64 = f64::NAN;

#[test]
fn quantising_rounds_outwards_but_not_for_rounding_errors_or_beyond_the_largest_offset() {
    for (offset, step, expected) in [
        (1.01, 0.5, 1.5),
        (1.5, 0.5, 1.5),
        (1.5 + 5e-10, 0.5, 1.5 + 5e-10),
        (1.5 - 5e-10, 0.5, 1.5 - 5e-10),
        (1.5 + 1e-8, 0.5, 2.0),
        (999.9, 0.5, 1000.0),
        (999.9, 3.0, 999.9),
    ] {
        assert_filters(&steps(&[offset, 0.0]), |f| f.quantise(step), &steps(&[expected, 0.0]));
    }
    assert_filters(&steps(&[1.1, 1.3, 0.0]), |f| f.quantise(0.5), &steps(&[1.5, GONE, 0.0]));
}

#[test]
fn a_small_step_gives_way_to_the_larger_offset_unless_it_is_the_first_or_the_last() {
    let cases: [(&[f64], &[f64]); 8] = [
        (&[2.125, 2.0, 0.0], &[2.125, GONE, 0.0]),
        (&[2.0, 2.125, 0.0], &[2.125, GONE, 0.0]),
        (&[2.0, 2.25, 0.0], &[2.0, 2.25, 0.0]),
        (&[1.0, 2.0, 2.125, 0.0], &[1.0, 2.125, GONE, 0.0]),
        (&[2.125, 2.0], &[2.0]),
        (&[0.125, 2.0], &[GONE, 2.0]),
        (&[0.125], &[0.125]),
        // Absorbing the third line makes the second small.
        (&[1.25, 1.0, 1.125, 0.0], &[1.25, GONE, GONE, 0.0]),
    ];
    for (offsets, expected) in cases {
        assert_filters(&steps(offsets), |f| f.absorb_small(0.25), &steps(expected));
    }
}

#[test]
fn lines_fuse_if_they_touch_go_one_way_and_are_within_the_tolerance() {
    let first = (8.0, 16.0, 1.0);
    for (second, tolerance, fuses) in [
        ((16.0, 28.0, 4.0), 0.125, true),
        ((16.0, 28.0, 4.0), 0.12, false),
        ((16.0005, 28.0, 4.0), 0.2, true),
        ((16.002, 28.0, 4.0), 0.2, false),
        ((16.0, 28.0, 0.5), 9.0, false),
        ((16.0, 28.0, 1.0), 9.0, false),
    ] {
        let apart = [first, second];
        let fused = [(8.0, 28.0, second.2)];
        assert_filters(&apart, |f| f.fuse_similar(tolerance), if fuses { &fused } else { &apart });
    }
}

#[test]
fn a_filter_gets_to_the_end_of_a_long_chain() {
    let mut halves = Vec::new();
    let mut whole = Vec::new();
    for i in (0..20).map(f64::from) {
        halves.extend([
            (30.0 * i, 30.0 * i + 8.0, i + 0.5),
            (30.0 * i + 8.0, 30.0 * i + 16.0, i + 1.0),
        ]);
        whole.push((30.0 * i, 30.0 * i + 16.0, i + 1.0));
    }
    assert_filters(&halves, |f| f.fuse_similar(0.0), &whole);
}

#[test]
fn only_a_dip_on_one_side_is_filled_and_to_the_lower_of_its_rims() {
    let cases: [(&[f64], f64, &[f64]); 9] = [
        (&[2.0, 0.0, 3.0], 10.1, &[2.0, GONE, 3.0]),
        (&[2.0, 0.0, 3.0], 10.0, &[2.0, 0.0, 3.0]),
        (&[3.0, 0.5, 2.0], 10.1, &[3.0, 2.0]),
        (&[3.0, 1.5, 2.0], 10.1, &[3.0, 2.0]),
        (&[2.0, 0.0, 2.0], 10.1, &[2.0]),
        (&[2.0, -0.1, 2.0], 10.1, &[2.0, -0.1, 2.0]),
        (&[3.0, 2.0, 1.0], 10.1, &[3.0, 2.0, 1.0]),
        (&[3.0, 2.0, 2.0], 10.1, &[3.0, 2.0, 2.0]),
        (&[1.0, 2.0, 3.0], 10.1, &[1.0, 2.0, 3.0]),
    ];
    for (offsets, distance, expected) in cases {
        assert_filters(&steps(offsets), |f| f.remove_short_returns(distance), &steps(expected));
    }
}

#[test]
fn the_shortfall_is_the_worst_miss_at_an_end_or_between() {
    let lines = chain(&steps(&[2.0, 0.5, 3.0]));
    for (stations, offsets, expected) in [
        (10.0..50.0, 0.5..=3.0, 0.0),
        (10.0..50.0, 1.25..=3.0, 0.75),
        (10.0..50.0, 0.0..=2.5, 0.5),
        (5.0..20.0, 1.75..=9.0, 0.75),
        (10.0..25.0, 1.75..=9.0, 0.5),
    ] {
        assert_eq!(Requirement::new(stations, offsets).shortfall(&lines), expected);
    }
    assert_eq!(Requirement::new(0.0..10.0, -3.0..=-1.5).shortfall(&[]), 1.5);
}

#[test]
fn a_change_that_would_do_harm_gives_way_to_the_next_best_or_is_left_out() {
    let lines = chain(&steps(&[2.0, 2.125, 0.0]));
    let kerb = Requirement::new(10.0..20.0, 0.0..=2.0);
    let obstacle = Requirement::new(30.0..40.0, 2.125..=9.0);
    let absorbed = |requirements: &[Requirement]| {
        Filter::new(&lines, requirements).unwrap().absorb_small(0.25).unwrap().into_lines()
    };
    assert_eq!(absorbed(std::slice::from_ref(&kerb)), chain(&steps(&[2.0, GONE, 0.0])));
    assert_eq!(absorbed(&[kerb, obstacle]), lines);
    // With its only line gone, the chain would no longer start at 2 m.
    let under_way = [ShiftLine::new(0.0..10.0, 2.0, 1.9).unwrap()];
    assert_eq!(
        Filter::new(&under_way, &[]).unwrap().quantise(0.5).unwrap().into_lines(),
        under_way
    );
}

#[test]
fn a_merge_has_one_line_for_each_straight_ramp() {
    let cases: [(&[Rows<'_>], Rows<'_>); 6] = [
        (
            &[&[(-40.0, -30.0, 1.0), (-20.0, -10.0, 0.0)]],
            &[(-40.0, -30.0, 1.0), (-20.0, -10.0, 0.0)],
        ),
        // Ends that are under a micrometre apart are one.
        (&[&[(8.0, 16.0, 1.0)], &[(8.0 + 5e-7, 16.0, -3.0)]], &[(8.0, 16.0, -2.0)]),
        (&[&[(8.0, 16.0, 1.0), (16.0, 32.0, 3.0)]], &[(8.0, 32.0, 3.0)]),
        (&[&[(8.0, 16.0, 1.0), (24.0, 32.0, 2.0)]], &[(8.0, 16.0, 1.0), (24.0, 32.0, 2.0)]),
        (&[&[(8.0, 16.0, 1.0), (16.0, 24.0, 2.001)]], &[(8.0, 16.0, 1.0), (16.0, 24.0, 2.001)]),
        // The steeper overtakes half way along the other.
        (&[&[(8.0, 40.0, 2.0)], &[(16.0, 40.0, 3.0)]], &[(8.0, 24.0, 1.0), (24.0, 40.0, 3.0)]),
    ];
    for (manoeuvres, expected) in cases {
        let manoeuvres: Vec<_> = manoeuvres.iter().map(|rows| chain(rows)).collect();
        let merged = merge(&manoeuvres).unwrap();
        assert_eq!(merged.len(), expected.len(), "{merged:?}");
        for (line, &(start, end, to)) in merged.iter().zip(expected) {
            approx::assert_abs_diff_eq!(
                [line.start(), line.end(), line.to()][..],
                [start, end, to],
                epsilon = 1e-9
            );
        }
    }
}

#[test]
fn a_broken_chain_and_a_negative_setting_are_refused() {
    let broken = [0.0, 20.0].map(|start| ShiftLine::new(start..start + 10.0, 0.0, 1.0).unwrap());
    assert_eq!(merge(&[broken]), Err(Error::Discontinuous(20.0)));
    assert_eq!(Filter::new(&broken, &[]).err(), Some(Error::Discontinuous(20.0)));
    for filter in
        [Filter::quantise, Filter::absorb_small, Filter::fuse_similar, Filter::remove_short_returns]
    {
        assert!(filter(Filter::new(&[], &[]).unwrap(), -0.1).is_err());
    }
}
