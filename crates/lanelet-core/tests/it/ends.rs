//! A route's goal, and what ties a route to its map.

use approx::assert_abs_diff_eq;
use lanelet_core::path_core::{Point, Pose};
use lanelet_core::{Lanelet, LaneletKind, LineString, Map, Route, RouteParams};

use crate::{map, straight, with};

/// The first `count` of a row of lanelets, each 50 m long.
fn row(count: i64, y: f64) -> Map {
    let lanelet = |id: i64| straight(id, [50.0 * (id - 1) as f64, y], [50.0 * id as f64, y]);
    map((1..=count).map(lanelet).collect())
}

fn to(map: &Map, x: f64, y: f64) -> Route {
    let start = Pose::new(5.0, 0.0, 0.0);
    let goal = Pose::new(x, y, 0.0);
    Route::shortest(map, start, goal, &RouteParams::default()).unwrap()
}

#[test]
fn the_line_leans_over_to_a_goal_unless_that_is_at_the_kerb() {
    // Half the lane's width, the goal's offset, and whether it is at the kerb, which is on the right.
    let cases = [
        (1.5, -0.45, false),
        (1.5, -0.55, true),
        (1.5, -3.0, true),
        (1.5, 1.2, false),
        (3.0, -1.95, false),
        (3.0, -2.05, true),
        (3.0, -4.5, true),
        (0.9, -0.25, false),
        (0.9, -0.35, true),
    ];
    for (half, y, is_at_kerb) in cases {
        let line = |y: f64| LineString::from_xy(&[[0.0, y], [100.0, y]]);
        let shoulder = Lanelet::new(2, line(-half), line(-half - 2.5));
        let map = map(vec![
            Lanelet::new(1, line(half), line(-half)),
            with(shoulder, |lanelet| lanelet.kind = LaneletKind::Shoulder),
        ]);
        let route = to(&map, 80.0, y);
        let found = [route.goal_offset(), route.reference_line().at(route.goal()).position.y];
        let expected = if is_at_kerb { [y, 0.0] } else { [0.0, y] };
        assert_abs_diff_eq!(found[..], expected[..], epsilon = 1e-3);
    }
}

#[test]
fn routes_are_equal_whether_they_were_searched_for_or_given() {
    let map = row(3, 0.0);
    let start = Pose::new(5.0, 0.0, 0.0);
    let goal = Pose::new(140.0, 0.0, 0.0);
    let given = Route::through(&map, &[1, 2, 3], start, goal, &RouteParams::default()).unwrap();
    assert!(given == to(&map, 140.0, 0.0));
    assert!(given != to(&map, 141.0, 0.0));
}

#[test]
fn a_route_names_the_first_of_its_lanelets_that_a_map_lacks() {
    let route = to(&row(3, 0.0), 140.0, 0.0);
    let cases = [
        (row(4, 0.0), None, true),
        (row(3, 0.1), None, false),
        (row(2, 0.0), Some(3), false),
        (row(1, 0.0), Some(2), false),
    ];
    for (map, missing, lies_on) in cases {
        assert_eq!((route.missing_from(&map), route.lies_on(&map)), (missing, lies_on));
    }
}

#[test]
fn a_resumed_route_keeps_its_goal() {
    let map = row(3, 0.0);
    let params = RouteParams::default();
    let start = Pose::new(5.0, 0.0, 0.0);
    let goal = Pose::new(140.0, 0.8, 0.0);
    for route in
        [to(&map, 140.0, 0.8), Route::through(&map, &[1, 2, 3], start, goal, &params).unwrap()]
    {
        let resumed = route.resumed_from(&map, Pose::new(60.0, 0.0, 0.0), &params).unwrap();
        let places = [resumed.start(), resumed.goal()].map(|s| resumed.reference_line().at(s));
        assert_eq!(resumed.steps().len(), 2);
        assert_abs_diff_eq!(places[0].position, Point::new(60.0, 0.0), epsilon = 1e-3);
        assert_abs_diff_eq!(places[1].position, goal.position(), epsilon = 1e-3);
    }
}

#[test]
fn the_stretches_near_a_point_are_those_of_the_route_s_own_lanelets() {
    let map = row(4, 0.0);
    let route = to(&map, 140.0, 0.0);
    let cases = [
        ([75.0, 0.0], 24.0, &[(50.0, 100.0)][..]),
        ([75.0, 0.0], 26.0, &[(0.0, 50.0), (50.0, 100.0), (100.0, 150.0)]),
        ([175.0, 0.0], 24.0, &[]),
        ([75.0, 9.0], 7.0, &[]),
    ];
    for (point, radius, expected) in cases {
        let found = route.stretches_near(&map, point.into(), radius);
        let found: Vec<_> = found.iter().map(|it| (it.start.round(), it.end.round())).collect();
        assert_eq!(found, expected);
    }
}
