//! The reference line, on awkward and dirty geometry.

use std::f64::consts::PI;

use approx::assert_abs_diff_eq;
use lanelet_core::path_core::{Path, Point, Pose};
use lanelet_core::{Lanelet, LineString, Point3, Route, RouteParams, Waypoint};
use laneplan_sim::Road;
use proptest::prelude::*;

use crate::{map, straight, with};

fn line(lanelets: Vec<Lanelet>) -> Path {
    let last = lanelets.len() as i64;
    Route::between_lanelets(&map(lanelets), 1, last, &RouteParams::default())
        .unwrap()
        .reference_line()
        .clone()
}

fn sharpest(line: &Path) -> f64 {
    line.points().iter().map(|point| point.curvature.abs()).fold(0.0, f64::max)
}

#[test]
fn one_lanelet_that_winds_450_degrees_up_a_ramp() {
    let bound = |radius: f64, count: u32| {
        let angles = (0..=count).map(|i| 2.5 * PI * f64::from(i) / f64::from(count));
        LineString::new(
            angles.map(|a| Point3::new(radius * a.cos(), radius * a.sin(), a * 0.5)).collect(),
        )
    };
    let ramp = Lanelet::new(1, bound(8.0, 60), bound(12.0, 171));
    let line = line(vec![ramp.clone()]);
    assert_abs_diff_eq!(line.end(), 25.0 * PI, epsilon = 0.2);
    assert!(line.points().iter().all(|point| (point.position.coords.norm() - 10.0).abs() < 0.03));
    let on_ramp = |angle: f64| {
        Waypoint::at_height(
            Pose::new(10.0 * angle.cos(), 10.0 * angle.sin(), angle + PI / 2.0),
            angle * 0.5,
        )
    };
    let route = Route::shortest(
        &map(vec![ramp]),
        on_ramp(0.5),
        on_ramp(2.0 * PI + 1.0),
        &RouteParams::default(),
    )
    .unwrap();
    assert_abs_diff_eq!(route.goal() - route.start(), 10.0 * (2.0 * PI + 0.5), epsilon = 0.2);
}

#[test]
fn a_corner_whose_inner_bound_is_a_single_point() {
    let arc: Vec<[f64; 2]> = (0..=8)
        .map(|i| f64::from(i) * PI / 16.0)
        .map(|a| [6.0 * a.sin(), -6.0 * a.cos()])
        .collect();
    let lanelet = |id, left: &[[f64; 2]], right: &[[f64; 2]]| {
        Lanelet::new(id, LineString::from_xy(left), LineString::from_xy(right))
    };
    let line = line(vec![
        lanelet(1, &[[-20.0, 0.0], [0.0, 0.0]], &[[-20.0, -6.0], [0.0, -6.0]]),
        lanelet(2, &[[0.0, 0.0]], &arc),
        lanelet(3, &[[0.0, 0.0], [0.0, 20.0]], &[[6.0, 0.0], [6.0, 20.0]]),
    ]);
    assert_abs_diff_eq!(line.project_near(Point::origin(), 22.0).offset, 3.0, epsilon = 0.1);
    assert!(sharpest(&line) < 0.4);
}

#[test]
fn dirty_bounds_give_a_straight_line() {
    let dirty = [
        [0.0, 1.5],
        [0.0, 1.5],
        [10.0, 1.5],
        [10.003, 1.502],
        [30.0, 1.5],
        [28.0, 1.51],
        [31.0, 1.5],
        [40.0, 1.5],
        [40.05, 2.5],
        [40.1, 1.5],
        [200.4, 1.5],
        [200.0, 1.5],
    ];
    let first = with(straight(1, [0.0, 0.0], [200.0, 0.0]), |lanelet| {
        lanelet.left = LineString::from_xy(&dirty)
    });
    let pointed = with(straight(3, [200.2, 0.0], [230.0, 0.0]), |lanelet| {
        (lanelet.left.points[1].y, lanelet.right.points[1].y) = (0.0, 0.0)
    });
    let line = line(vec![first, straight(2, [200.0, 0.0], [200.2, 0.0]), pointed]);
    assert!(
        line.points().iter().all(|point| point.position.y.abs() < 0.02) && sharpest(&line) < 0.01
    );
    assert_abs_diff_eq!(line.end(), 230.0, epsilon = 0.05);
}

#[test]
fn a_custom_centreline_is_aligned_and_joined_smoothly() {
    let custom = with(straight(2, [50.0, 0.0], [150.0, 0.0]), |lanelet| {
        lanelet.centreline = vec![Point::new(151.0, 0.8), Point::new(49.0, 0.8)]
    });
    let line = line(vec![
        straight(1, [0.0, 0.0], [50.0, 0.0]),
        custom,
        straight(3, [150.0, 0.0], [200.0, 0.0]),
    ]);
    assert_abs_diff_eq!(line.at(100.0).position.y, 0.8, epsilon = 1e-6);
    assert!(sharpest(&line) < 0.02 && line.at(45.0).position.y.abs() < 0.01);
}

#[test]
fn the_line_runs_through_a_goal_beside_the_middle() {
    let route = Route::shortest(
        &map(vec![straight(1, [0.0, 0.0], [100.0, 0.0])]),
        Pose::new(5.0, 0.0, 0.0),
        Pose::new(80.0, -1.2, 0.0),
        &RouteParams::default(),
    )
    .unwrap();
    assert_abs_diff_eq!(
        route.reference_line().at(route.goal()).position,
        Point::new(80.0, -1.2),
        epsilon = 1e-3
    );
    assert_eq!(route.reference_line().at(40.0).position.y, 0.0);
}

proptest! {
    #[test]
    fn the_line_is_the_middle_wherever_and_however_the_map_is_drawn(bends in prop::collection::vec((8.0..80.0, -3.0..3.0), 1..4), spacing in 0.2..8.0, yaw in -3.0..3.0) {
        let road = bends.iter().fold(Road::starting_at(Pose::new(7e5, -5.4e6, yaw), 3.5).spacing(spacing).straight(20.0), |road, &(radius, angle)| road.bend(radius, angle).straight(5.0));
        let route = Route::through(&road.map().unwrap(), &road.lanelets(), road.pose(1.0, 0.0), road.pose(road.length() - 1.0, 0.0), &RouteParams::default()).unwrap();
        for station in (0..road.length() as u32).map(f64::from) {
            prop_assert!(route.reference_line().project_near(road.pose(station, 0.0).position(), station).offset.abs() < 0.12);
        }
    }

    #[test]
    fn any_scribble_gives_an_error_or_a_line(bounds in prop::array::uniform2(prop::collection::vec(prop::array::uniform2(-4..4), 1..6)), scale in prop::sample::select(vec![1e-4, 0.2, 5.0])) {
        let [left, right] = bounds.map(|points| LineString::from_xy(&points.iter().map(|p| p.map(|v| f64::from(v) * scale)).collect::<Vec<_>>()));
        if let Ok(route) = Route::between_lanelets(&map(vec![Lanelet::new(1, left, right)]), 1, 1, &RouteParams::default()) {
            prop_assert!(route.goal() > 0.0 && route.goal().is_finite());
        }
    }
}
