//! How near lanelets have to be to connect, and the links that a map states.

use lanelet_core::path_core::Side;
use lanelet_core::{Error, Lane, LaneletKind, LineString, Link, Map, Route, RouteParams};

use crate::{map, straight, with};

/// Three lanelets that do not touch, of which 3 is not for vehicles.
fn apart() -> Map {
    map(vec![
        straight(1, [0.0, 0.0], [50.0, 0.0]),
        straight(2, [50.2, 0.0], [90.0, 0.0]),
        with(straight(3, [0.0, 9.0], [50.0, 9.0]), |lanelet| lanelet.kind = LaneletKind::Other),
    ])
}

/// Its successors, its predecessors, its neighbours left and right, and what is oncoming left and right.
fn linked(map: &Map, id: i64) -> [Vec<i64>; 6] {
    let lane = Lane::forward(id);
    let lists = [
        map.successors(lane),
        map.predecessors(lane),
        map.neighbours(lane, Side::Left),
        map.neighbours(lane, Side::Right),
        map.oncoming(lane, Side::Left),
        map.oncoming(lane, Side::Right),
    ];
    lists.map(|lanes| lanes.iter().map(|lane| lane.id).collect())
}

#[test]
fn each_bound_has_to_join_within_a_centimetre() {
    for (gap, joins) in [(0.009, true), (0.011, false), (0.5, false)] {
        for side in Side::BOTH {
            let mut next = straight(2, [50.0, 0.0], [90.0, 0.0]);
            let bound = if side == Side::Left { &mut next.left } else { &mut next.right };
            bound.points[0].x += gap;
            let map = map(vec![straight(1, [0.0, 0.0], [50.0, 0.0]), next]);
            assert_eq!(!map.successors(Lane::forward(1)).is_empty(), joins, "{side:?} {gap}");
        }
    }
}

#[test]
fn two_ways_are_one_bound_if_they_keep_within_half_a_painted_line_all_along() {
    for (gap, is_shared) in [(0.07, true), (0.08, false)] {
        for (vertex, up) in [(0, false), (1, false), (2, false), (0, true), (2, true)] {
            let mut beside = straight(2, [0.0, 3.0], [50.0, 3.0]);
            beside.right = LineString::from_xy(&[[0.0, 1.5], [20.0, 1.5], [50.0, 1.5]]);
            beside.right.points[vertex][if up { 2 } else { 1 }] += gap;
            let map = map(vec![straight(1, [0.0, 0.0], [50.0, 0.0]), beside]);
            let found = [(1, Side::Left), (2, Side::Right)]
                .map(|(id, side)| !map.neighbours(Lane::forward(id), side).is_empty());
            assert_eq!(found, [is_shared; 2], "{gap} at {vertex}, up: {up}");
        }
    }
}

#[test]
fn a_stated_link_is_added_once_and_only_where_it_says() {
    let cases = [
        (Link::Follows(1, 2), 0),
        (Link::Beside(1, Side::Left, 2), 2),
        (Link::Beside(1, Side::Right, 2), 3),
        (Link::Oncoming(1, Side::Left, 2), 4),
        (Link::Oncoming(1, Side::Right, 2), 5),
    ];
    for (link, list) in cases {
        let mut expected = <[[Vec<i64>; 6]; 2]>::default();
        expected[0][list].push(2);
        expected[1][1].extend((list == 0).then_some(1));
        let map = apart().with_links(&[link, link]).unwrap();
        assert_eq!([linked(&map, 1), linked(&map, 2)], expected, "{link:?}");
    }
}

#[test]
fn a_link_to_itself_or_off_the_road_has_no_effect_and_one_off_the_map_is_an_error() {
    let idle = [Link::Follows(1, 1), Link::Follows(1, 3), Link::Follows(3, 1)];
    let map = apart().with_links(&idle).unwrap();
    assert!([1, 3].iter().all(|&id| linked(&map, id).iter().all(Vec::is_empty)));
    for link in [Link::Follows(1, 9), Link::Beside(9, Side::Left, 1)] {
        assert_eq!(apart().with_links(&[link]).unwrap_err(), Error::UnknownLanelet(9));
    }
}

#[test]
fn a_route_takes_a_stated_link() {
    let steps = |map: Map| {
        Route::between_lanelets(&map, 1, 2, &RouteParams::default())
            .map(|route| route.steps().len())
    };
    assert_eq!(steps(apart()), Err(Error::NotConnected));
    assert_eq!(steps(apart().with_links(&[Link::Follows(1, 2)]).unwrap()), Ok(2));
}
