//! How closely the bounds follow the lanelets as they are drawn.

use std::f64::consts::PI;

use approx::assert_abs_diff_eq;
use drivable_area::lanelet_core::{Lanelet, Map};
use drivable_area::path_core::{BoundPoint, Point, Side};
use drivable_area::{Edge, Opening};
use laneplan_sim::{Road, Strip};

use crate::straight::{drawn, edge_at, millimetres, out, strip};
use crate::{area_on, line, opened};

#[test]
fn a_square_bay_keeps_its_corners() {
    let bay = [[0.0, 2.0], [40.2, 2.0], [40.2, 4.0], [60.3, 4.0], [60.3, 2.0], [100.0, 2.0]];
    let bounds = area_on(&drawn(&bay), 1, |_, _| {}).bounds(0.0..100.0, &[], &[]).unwrap();
    let found = [40.19, 40.21, 60.29, 60.31].map(|x| out(&bounds, Side::Left, x));
    assert_eq!(found, [2.0, 4.0, 4.0, 2.0]);
    for vertex in bounds.side(Side::Left) {
        assert_abs_diff_eq!(vertex.station, vertex.position.x, epsilon = 1e-6);
    }
}

#[test]
fn a_bump_of_under_three_millimetres_is_thinned_away() {
    for (y, expected) in [(2.002, 2.0), (2.004, 2.004)] {
        let bumpy = [[0.0, 2.0], [19.0, 2.0], [20.0, y], [21.0, 2.0], [100.0, 2.0]];
        let bounds = area_on(&drawn(&bumpy), 1, |_, _| {}).bounds(0.0..100.0, &[], &[]).unwrap();
        assert_eq!(out(&bounds, Side::Left, 20.0), expected);
    }
}

#[test]
fn an_offset_of_under_a_centimetre_leaves_the_bound_as_drawn() {
    let map = drawn(&[[0.0, 2.0], [100.0, 2.0]]);
    for (offset, expected) in [(0.008, 2.0), (0.012, 2.012)] {
        let area = area_on(&map, 1, |params, _| params.drivable_area_left_bound_offset = offset);
        assert_eq!(out(&area.bounds(0.0..100.0, &[], &[]).unwrap(), Side::Left, 50.0), expected);
    }
}

#[test]
fn a_widened_bound_does_not_step_back_at_the_routes_ends() {
    // The lane's own left bound overhangs both ends of its middle.
    let map = drawn(&[[-2.0, 2.0], [102.0, 2.0]]);
    let area = area_on(&map, 1, |params, _| params.drivable_area_left_bound_offset = 1.0);
    let bounds = area.bounds(-10.0..110.0, &[], &[]).unwrap();
    assert!(bounds.side(Side::Left).iter().all(|vertex| millimetres(vertex.position.y) == 3.0));
}

#[test]
fn a_neighbour_widens_the_bound_from_where_it_begins_to_where_it_ends() {
    let lanelets = vec![
        strip(1, [0.0, 30.0], [2.0, -2.0]),
        strip(2, [30.0, 60.0], [2.0, -2.0]),
        strip(3, [60.0, 90.0], [2.0, -2.0]),
        strip(4, [30.0, 60.0], [5.0, 2.0]),
    ];
    let bounds = opened(&area_on(&Map::new(lanelets, vec![]).unwrap(), 3, |_, _| {}));
    // The samples at the joints have the narrower side's room.
    let found = [0.1, 30.4, 30.6, 59.4, 59.6, 89.9].map(|x| out(&bounds, Side::Left, x));
    assert_eq!(found, [2.0, 2.0, 5.0, 5.0, 2.0, 2.0]);
}

#[test]
fn a_bound_that_doubles_back_beside_a_straight_lane_is_left_out_until_it_has_caught_up() {
    let hooked = [[0.0, 2.0], [50.0, 2.0], [38.0, 2.5], [100.0, 2.5]];
    let bounds = area_on(&drawn(&hooked), 1, |_, _| {}).bounds(0.0..100.0, &[], &[]).unwrap();
    assert!(bounds.side(Side::Left).is_sorted_by(|a, b| a.position.x < b.position.x));
    assert_eq!([37.0, 49.0, 52.0].map(|x| out(&bounds, Side::Left, x)), [2.0, 2.0, 2.5]);
}

