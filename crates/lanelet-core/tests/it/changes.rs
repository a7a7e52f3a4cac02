//! Where a route changes lane, what that costs, and the line that leads over.

use std::f64::consts::FRAC_PI_2;

use approx::assert_abs_diff_eq;
use lanelet_core::path_core::{Point, Pose, Side};
use lanelet_core::{Error, Id, Lanelet, Map, Route, RouteParams};
use laneplan_sim::{Road, Strip};

use crate::{map, straight, with};

/// A lanelet from `from` to `to` in lane `lane`, counted to the left, which it may change to if `is_dashed`.
fn piece(id: Id, lane: u8, from: f64, to: f64, is_dashed: bool) -> Lanelet {
    let y = 3.0 * f64::from(lane);
    with(straight(id, [from, y], [to, y]), |lanelet| lanelet.left.lane_change.left = is_dashed)
}

/// Lanelets 1, 2 and so on between `edges`, with 11, 12 and so on to their left. The line between
/// them is solid and dashed in turns.
fn two_lanes(edges: &[f64]) -> Vec<Lanelet> {
    let pair = |(id, x): (Id, &[f64])| {
        [piece(id, 0, x[0], x[1], id % 2 == 0), piece(10 + id, 1, x[0], x[1], false)]
    };
    (1..).zip(edges.windows(2)).flat_map(pair).collect()
}

fn at(x: f64, y: f64) -> Pose {
    Pose::new(x, y, 0.0)
}

fn stretches(route: Result<Route, Error>) -> Vec<(f64, f64)> {
    let change = route.unwrap().legs()[0].change().unwrap().clone();
    assert_eq!(change.side, Side::Left);
    change.stretches.iter().map(|it| (it.start.round(), it.end.round())).collect()
}

#[test]
fn a_given_route_changes_by_the_first_stretch_of_25_metres_from_the_place_that_it_names() {
    let early = [1, 2, 12, 13, 14, 15, 16];
    let late = [1, 2, 3, 4, 14, 15, 16];
    let start = at(5.0, 0.0);
    let goal = at(215.0, 3.0);
    let params = RouteParams::default();
    for (end, ids, count) in [(66.0, early, 1), (64.0, early, 2), (66.0, late, 2)] {
        let map = map(two_lanes(&[0.0, 40.0, end, 100.0, 150.0, 170.0, 220.0]));
        let all = [(40.0, end), (100.0, 150.0), (170.0, 220.0)];
        assert_eq!(stretches(Route::through(&map, &ids, start, goal, &params)), all[..count]);
        assert_eq!(stretches(Route::shortest(&map, start, goal, &params)), all);
    }
}

#[test]
fn a_change_needs_twelve_metres_between_start_and_goal_and_the_error_says_how_many_it_has() {
    let map = map(two_lanes(&[0.0, 40.0, 70.0, 100.0]));
    let cases =
        [(5.0, 52.5, None), (5.0, 51.5, Some(11.5)), (57.5, 70.0, None), (58.5, 69.0, Some(10.5))];
    for (start, goal, expected) in cases {
        let params = RouteParams::default();
        let length = match Route::through(&map, &[1, 2, 12], at(start, 0.0), at(goal, 3.0), &params)
        {
            Ok(_) => None,
            Err(Error::StretchTooShort { from: 2, to: 12, length, .. }) => Some(length),
            Err(other) => panic!("{other}"),
        };
        assert_eq!(length.map(|it| (it * 1e3).round() / 1e3), expected);
    }
}

/// Round by 2 and 3 is 29 m and 40 m. With a change it is the 52 m of 12: 17 m less.
fn short_cut() -> Map {
    map(vec![
        piece(1, 0, 0.0, 40.0, true),
        straight(2, [40.0, 0.0], [60.0, -21.0]),
        straight(3, [60.0, -21.0], [92.0, 3.0]),
        piece(11, 1, 0.0, 40.0, false),
        piece(12, 1, 40.0, 92.0, false),
        piece(13, 1, 92.0, 140.0, false),
    ])
}

