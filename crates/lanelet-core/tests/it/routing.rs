//! Finding and checking routes.

use std::f64::consts::PI;

use approx::assert_abs_diff_eq;
use lanelet_core::path_core::Pose;
use lanelet_core::{Error, Id, LaneletKind, Map, Route, RouteParams};
use laneplan_sim::Road;

use crate::{map, straight, with};

/// 1 forks into 2, or the longer 3 and 4, which meet again in 5. 6 lies beside 1, and 7 far off.
fn fork(closed: &[Id], may_change: bool) -> Map {
    let mut lanelets = vec![
        with(straight(1, [0.0, 0.0], [50.0, 0.0]), |lanelet| {
            lanelet.right.lane_change.right = may_change
        }),
        straight(2, [50.0, 0.0], [100.0, 0.0]),
        straight(3, [50.0, 0.0], [75.0, 12.0]),
        straight(4, [75.0, 12.0], [100.0, 0.0]),
        straight(5, [100.0, 0.0], [150.0, 0.0]),
        straight(6, [0.0, -3.0], [50.0, -3.0]),
        straight(7, [0.0, 90.0], [50.0, 90.0]),
        with(straight(8, [150.0, 0.0], [160.0, 0.0]), |lanelet| lanelet.kind = LaneletKind::Other),
    ];
    for lanelet in lanelets.iter_mut() {
        lanelet.no_drivable_lane = closed.contains(&lanelet.id);
    }
    map(lanelets)
}

fn ids(route: Result<Route, Error>) -> Vec<Id> {
    route
        .unwrap()
        .steps()
        .iter()
        .map(|step| if step.lane.reversed { -step.lane.id } else { step.lane.id })
        .collect()
}

fn at(x: f64, y: f64) -> Pose {
    Pose::new(x, y, 0.0)
}

#[test]
fn the_shortest_way_goes_round_closed_lanelets_where_it_can() {
    let route = |closed: &[Id], avoid: bool| {
        let mut params = RouteParams::default();
        params.avoid_no_drivable_lanes = avoid;
        assert_eq!(
            ids(Route::between_lanelets(&fork(closed, false), 1, 5, &params)),
            ids(Route::shortest(&fork(closed, false), at(5.0, 0.0), at(140.0, 0.0), &params))
        );
        ids(Route::between_lanelets(&fork(closed, false), 1, 5, &params))
    };
    assert_eq!([route(&[], true), route(&[2], false), route(&[2, 3], true)], [[1, 2, 5]; 3]);
    assert_eq!(route(&[2], true), [1, 3, 4, 5]);
}

#[test]
fn each_failure_says_which_it_is() {
    let error = |start: Pose, goal: Pose, may_change: bool| {
        Route::shortest(&fork(&[], may_change), start, goal, &RouteParams::default()).unwrap_err()
    };
    assert_eq!(error(at(5.0, 40.0), at(140.0, 0.0), true), Error::StartOffMap);
    assert_eq!(error(at(5.0, 0.0), Pose::new(140.0, 0.0, PI), true), Error::GoalOffMap);
    assert_eq!(error(at(5.0, 0.0), at(40.0, 90.0), true), Error::NotConnected);
    assert_eq!(error(at(40.0, 0.0), at(5.0, 0.0), false), Error::NotConnected);
    assert_eq!(error(at(5.0, 0.0), at(40.0, -3.0), false), Error::NeedsLaneChange);
    assert!(matches!(error(at(35.0, 0.0), at(40.0, -3.0), true), Error::StretchTooShort { .. }));
    assert!(matches!(error(at(f64::NAN, 0.0), at(40.0, 0.0), false), Error::Input(_)));
}

#[test]
fn a_route_changes_lane_where_the_line_and_the_length_allow() {
    let route = |may_change: bool, least: f64| {
        let mut params = RouteParams::default();
        params.min_lane_change_length = least;
        Route::through(&fork(&[], may_change), &[1, 6], at(5.0, 0.0), at(40.0, -3.0), &params)
            .map(|route| route.legs().len())
    };
    assert_eq!(route(true, 12.0), Ok(2));
    assert_eq!(route(false, 12.0), Err(Error::RouteChangesLane(1, 6)));
    assert!(matches!(route(true, 60.0), Err(Error::StretchTooShort { .. })));
}

