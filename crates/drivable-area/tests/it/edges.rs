//! The distance to each edge of the road, and the lanes and polygons that it takes in.

use approx::assert_abs_diff_eq;
use drivable_area::lanelet_core::{Lane, Lanelet, Map, Polygon, PolygonKind, Route, RouteParams};
use drivable_area::path_core::{Point, Side, Sides};
use drivable_area::{DrivableArea, Edge, Expansion, Params};
use laneplan_sim::{Road, Strip};

use crate::straight::{drawn, edge_at, millimetres, out, strip};
use crate::{area, area_on, line, opened};

#[test]
fn each_edge_ends_at_its_own_kind_of_lane() {
    let edges = [
        Edge::Lane,
        Edge::SameDirection,
        Edge::Shoulder,
        Edge::AllLanes,
        Edge::Usable,
        Edge::Paved,
    ];
    let cases: [(&[Strip], [f64; 6]); 3] = [
        (&[Strip::Lane(3.0), Strip::Shoulder(1.5)], [2.0, 5.0, 6.5, 5.0, 5.0, 6.5]),
        (&[Strip::Lane(3.0), Strip::Oncoming(3.5)], [2.0, 5.0, 5.0, 8.5, 8.5, 8.5]),
        (&[Strip::Closed(3.0), Strip::Lane(3.5)], [2.0, 8.5, 8.5, 8.5, 2.0, 8.5]),
    ];
    for (strips, expected) in cases {
        for side in Side::BOTH {
            let area = area(&Road::new(4.0).beside(side, strips).straight(60.0), |_, _| {});
            assert_eq!(edges.map(|edge| edge_at(&area, edge, side, 30.0)), expected, "{strips:?}");
            assert_eq!(millimetres(area.reach()), expected[5]);
        }
    }
}

#[test]
fn it_keeps_what_it_was_made_with_and_what_is_wrong_with_its_route() {
    let mut params = Params::default();
    let mut expansion = Expansion::default();
    params.borrow_lane_in_bends = true;
    expansion.use_opposite_lane = false;
    let [here, elsewhere] =
        [2.0, 52.0].map(|y| Map::new(vec![strip(1, [0.0, 50.0], [y, y - 4.0])], vec![]).unwrap());
    let route = Route::between_lanelets(&here, 1, 1, &RouteParams::default()).unwrap();
    let [own, other] =
        [here, elsewhere].map(|map| DrivableArea::new(&map, &route, &params, &expansion).unwrap());
    assert_eq!((own.params(), own.expansion(), own.misuse()), (&params, &expansion, None));
    assert_eq!(other.misuse(), Some(drivable_area::path_core::Misuse::OtherMap));
}

#[test]
fn a_tapering_edge_is_as_drawn_but_for_a_narrower_vertex_within_half_a_metre() {
    // There are vertices at 18.0, 18.9, 19.8 and 20.7 m.
    for (first, slope, expected) in
        [(2.0, 0.1, [3.89, 3.95, 3.98, 4.05]), (7.0, -0.1, [5.1, 5.02, 5.0, 4.93])]
    {
        let mut left: Vec<_> =
            (0..=50).map(|i| 0.9 * f64::from(i)).map(|x| [x, first + slope * x]).collect();
        left.push([100.0, first + slope * 45.0]);
        let area = area_on(&drawn(&left), 1, |_, _| {});
        assert_eq!(
            [19.0, 19.5, 20.0, 20.5].map(|x| edge_at(&area, Edge::Lane, Side::Left, x)),
            expected
        );
        // A stretch takes in the next sample on either side.
        let least = millimetres(area.distance_to(Edge::Lane, Side::Left, 19.4..20.1));
        assert_eq!(least, f64::min(expected[0], expected[3]));
    }
}