#[test]
fn the_far_side_of_an_island_goes_with_the_way_back_even_at_twice_the_distance() {
    // The island is a line along the x axis, with its tip 10 m before the turn.
    for (there, back) in [(4.0, 4.0), (4.0, 8.8), (2.0, 4.8)] {
        let hairpin = |outwards: f64| {
            let middle = (back - there) / 2.0;
            let radius = f64::midpoint(there, back) + outwards;
            let angles = (0..=32).map(|i| f64::from(i) * PI / 32.0);
            let turn = angles.map(|a| [40.0 + radius * a.sin(), middle - radius * a.cos()]);
            [vec![[0.0, middle - radius]], turn.collect(), vec![[0.0, middle + radius]]].concat()
        };
        let island = line(&[[0.0, -0.01], [30.0, 0.0], [0.0, 0.01]]);
        let mut lanelet = Lanelet::new(1, island, line(&hairpin(2.0)));
        lanelet.centreline = hairpin(0.0).into_iter().map(Into::into).collect();
        let area = area_on(&Map::new(vec![lanelet], vec![]).unwrap(), 1, |_, _| {});
        let end = area.route().reference_line().end();
        for (stations, expected) in [(5.0..25.0, there), (end - 28.0..end - 5.0, back)] {
            assert_abs_diff_eq!(
                area.distance_to(Edge::Lane, Side::Left, stations),
                expected,
                epsilon = 0.02
            );
        }
        let last = *opened(&area).side(Side::Left).last().unwrap();
        assert_abs_diff_eq!(last.station, end, epsilon = 0.01);
        assert_abs_diff_eq!(last.position.x, 0.0, epsilon = 0.01);
    }
}

#[test]
fn a_step_between_two_samples_gives_both_the_narrower_room() {
    let step = [[0.0, 4.0], [40.1, 4.0], [40.4, 2.0], [100.0, 2.0]];
    let area = area_on(&drawn(&step), 1, |_, _| {});
    let room = [39.5, 40.0, 40.5, 41.0].map(|x| edge_at(&area, Edge::Lane, Side::Left, x));
    assert_eq!(room, [4.0, 2.0, 2.0, 2.0]);
}

#[test]
fn the_inside_of_a_sharp_corner_goes_on_along_the_second_leg() {
    // The corner's lanelet is the route's second, so its stations do not start at zero.
    let inner = line(&[[100.0, 6.0], [134.0, 6.0], [134.0, 40.0]]);
    let mut corner = Lanelet::new(2, inner, line(&[[100.0, -2.0], [142.0, -2.0], [142.0, 40.0]]));
    corner.centreline = [[100.0, 0.0], [140.0, 0.0], [140.0, 40.0]].map(Into::into).to_vec();
    let mut before = strip(1, [0.0, 100.0], [6.0, -2.0]);
    before.centreline = [[0.0, 0.0], [100.0, 0.0]].map(Into::into).to_vec();
    let area = area_on(&Map::new(vec![before, corner], vec![]).unwrap(), 2, |_, _| {});
    let end = area.route().reference_line().end();
    let bounds = area.bounds(0.0..end, &[], &[]).unwrap();
    for vertex in bounds.side(Side::Left).iter().filter(|vertex| vertex.position.y > 10.0) {
        assert_abs_diff_eq!(vertex.station, end - (40.0 - vertex.position.y), epsilon = 0.1);
    }
    for station in [110.0, 125.0, end - 25.0, end - 5.0] {
        assert_abs_diff_eq!(edge_at(&area, Edge::Lane, Side::Left, station), 6.0, epsilon = 0.1);
    }
}

#[test]
fn an_opening_outside_a_bend_keeps_within_two_centimetres_of_its_arc() {
    let radius = 10.0;
    let reach = 4.0;
    let road = Road::new(3.0).spacing(0.3).beside(Side::Right, &[Strip::Lane(3.5)]);
    let area = crate::area(&road.straight(10.0).bend(radius, PI).straight(10.0), |_, _| {});
    let opening = Opening::new(Side::Right, 15.0..35.0).with_reach(reach);
    let bounds = area.bounds(0.0..50.0, &[opening], &[]).unwrap();
    let from_centre = |point: Point| (point - Point::new(10.0, radius)).norm();
    let is_open = |vertex: &BoundPoint| from_centre(vertex.position) > radius + reach - 0.1;
    let chords = bounds.side(Side::Right).windows(2).filter(|pair| pair.iter().all(is_open));
    let sags: Vec<f64> = chords
        .map(|pair| {
            from_centre(pair[0].position)
                - from_centre(pair[0].position.lerp(&pair[1].position, 0.5))
        })
        .collect();
    assert!(sags.len() > 10 && sags.iter().all(|sag| (0.01..0.0205).contains(sag)), "{sags:?}");
}
