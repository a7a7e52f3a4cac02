//! The drivable area, through its public interface.
#![cfg(test)]

mod cutting;
mod drawing;
mod edges;
mod locating;
mod straight;

use std::f64::consts::PI;

use approx::assert_abs_diff_eq;
use drivable_area::lanelet_core::{Lane, Lanelet, LineString, Map, Route, RouteParams};
use drivable_area::path_core::{Bounds, Misuse, Pose, Side, Vehicle};
use drivable_area::{Clip, DrivableArea, Edge, Expansion, Opening, Params};
use laneplan_sim::{Road, Strip};
use proptest::prelude::*;

fn area_on(map: &Map, last: i64, change: impl Fn(&mut Params, &mut Expansion)) -> DrivableArea {
    let (mut params, mut expansion) = Default::default();
    change(&mut params, &mut expansion);
    DrivableArea::new(
        map,
        &Route::between_lanelets(map, 1, last, &RouteParams::default()).unwrap(),
        &params,
        &expansion,
    )
    .unwrap()
}

fn area(road: &Road, change: impl Fn(&mut Params, &mut Expansion)) -> DrivableArea {
    area_on(&road.map().unwrap(), road.lanelets().len() as i64, change)
}

fn opened(area: &DrivableArea) -> Bounds {
    area.bounds(-10.0..1000.0, &Side::BOTH.map(|side| Opening::new(side, -10.0..1000.0)), &[])
        .unwrap()
}

/// The distance from the reference line out to a bound, rounded to a decimetre.
fn reach(area: &DrivableArea, bounds: &Bounds, side: Side, station: f64) -> f64 {
    let mut dot = Vehicle::default();
    dot.wheel_base = 0.1;
    dot.front_overhang = 0.0;
    dot.rear_overhang = 0.0;
    let clearance =
        bounds.clearance(&dot, side, &area.route().reference_line().at(station)).unwrap();
    ((clearance + dot.extent(side)) * 10.0).round() / 10.0
}

fn line(points: &[[f64; 2]]) -> LineString {
    LineString::from_xy(points)
}

#[test]
fn lanes_are_ordered_and_join_only_along_an_opening() {
    let road = Road::new(3.0)
        .beside(Side::Left, &[Strip::Lane(3.0), Strip::Oncoming(3.0)])
        .beside(Side::Right, &[Strip::Oncoming(3.0)])
        .straight(100.0);
    let area = area(&road, |_, _| {});
    let lanes = area.lanes().next().unwrap();
    assert!(
        lanes.left.reversed
            && lanes.right.reversed
            && !lanes.middle[0].reversed
            && lanes.middle[1] == Lane::forward(1)
    );
    let openings = [
        Opening::new(Side::Left, 20.0..40.0),
        Opening::new(Side::Left, 35.0..60.0).with_reach(3.3),
        Opening::new(Side::Right, 70.0..80.0),
    ];
    let bounds = area.bounds(0.0..100.0, &openings, &[]).unwrap();
    assert_eq!(
        [10.0, 30.0, 38.0, 50.0, 75.0].map(|s| reach(&area, &bounds, Side::Left, s)),
        [1.5, 7.5, 7.5, 3.3, 1.5]
    );
    assert_eq!([30.0, 75.0].map(|s| reach(&area, &bounds, Side::Right, s)), [1.5, 4.5]);
}

#[test]
fn each_switch_decides_what_is_usable_on_either_side() {
    type Switch = fn(&mut Expansion);
    let cases: [(&[Strip], Switch, f64); 10] = [
        (&[Strip::Lane(3.0), Strip::Oncoming(3.0)], |e| e.use_opposite_lane = false, 4.5),
        (&[Strip::Oncoming(3.0)], |e| e.use_adjacent_lane = false, 1.5),
        (&[Strip::Oncoming(3.0), Strip::Oncoming(3.0)], |_| {}, 7.5),
        (&[Strip::Shoulder(2.0)], |_| {}, 1.5),
        (&[Strip::Closed(3.0), Strip::Lane(3.0)], |_| {}, 1.5),
        (&[Strip::Hatched(2.0)], |_| {}, 1.5),
        (&[Strip::Hatched(2.0)], |e| e.use_hatched_road_markings = true, 3.5),
        (&[Strip::Lane(3.0), Strip::Hatched(2.0)], |e| e.use_hatched_road_markings = true, 6.5),
        (&[Strip::Intersection(4.0)], |_| {}, 1.5),
        (&[Strip::Intersection(4.0)], |e| e.use_intersection_areas = true, 5.5),
    ];
    // The polygons of the two sides wind opposite ways.
    for ((strips, switch, expected), side) in
        cases.into_iter().flat_map(|case| Side::BOTH.map(|side| (case, side)))
    {
        let road = Road::new(3.0)
            .straight(30.0)
            .beside(side, strips)
            .bend(40.0, 1.0)
            .beside(side, &[])
            .straight(30.0);
        let area = area(&road, |_, expansion| switch(expansion));
        assert_eq!(
            [28.0, 32.0, 50.0, 68.0, 72.0].map(|s| reach(&area, &opened(&area), side, s)),
            [1.5, expected, expected, expected, 1.5],
            "{strips:?}"
        );
        assert_abs_diff_eq!(
            area.distance_to(Edge::Usable, side, 35.0..65.0),
            expected,
            epsilon = 0.03
        );
    }
}

