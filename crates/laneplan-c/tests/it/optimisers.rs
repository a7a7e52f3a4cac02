use std::ptr::{null, null_mut};

use laneplan_c::*;

use crate::caller::{at, list, ok, sized, text};

fn line(y: impl Fn(f64) -> f64) -> Vec<LaneplanPoint> {
    (0..=200).map(f64::from).map(|x| LaneplanPoint { x, y: y(x) }).collect()
}

#[test]
fn the_band_straightens_a_zigzag() {
    let zigzag = line(|x| 0.1 * (x % 2.0));
    let mut fitted = null_mut();
    let mut smoothed = null_mut();
    ok(unsafe { laneplan_band_fit(zigzag.as_ptr(), zigzag.len(), 0.5, null(), &mut fitted) });
    ok(unsafe { laneplan_band_smooth(zigzag.as_ptr(), zigzag.len(), null(), &mut smoothed) });
    for path in [fitted, smoothed] {
        let points = list(laneplan_path_points, path);
        assert!(points[points.len() - 1].pose.x > 199.0);
        assert!(points[20..180].iter().all(|point| point.curvature.abs() < 0.02));
        ok(unsafe { laneplan_path_free(path) });
    }
}

#[test]
fn a_cycle_says_how_far_it_has_looked_and_the_whole_line_shows_a_narrows_beyond() {
    let half_width = |x: f64| if x < 150.0 { 2.0 } else { 0.5 };
    let points = line(|_| 0.0);
    let left = line(half_width);
    let right = line(|x| -half_width(x));
    let input = LaneplanMptInput {
        state: &LaneplanState { pose: at(5.0, 0.0), speed: 5.0, ..sized() },
        points: points.as_ptr(),
        point_count: points.len(),
        left: left.as_ptr(),
        left_count: left.len(),
        right: right.as_ptr(),
        right_count: right.len(),
        ..sized()
    };
    let mut mpt = null_mut();
    let mut cycle = null_mut();
    let mut whole = null_mut();
    let mut summary: LaneplanPathSummary = sized();
    unsafe {
        ok(laneplan_mpt_new(null(), null(), &mut mpt));
        ok(laneplan_mpt_plan(mpt, &input, &mut cycle));
        ok(laneplan_path_summary(cycle, &mut summary));
        assert_eq!(text(summary.failure), "");
        assert!((90.0..110.0).contains(&summary.checked_until), "{summary:?}");

        ok(laneplan_mpt_plan_whole(mpt, &input, &mut whole));
        ok(laneplan_path_summary(whole, &mut summary));
        assert_ne!(text(summary.failure), "");
        assert!((140.0..150.0).contains(&summary.failure_station), "{summary:?}");
        ok(laneplan_path_free(cycle));
        ok(laneplan_path_free(whole));
        ok(laneplan_mpt_free(mpt));
    }
}