#[test]
fn the_leg_after_a_lane_change_has_its_edges_on_the_routes_stations() {
    // The second lane starts at 30.2 m, and narrows from 3 m out to 2 m out at 60 m.
    let outer = line(&[[30.2, 7.0], [40.0, 7.0], [60.0, 6.0], [80.0, 7.0], [100.0, 7.0]]);
    let mut first = strip(2, [30.2, 100.0], [2.0, -2.0]);
    let mut second = strip(3, [30.2, 100.0], [7.0, 2.0]);
    first.left.lane_change = Sides { left: true, right: true };
    second.left = outer;
    second.right = first.left.clone();
    second.centreline = vec![Point::new(30.2, 4.0), Point::new(100.0, 4.0)];
    let map = Map::new(vec![strip(1, [0.0, 30.2], [2.0, -2.0]), first, second], vec![]).unwrap();
    let route = Route::between_lanelets(&map, 1, 3, &RouteParams::default()).unwrap();
    let leg = &route.legs()[1];
    assert_abs_diff_eq!(leg.reference_line().start(), 30.2, epsilon = 1e-6);
    let area = DrivableArea::checked(&map, leg, &Params::default(), &Expansion::default()).unwrap();
    for (stations, least) in [
        (0.0..35.0, 3.0),
        (45.0..50.0, 2.5),
        (50.0..70.0, 2.0),
        (70.0..75.0, 2.5),
        (95.0..200.0, 3.0),
    ] {
        assert_abs_diff_eq!(
            area.distance_to(Edge::Lane, Side::Left, stations),
            least,
            epsilon = 0.025
        );
    }
    let right = opened(&area).side(Side::Right).to_vec();
    let ends = [right[0], right[right.len() - 1]]
        .map(|end| [end.position.x, end.position.y].map(millimetres));
    assert_eq!(ends, [[30.0, -2.0], [100.0, -2.0]]);
}

#[test]
fn at_a_fork_the_neighbour_that_continues_the_one_before_is_taken() {
    for (continuing, other) in [(4, 5), (5, 4)] {
        for reversed in [false, true] {
            let beside = |id, [from, to]: [f64; 2], outer| {
                if reversed {
                    strip(id, [to, from], [2.0, outer])
                } else {
                    strip(id, [from, to], [outer, 2.0])
                }
            };
            let lanelets = vec![
                strip(1, [0.0, 50.0], [2.0, -2.0]),
                strip(2, [50.0, 100.0], [2.0, -2.0]),
                beside(3, [0.0, 50.0], 5.0),
                beside(continuing, [50.0, 100.0], 5.0),
                beside(other, [50.0, 100.0], 7.0),
            ];
            let area = area_on(&Map::new(lanelets, vec![]).unwrap(), 2, |_, _| {});
            let lanes = area.lanes().nth(1).unwrap();
            assert_eq!((lanes.left.id, lanes.left.reversed), (continuing, reversed));
            assert_eq!((lanes.middle, lanes.right), (vec![], Lane::forward(2)));
            assert_eq!(edge_at(&area, Edge::Usable, Side::Left, 75.0), 5.0);
        }
    }
}

#[test]
fn a_gap_between_neighbours_is_road_only_if_an_open_lanelet_covers_it_to_the_lane() {
    // The neighbours' outer corners are at 47 m and 53 m, and their inner ones meet at 50 m.
    for (cover, is_closed, expected) in [
        ([9.0, 2.1], false, 5.0),
        ([9.0, 2.1], true, 2.0),
        ([9.0, 4.5], false, 2.0),
        ([4.5, 2.1], false, 2.0),
        ([4.95, 2.1], false, 5.0),
    ] {
        let mut cover = strip(5, [46.0, 54.0], cover);
        cover.no_drivable_lane = is_closed;
        let lanelets = vec![
            strip(1, [0.0, 50.0], [2.0, -2.0]),
            strip(2, [50.0, 100.0], [2.0, -2.0]),
            Lanelet::new(3, line(&[[0.0, 5.0], [47.0, 5.0]]), line(&[[0.0, 2.0], [50.0, 2.0]])),
            Lanelet::new(4, line(&[[53.0, 5.0], [100.0, 5.0]]), line(&[[50.0, 2.0], [100.0, 2.0]])),
            cover,
        ];
        let area = area_on(&Map::new(lanelets, vec![]).unwrap(), 2, |_, _| {});
        let found = [46.0, 47.5, 52.5, 54.0].map(|x| edge_at(&area, Edge::Usable, Side::Left, x));
        assert_eq!(found, [5.0, expected, expected, 5.0]);
    }
}