#[test]
fn the_bound_steps_back_where_a_neighbour_forks_away() {
    let first = |y| line(&[[0.0, y], [50.0, y]]);
    let second = |y| line(&[[50.0, y], [100.0, y]]);
    let away =
        Lanelet::new(4, line(&[[50.0, 4.5], [90.0, 30.0]]), line(&[[50.0, 1.5], [90.0, 27.0]]));
    let map = Map::new(
        vec![
            Lanelet::new(1, first(1.5), first(-1.5)),
            Lanelet::new(2, second(1.5), second(-1.5)),
            Lanelet::new(3, first(4.5), first(1.5)),
            away,
        ],
        vec![],
    )
    .unwrap();
    let area = area_on(&map, 2, |_, _| {});
    assert_eq!(
        [48.0, 51.0, 70.0].map(|s| reach(&area, &opened(&area), Side::Left, s)),
        [4.5, 1.5, 1.5]
    );
}

#[test]
fn the_bound_steps_back_at_an_island_between_two_neighbours_but_not_at_a_paved_gap() {
    let first = |y| line(&[[0.0, y], [50.0, y]]);
    let second = |y| line(&[[50.0, y], [100.0, y]]);
    let across = |x| line(&[[x, 1.0], [x, 30.0]]);
    let lanelets = |gap: f64| {
        vec![
            Lanelet::new(1, first(1.5), first(-1.5)),
            Lanelet::new(2, second(1.5), second(-1.5)),
            Lanelet::new(3, line(&[[0.0, 4.5], [50.0 - gap, 4.5]]), first(1.5)),
            Lanelet::new(4, line(&[[50.0 + gap, 4.5], [100.0, 4.5]]), second(1.5)),
        ]
    };
    let side_road = vec![Lanelet::new(5, across(46.0), across(54.0))];
    let cases =
        [(lanelets(3.0), 1.5), (lanelets(0.08), 4.5), ([lanelets(3.0), side_road].concat(), 4.5)];
    for (lanelets, at_joint) in cases {
        let area = area_on(&Map::new(lanelets, vec![]).unwrap(), 2, |_, _| {});
        assert_eq!(
            [44.0, 50.0, 56.0].map(|s| reach(&area, &opened(&area), Side::Left, s)),
            [4.5, at_joint, 4.5]
        );
    }
}

#[test]
fn a_turning_loop_that_returns_along_its_own_oncoming_lane() {
    let arc = |radius: f64| {
        (0..=24)
            .map(move |i| -2.4 + f64::from(i) * 0.2)
            .map(move |a| [62.0 + radius * a.cos(), radius * a.sin()])
    };
    let ring = |from: [f64; 2], radius: f64| {
        line(&[vec![from], arc(radius).collect(), vec![[from[0], -from[1]]]].concat())
    };
    let map = Map::new(
        vec![
            Lanelet::new(1, line(&[[0.0, 0.0], [45.0, 0.0]]), line(&[[0.0, -3.0], [45.0, -3.0]])),
            Lanelet::new(2, ring([45.0, 0.0], 8.0), ring([45.0, -3.0], 11.0)),
            Lanelet::new(3, line(&[[45.0, 0.0], [0.0, 0.0]]), line(&[[45.0, 3.0], [0.0, 3.0]])),
        ],
        vec![],
    )
    .unwrap();
    let area = area_on(&map, 3, |_, _| {});
    let end = area.route().goal();
    for (bounds, beside) in [(opened(&area), 4.5), (area.bounds(0.0..end, &[], &[]).unwrap(), 1.5)]
    {
        assert_eq!(
            [20.0, end / 2.0, end - 20.0].map(|s| reach(&area, &bounds, Side::Left, s)),
            [beside, 1.5, beside]
        );
    }
}