#[test]
fn the_cost_of_a_lane_change_decides_whether_the_inside_of_a_bend_is_worth_two() {
    let inside = [laneplan_sim::Strip::Lane(3.5)];
    let road = Road::new(3.5)
        .beside(lanelet_core::path_core::Side::Left, &inside)
        .straight(60.0)
        .bend(20.0, PI)
        .straight(60.0);
    let legs = [100.0, 1.0].map(|cost| {
        let mut params = RouteParams::default();
        params.lane_change_cost = cost;
        Route::shortest(&road.map().unwrap(), road.pose(5.0, 0.0), road.pose(175.0, 0.0), &params)
            .unwrap()
            .legs()
            .len()
    });
    assert_eq!(legs, [1, 3]);
}

#[test]
fn a_given_route_is_validated() {
    let through = |lanelets: &[Id]| {
        Route::through(
            &fork(&[], true),
            lanelets,
            at(5.0, 0.0),
            at(140.0, 0.0),
            &RouteParams::default(),
        )
    };
    assert_eq!(ids(through(&[1, 3, 4, 5])), [1, 3, 4, 5]);
    let cases = [
        (&[][..], Error::EmptyRoute),
        (&[1, 9], Error::UnknownLanelet(9)),
        (&[5, 8], Error::NotPassable(8)),
        (&[1, 5], Error::BrokenRoute(1, 5)),
        (&[2, 5], Error::StartOffRoute),
        (&[1, 2], Error::GoalOffRoute),
    ];
    for (lanelets, error) in cases {
        assert_eq!(through(lanelets), Err(error));
    }
}

#[test]
fn a_goal_behind_is_reached_round_a_loop_unless_it_is_only_just_behind() {
    let road = Road::new(3.0).straight(40.0).bend(10.0, PI).straight(40.0).bend(10.0, PI);
    let route = |start: f64, goal: f64| {
        Route::shortest(
            &road.map().unwrap(),
            road.pose(start, 0.0),
            road.pose(goal, 0.0),
            &RouteParams::default(),
        )
    };
    assert_eq!(ids(route(30.0, 10.0)), [1, 2, 3, 4, 1]);
    assert_eq!(ids(route(30.0, 29.5)), [1]);
    let over_a_join = route(40.5, 39.7).unwrap();
    assert_abs_diff_eq!(over_a_join.start() - over_a_join.goal(), 0.8, epsilon = 0.01);
}

#[test]
fn a_two_way_lanelet_is_driven_either_way() {
    let map = map(vec![
        straight(1, [0.0, 0.0], [50.0, 0.0]),
        with(straight(2, [90.0, 0.0], [50.0, 0.0]), |lanelet| lanelet.two_way = true),
    ]);
    let start = at(5.0, 0.0);
    let goal = at(80.0, 0.0);
    let params = RouteParams::default();
    assert_eq!(
        [
            ids(Route::shortest(&map, start, goal, &params)),
            ids(Route::through(&map, &[1, 2], start, goal, &params))
        ],
        [[1, -2]; 2]
    );
    assert_eq!(ids(Route::through(&map, &[2], at(60.0, 0.0), goal, &params)), [-2]);
}

#[test]
fn speed_limits_come_from_the_map_or_the_parameter() {
    let map = map(vec![
        with(straight(1, [0.0, 0.0], [50.0, 0.0]), |lanelet| lanelet.speed_limit = Some(20.0)),
        straight(2, [50.0, 0.0], [90.0, 0.0]),
    ]);
    let route = Route::between_lanelets(&map, 1, 2, &RouteParams::default()).unwrap();
    let limits: Vec<_> = route.speed_limits(-5.0..200.0).collect();
    assert_eq!(
        (limits[0].speed, limits[1].speed, limits[1].stations.start.round()),
        (20.0, 8.33, 50.0)
    );
    assert!(limits[0].stations.contains(&-5.0) && limits[1].stations.contains(&200.0));
}

#[test]
fn the_legs_of_a_route_that_weaves_do_not_each_run_its_whole_length() {
    use lanelet_core::Lane;
    use lanelet_core::path_core::Side;
    use laneplan_sim::{Road, Strip};

    let two_lanes = Road::new(3.5).beside(Side::Left, &[Strip::Lane(3.5)]);
    let road = (0..30).fold(two_lanes, |road, _| road.straight(100.0));
    let map = road.map().unwrap();
    let mut ids = Vec::new();
    for (index, id) in road.lanelets().into_iter().enumerate() {
        let left = map.neighbours(Lane::forward(id), Side::Left)[0].id;
        ids.extend(if index % 2 == 0 { [id, left] } else { [left, id] });
    }
    let route = Route::through(
        &map,
        &ids,
        road.pose(5.0, 0.0),
        road.pose(2990.0, 0.0),
        &RouteParams::default(),
    )
    .unwrap();
    assert_eq!(route.legs().len(), 31);
    assert!(route.legs().iter().all(|leg| (3..=7).contains(&leg.steps().len())));
}