/// A lane out to 2 m with nodes at 40 m and 60 m, and on its `side` a polygon that it lists.
fn with_polygon(kind: PolygonKind, side: Side, corners: &[[f64; 2]]) -> DrivableArea {
    let [left, right] = [2.0, -2.0].map(|y| line(&[0.0, 40.0, 60.0, 100.0].map(|x| [x, y])));
    let mut lanelet = Lanelet::new(1, left, right);
    lanelet.intersection_area = (kind == PolygonKind::IntersectionArea).then_some(9);
    let corners = corners.iter().map(|&[x, y]| Point::new(x, side.sign() * y)).collect();
    let map = Map::new(vec![lanelet], vec![Polygon::new(9, kind, corners)]).unwrap();
    area_on(&map, 1, |_, expansion| {
        expansion.use_hatched_road_markings = true;
        expansion.use_intersection_areas = true;
    })
}

#[test]
fn a_polygon_widens_the_road_to_the_least_of_its_far_side_within_a_quarter_metre() {
    let roof = [[40.0, 2.0], [60.0, 2.0], [60.0, 4.0], [50.0, 5.0], [40.0, 4.0]];
    for kind in [PolygonKind::IntersectionArea, PolygonKind::HatchedRoadMarkings] {
        for side in Side::BOTH {
            let area = with_polygon(kind, side, &roof);
            assert_eq!(
                [40.0, 40.5, 45.0, 50.0, 55.0, 59.5, 60.0].map(|x| edge_at(
                    &area,
                    Edge::Usable,
                    side,
                    x
                )),
                [2.0, 4.025, 4.475, 4.975, 4.475, 4.025, 2.0]
            );
            assert_eq!([39.9, 45.0, 60.1].map(|x| out(&opened(&area), side, x)), [2.0, 4.475, 2.0]);
            assert_eq!(edge_at(&area, Edge::Usable, side.opposite(), 50.0), 2.0);
        }
    }
}

#[test]
fn a_polygon_counts_as_far_as_it_adjoins_and_a_hatched_one_only_if_it_shares_a_node() {
    let block = |x, y| vec![[x, y], [55.0, y], [55.0, 6.0], [x, 6.0]];
    let notched = |y| {
        vec![
            [40.0, 2.0],
            [55.0, 2.0],
            [55.0, 3.0],
            [45.0, 3.0],
            [45.0, y],
            [55.0, y],
            [55.0, 6.0],
            [40.0, 6.0],
        ]
    };
    for (kind, corners, expected) in [
        (PolygonKind::IntersectionArea, block(41.0, 2.25), 6.0),
        (PolygonKind::IntersectionArea, block(41.0, 2.35), 2.0),
        (PolygonKind::IntersectionArea, notched(3.25), 6.0),
        (PolygonKind::IntersectionArea, notched(3.35), 3.0),
        (PolygonKind::HatchedRoadMarkings, block(39.995, 2.0), 6.0),
        (PolygonKind::HatchedRoadMarkings, block(39.98, 2.0), 2.0),
    ] {
        let area = with_polygon(kind, Side::Left, &corners);
        assert_eq!(edge_at(&area, Edge::Usable, Side::Left, 50.0), expected, "{corners:?}");
    }
}

#[test]
fn inside_a_bend_the_road_stops_four_fifths_of_the_way_to_the_centre() {
    let strips = [Strip::Lane(6.0), Strip::Lane(6.0), Strip::Lane(4.0)];
    for side in Side::BOTH {
        let road =
            Road::new(4.0).spacing(0.25).beside(Side::Left, &strips).beside(Side::Right, &strips);
        let area = area(&road.bend(20.0, 3.0 * side.sign()), |_, _| {});
        for edge in [Edge::Usable, Edge::Paved] {
            assert_abs_diff_eq!(area.distance_to(edge, side, 25.0..35.0), 16.0, epsilon = 0.1);
            assert_abs_diff_eq!(
                area.distance_to(edge, side.opposite(), 25.0..35.0),
                18.0,
                epsilon = 0.1
            );
        }
    }
}