#[test]
fn the_bound_goes_round_the_tip_of_an_island() {
    let turn: Vec<[f64; 2]> = (0..=16)
        .map(|i| f64::from(i) * PI / 16.0)
        .map(|a| [40.0 + 8.0 * a.sin(), -8.0 * a.cos()])
        .collect();
    let hairpin = Lanelet::new(
        1,
        line(&[[0.0, -0.1], [40.0, 0.0], [0.0, 0.1]]),
        line(&[vec![[0.0, -8.0]], turn, vec![[0.0, 8.0]]].concat()),
    );
    let area = area_on(&Map::new(vec![hairpin], vec![]).unwrap(), 1, |_, _| {});
    for station in [20.0, area.route().goal() - 20.0] {
        assert_eq!(reach(&area, &opened(&area), Side::Left, station), 4.0);
    }
}

#[test]
fn the_inner_bound_of_a_sharp_corner_is_placed_along_both_legs() {
    let mut corner = Lanelet::new(
        2,
        line(&[[5.0, 6.0], [5.8, 5.4], [6.5, 5.0], [11.5, 5.2]]),
        line(&[[0.0, 6.0], [0.2, 0.1], [6.5, 0.2], [11.5, 0.2]]),
    );
    corner.centreline = [[2.5, 6.0], [2.5, 2.9], [11.5, 2.7]].map(Into::into).to_vec();
    let lanelets = vec![
        Lanelet::new(1, line(&[[5.0, 30.0], [5.0, 6.0]]), line(&[[0.0, 30.0], [0.0, 6.0]])),
        corner,
        Lanelet::new(3, line(&[[11.5, 5.2], [40.0, 5.2]]), line(&[[11.5, 0.2], [40.0, 0.2]])),
    ];
    let area = area_on(&Map::new(lanelets, vec![]).unwrap(), 3, |_, _| {});
    let bounds = area.bounds(0.0..100.0, &[], &[]).unwrap();
    for vertex in bounds.side(Side::Left).iter().filter(|v| (8.0..39.0).contains(&v.position.x)) {
        let beside = area.route().reference_line().at(vertex.station).position;
        assert_abs_diff_eq!(beside.x, vertex.position.x, epsilon = 1.0);
    }
}

#[test]
fn an_offset_moves_the_outermost_bound_but_never_a_road_border() {
    let road = Road::new(3.0)
        .beside(Side::Left, &[Strip::Lane(3.0), Strip::Shoulder(1.0)])
        .straight(50.0)
        .beside(Side::Right, &[Strip::Shoulder(1.0)])
        .straight(50.0);
    let area = area(&road, |params, _| {
        (params.drivable_area_left_bound_offset, params.drivable_area_right_bound_offset) =
            (0.4, 0.7)
    });
    let own = area.bounds(0.0..100.0, &[], &[]).unwrap();
    assert_eq!(
        [reach(&area, &own, Side::Left, 20.0), reach(&area, &opened(&area), Side::Left, 20.0)],
        [1.9, 4.9]
    );
    assert_eq!([20.0, 80.0].map(|s| reach(&area, &own, Side::Right, s)), [1.5, 2.2]);
}

#[test]
fn clips_bring_a_bound_in_but_never_across_the_other() {
    let area = area(&Road::new(5.0).bend(30.0, 3.0), |_, _| {});
    let clips = [
        Clip::new(Side::Left, 20.0..25.0, 0.6),
        Clip::new(Side::Left, 40.0..45.0, 3.0),
        Clip::new(Side::Left, 60.0..65.0, -1.0),
        Clip::new(Side::Right, 60.0..65.0, 1.0),
    ];
    let bounds = area.bounds(0.0..90.0, &[], &clips).unwrap();
    assert_eq!(
        [18.0, 22.0, 27.0, 42.0].map(|s| reach(&area, &bounds, Side::Left, s)),
        [2.5, 0.6, 2.5, 2.5]
    );
    assert!(
        reach(&area, &bounds, Side::Left, 62.0) + reach(&area, &bounds, Side::Right, 62.0) >= 0.0
    );
}

#[test]
fn a_route_of_another_map_or_with_a_lane_change_is_refused() {
    let road = |origin| {
        Road::starting_at(origin, 3.5).beside(Side::Left, &[Strip::Lane(3.5)]).straight(200.0)
    };
    let here = road(Pose::default());
    let map = here.map().unwrap();
    let to = |offset| {
        Route::shortest(
            &map,
            here.pose(5.0, 0.0),
            here.pose(190.0, offset),
            &RouteParams::default(),
        )
        .unwrap()
    };
    let refusal = |map: &Map, route: &Route| {
        DrivableArea::checked(map, route, &Params::default(), &Expansion::default())
            .err()
            .map(|error| error.to_string())
    };
    assert_eq!(refusal(&map, &to(0.0)), None);
    assert!(refusal(&map, &to(3.5)).unwrap().contains("lane change"));
    let elsewhere = road(Pose::new(0.0, 50.0, 0.0)).map().unwrap();
    assert!(refusal(&elsewhere, &to(0.0)).unwrap().contains("another map"));
}