#[test]
fn a_route_that_was_searched_for_has_a_detour_without_its_change() {
    let map = short_cut();
    let params = &mut RouteParams::default();
    let goal = at(130.0, 3.0);
    params.lane_change_cost = 1.0;
    let searched = Route::shortest(&map, at(5.0, 0.0), goal, params).unwrap();
    let given = Route::through(&map, &[1, 11, 12, 13], at(5.0, 0.0), goal, params).unwrap();
    let ids = [(&searched, 0), (&searched, 1), (&given, 0)].map(|(route, leg)| {
        let detour = route.detour(&map, leg, at(20.0, 0.0).into(), params)?;
        Some(detour.steps().iter().map(|step| step.lane.id).collect::<Vec<_>>())
    });
    assert_eq!(ids, [Some(vec![1, 2, 3, 13]), None, None]);
}

#[test]
fn a_change_costs_more_the_less_room_it_has() {
    let map = short_cut();
    for (start, factor) in [(0.0, 1.5), (20.0, 2.0), (27.5, 2.6)] {
        let legs = [0.97, 1.03].map(|share| {
            let mut params = RouteParams::default();
            params.lane_change_cost = share * 17.0 / factor;
            Route::shortest(&map, at(start, 0.0), at(130.0, 3.0), &params).unwrap().legs().len()
        });
        assert_eq!(legs, [2, 1], "from {start}");
    }
}

#[test]
fn the_line_goes_over_within_sixty_metres_and_the_steps_meet_half_way() {
    let map = map(vec![
        piece(1, 0, 0.0, 50.0, false),
        piece(2, 0, 50.0, 150.0, true),
        piece(12, 1, 50.0, 150.0, true),
        piece(22, 2, 50.0, 150.0, false),
    ]);
    for (goal, length) in [(140.0, 60.0), (100.0, 40.0)] {
        let start = at(60.0, 3.0);
        let goal = at(goal, 6.0);
        let params = RouteParams::default();
        let route = Route::through(&map, &[1, 2, 12, 22], start, goal, &params).unwrap();
        let line = route.reference_line();
        assert_abs_diff_eq!([line.start(), line.end()][..], [50.0, 150.0][..], epsilon = 1e-6);
        for point in line.points() {
            let u = ((point.station - 60.0) / length).clamp(0.0, 1.0);
            let y = 3.0 + 3.0 * (10.0 * u.powi(3) - 15.0 * u.powi(4) + 6.0 * u.powi(5));
            assert_abs_diff_eq!(point.position, Point::new(point.station, y), epsilon = 1e-6);
        }
        let [before, after] = route.steps() else { panic!("{:?}", route.steps()) };
        assert_eq!((before.lane.id, after.lane.id), (12, 22));
        assert_abs_diff_eq!(before.stations.end, 60.0 + length / 2.0, epsilon = 1e-6);
        assert_eq!(before.stations.end, after.stations.start);
    }
}

#[test]
fn a_leg_has_the_stations_of_the_one_before_beside_it_and_its_own_length_beyond() {
    let road = Road::new(3.5).beside(Side::Left, &[Strip::Lane(3.5)]);
    let road = road.straight(30.0).bend(30.0, FRAC_PI_2).straight(30.0);
    let start = road.pose(5.0, 0.0);
    let goal = road.pose(100.0, 3.5);
    let params = RouteParams::default();
    let route = Route::shortest(&road.map().unwrap(), start, goal, &params).unwrap();
    for station in [10.0, 50.0, 70.0, 100.0] {
        let found = route.legs()[1].reference_line().at(station).position;
        assert_abs_diff_eq!(found, road.pose(station, 3.5).position(), epsilon = 0.1);
    }

    // 13 is 50 m long, and leads away from the lane that has ended.
    let mut lanelets = two_lanes(&[0.0, 40.0, 80.0]);
    lanelets.push(straight(13, [80.0, 3.0], [128.0, 17.0]));
    let route = Route::between_lanelets(&map(lanelets), 1, 13, &params).unwrap();
    let ends: Vec<_> = route.legs()[1].steps().iter().map(|step| step.stations.end).collect();
    assert_abs_diff_eq!(ends[..], [40.0, 80.0, 130.0][..], epsilon = 0.2);
}