fn strips() -> impl Strategy<Value = Vec<Strip>> {
    prop::collection::vec(
        prop::sample::select(vec![
            Strip::Lane(3.0),
            Strip::Oncoming(3.5),
            Strip::Shoulder(1.0),
            Strip::Closed(3.0),
            Strip::Hatched(2.0),
        ]),
        0..3,
    )
}

proptest! {
    #[test]
    fn bounds_are_ordered_free_of_folds_cover_the_path_and_mirror(
        sections in prop::collection::vec((10.0..60.0, -6.5..6.5_f64, strips(), strips()), 1..4), spacing in 0.3..5.0, open in 0.0..1.0, yaw in -3.0..3.0,
    ) {
        let [reaches, mirrored] = [(Side::Left, Pose::default(), 1.0), (Side::Right, Pose::new(7e5, 5.4e6, yaw), spacing)].map(|(left, origin, spacing)| {
            let road = sections.iter().fold(Road::starting_at(origin, 3.5).spacing(spacing).straight(15.0), |road, (radius, angle, a, b)| {
                road.beside(left, a).beside(left.opposite(), b).bend(*radius, left.sign() * angle).straight(12.0)
            });
            let route = Route::through(&road.map().unwrap(), &road.lanelets(), road.pose(1.0, 0.0), road.pose(road.length() - 1.0, 0.0), &RouteParams::default()).unwrap();
            let area = DrivableArea::new(&road.map().unwrap(), &route, &Params::default(), &Expansion::default()).unwrap();
            let bounds = area.bounds(-5.0..road.length() + 5.0, &Side::BOTH.map(|side| Opening::new(side, open * road.length()..1e4)), &[]).unwrap();
            for pair in Side::BOTH.into_iter().flat_map(|side| bounds.side(side).windows(2)) {
                let along = route.reference_line().at(pair[0].station.midpoint(pair[1].station)).direction;
                assert!(pair[0].station <= pair[1].station && (pair[1].position - pair[0].position).dot(&along) > -0.15, "{pair:?}");
            }
            let at = |i: u32| [left, left.opposite()].map(|side| reach(&area, &bounds, side, 1.0 + f64::from(i) * (road.length() - 3.0) / 40.0));
            (0..=40).flat_map(at).collect::<Vec<f64>>()
        });
        prop_assert!(reaches.iter().all(|reach| (1.6..9.0).contains(reach)), "{reaches:?}");
        // A sample that falls on a step of the bound may fall on either side of it.
        prop_assert!(reaches.iter().zip(&mirrored).filter(|(a, b)| (*a - *b).abs() > 0.25).count() <= 3);
    }

    #[test]
    fn bounds_never_cross_whatever_is_clipped_and_opened(
        clips in prop::collection::vec((any::<bool>(), 5.0..70.0, 1.0..15.0, -4.0..4.0), 0..6),
        opened in 0.0..80.0,
        angle in prop::sample::select(vec![-2.0, 0.01, 2.0_f64]),
    ) {
        let area = area(&Road::new(3.5).beside(Side::Left, &[Strip::Lane(3.5)]).bend(90.0 / angle.abs(), angle), |_, _| {});
        let clip = |&(is_left, start, length, offset): &(bool, f64, f64, f64)| {
            Clip::new(if is_left { Side::Left } else { Side::Right }, start..start + length, offset)
        };
        let clips: Vec<Clip> = clips.iter().map(clip).collect();
        let bounds = area.bounds(0.0..90.0, &[Opening::new(Side::Left, opened..opened + 20.0)], &clips).unwrap();
        for station in (2..176).map(|step| 0.5 * f64::from(step) + 0.013) {
            let misuse = Misuse::of_bounds(area.route().reference_line(), &bounds, station);
            prop_assert_eq!(misuse, None, "{}", station);
        }
    }

    #[test]
    fn any_numbers_give_an_error_or_bounds(numbers in prop::array::uniform5(prop::sample::select(vec![f64::NAN, f64::INFINITY, 1e300, -1e7, 1e7, -1.0, 0.0, 20.0, 20.0, 45.0]))) {
        let [a, b, c, d, e] = numbers;
        let area = area(&Road::new(3.0).beside(Side::Left, &[Strip::Lane(3.0)]).bend(20.0, 2.0), |_, _| {});
        if let Ok(bounds) = area.bounds(a.min(b)..b, &[Opening::new(Side::Left, c.min(d)..d).with_reach(e.abs())], &[Clip::new(Side::Right, c.min(d)..d, e)]) {
            prop_assert!(Side::BOTH.iter().all(|&side| bounds.side(side).len() >= 2));
        }
        prop_assert!(area.distance_to(Edge::Usable, Side::Left, a..b).is_finite());
    }
}
