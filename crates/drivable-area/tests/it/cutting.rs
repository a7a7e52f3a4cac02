//! The bounds of one cycle: their stretch, their openings and their clips.

use drivable_area::lanelet_core::{LaneletKind, Map, Route};
use drivable_area::path_core::{Point, Side, Vehicle};
use drivable_area::{Clip, DrivableArea, Edge, Opening};
use laneplan_sim::{Road, Strip};

use crate::area;
use crate::straight::{edge_at, millimetres, out, strip};

/// On each side the lane ends at 2 m, the next at 5 m and the shoulder at 6.5 m.
fn wide() -> DrivableArea {
    let strips = [Strip::Lane(3.0), Strip::Shoulder(1.5)];
    area(
        &Road::new(4.0).beside(Side::Left, &strips).beside(Side::Right, &strips).straight(100.0),
        |_, _| {},
    )
}

#[test]
fn the_bounds_along_a_path_have_twice_the_vehicles_length_and_width_to_spare() {
    let area = wide();
    let mut vehicle = Vehicle::default();
    vehicle.wheel_base = 2.5;
    vehicle.front_overhang = 1.5;
    vehicle.rear_overhang = 1.5;
    vehicle.wheel_tread = 2.0;
    vehicle.left_overhang = 0.25;
    vehicle.right_overhang = 0.0;
    for (stations, ends) in [(40.0..60.0, [24.5, 75.5]), (10.0..90.0, [0.0, 100.0])] {
        let path = area.route().reference_line().resampled(stations, 1.0).unwrap();
        let bounds = area.bounds_along(&path, &vehicle, &[], &[]).unwrap();
        for bound in Side::BOTH.map(|side| bounds.side(side)) {
            let found = [bound[0], bound[bound.len() - 1]];
            assert_eq!(found.map(|end| millimetres(end.station)), ends);
            assert_eq!(found.map(|end| millimetres(end.position.x)), ends);
        }
    }
}

#[test]
fn an_opening_goes_to_its_reach_or_to_an_edge_within_two_centimetres_of_that() {
    let area = wide();
    for (reach, is_paved, expected) in [
        (1.5, false, 2.0),
        (2.1, false, 2.1),
        (4.97, false, 4.97),
        (4.99, false, 5.0),
        (6.0, false, 5.0),
        (6.0, true, 6.0),
        (9.0, true, 6.5),
    ] {
        for side in Side::BOTH {
            let mut opening = Opening::new(side, 20.2..30.7).with_reach(reach);
            opening.is_paved = is_paved;
            let bounds = area.bounds(0.0..100.0, &[opening], &[]).unwrap();
            let found = [20.1, 20.3, 30.6, 30.8].map(|x| out(&bounds, side, x));
            assert_eq!(found, [2.0, expected, expected, 2.0], "{reach}");
            assert_eq!(out(&bounds, side.opposite(), 25.0), 2.0);
        }
    }
}

#[test]
fn a_paved_opening_stops_at_a_closed_lanelet() {
    let cases: [(&[Strip], f64); 3] = [
        (&[Strip::Closed(3.0), Strip::Shoulder(1.5)], 2.0),
        (&[Strip::Lane(3.0), Strip::Closed(3.0), Strip::Lane(3.0)], 5.0),
        (&[Strip::Lane(3.0), Strip::Shoulder(1.5)], 6.5),
    ];
    for (strips, expected) in cases {
        for side in Side::BOTH {
            let area = area(&Road::new(4.0).beside(side, strips).straight(100.0), |_, _| {});
            assert_eq!(edge_at(&area, Edge::Passable, side, 25.0), expected);
            for reach in [expected + 0.4, f64::INFINITY] {
                let mut opening = Opening::new(side, 20.0..30.0).with_reach(reach);
                opening.is_paved = true;
                let bounds = area.bounds(0.0..100.0, &[opening], &[]).unwrap();
                assert_eq!(out(&bounds, side, 25.0), expected, "{strips:?} {reach}");
            }
        }
    }
}

#[test]
fn a_closed_shoulder_is_paved_but_not_passable() {
    let mut shoulder = strip(2, [0.0, 100.0], [3.5, 2.0]);
    shoulder.kind = LaneletKind::Shoulder;
    shoulder.no_drivable_lane = true;
    let map = Map::new(vec![strip(1, [0.0, 100.0], [2.0, -2.0]), shoulder], vec![]).unwrap();
    let route = Route::between_lanelets(&map, 1, 1, &Default::default()).unwrap();
    let area =
        DrivableArea::checked(&map, &route, &Default::default(), &Default::default()).unwrap();
    let edges = [Edge::Paved, Edge::Passable].map(|edge| edge_at(&area, edge, Side::Left, 50.0));
    assert_eq!(edges, [3.5, 2.0]);
}

#[test]
fn an_opening_or_a_clip_at_an_end_of_the_bounds_does_not_step_back_there() {
    let area = wide();
    let corners = |openings: &[Opening], clips: &[Clip]| {
        let bounds = area.bounds(20.0..60.0, openings, clips).unwrap();
        let left = bounds.side(Side::Left);
        [left[0], left[left.len() - 1]].map(|end| [end.position.x, end.position.y].map(millimetres))
    };
    for (stations, [first, last]) in
        [(0.0..30.0, [true, false]), (50.0..90.0, [false, true]), (70.0..90.0, [false; 2])]
    {
        let expected =
            |y| [[20.0, if first { y } else { 2.0 }], [60.0, if last { y } else { 2.0 }]];
        assert_eq!(corners(&[Opening::new(Side::Left, stations.clone())], &[]), expected(5.0));
        assert_eq!(corners(&[], &[Clip::new(Side::Left, stations, 1.0)]), expected(1.0));
    }
}

#[test]
fn clips_that_overlap_are_one_and_those_that_face_each_other_leave_a_decimetre() {
    // Each clip is its start, its end and how far out it is. The bounds are taken at 15, 25 and 35 m.
    type Clips = &'static [[f64; 3]];
    let cases: [(Clips, Clips, [f64; 3], [f64; 3]); 9] = [
        (&[[20.0, 30.0, 0.5]], &[], [2.0, 0.5, 2.0], [2.0; 3]),
        (&[[20.0, 30.0, 2.5]], &[], [2.0; 3], [2.0; 3]),
        (&[[20.0, 30.0, -5.0]], &[], [2.0, -1.9, 2.0], [2.0; 3]),
        (&[[18.0, 30.0, 0.5], [10.0, 20.0, 1.5]], &[], [0.5, 0.5, 2.0], [2.0; 3]),
        (&[[30.0, 40.0, 0.5], [10.0, 20.0, 1.5]], &[], [1.5, 2.0, 0.5], [2.0; 3]),
        (&[[20.0, 30.0, -1.0]], &[[20.0, 30.0, 1.2]], [2.0, -1.0, 2.0], [2.0, 1.2, 2.0]),
        (&[[20.0, 30.0, -1.0]], &[[20.0, 30.0, -0.5]], [2.0, -0.2, 2.0], [2.0, 0.3, 2.0]),
        (&[[10.0, 26.0, -1.0]], &[[24.0, 40.0, -0.5]], [-0.2, -0.2, 2.0], [2.0, 0.3, 0.3]),
        (&[[10.0, 20.0, -1.0]], &[[30.0, 40.0, -0.5]], [-1.0, 2.0, 2.0], [2.0, 2.0, -0.5]),
    ];
    let area = wide();
    for (own, facing, near, far) in cases {
        for sides in [[Side::Left, Side::Right], [Side::Right, Side::Left]] {
            let clips = sides.into_iter().zip([own, facing]).flat_map(|(side, clips)| {
                clips
                    .iter()
                    .map(move |&[start, end, out]| Clip::new(side, start..end, side.sign() * out))
            });
            let bounds = area.bounds(0.0..100.0, &[], &Vec::from_iter(clips)).unwrap();
            let found = sides.map(|side| [15.0, 25.0, 35.0].map(|x| out(&bounds, side, x)));
            assert_eq!(found, [near, far], "{own:?} {facing:?}");
        }
    }
}

#[test]
fn a_clip_beyond_the_lane_counts_only_where_that_side_is_open() {
    let area = wide();
    for (side, stations, offset, expected) in [
        (Side::Left, 30.0..60.0, 3.0, 3.0),
        (Side::Left, 30.0..60.0, 5.5, 5.0),
        (Side::Right, 30.0..60.0, 3.0, 2.0),
        (Side::Left, 10.0..30.0, 3.0, 2.0),
        (Side::Left, 60.0..80.0, 3.0, 2.0),
    ] {
        let clip = Clip::new(Side::Left, 40.0..50.0, offset);
        let bounds = area.bounds(0.0..100.0, &[Opening::new(side, stations)], &[clip]).unwrap();
        assert_eq!(out(&bounds, Side::Left, 45.0), expected);
    }
}

#[test]
fn round_a_bend_an_opening_has_as_few_chords_as_keep_within_two_centimetres() {
    let road =
        Road::new(4.0).spacing(0.25).beside(Side::Right, &[Strip::Lane(6.0), Strip::Lane(6.0)]);
    let area = area(&road.bend(20.0, 3.0), |_, _| {});
    let opening = Opening::new(Side::Right, 10.0..50.0).with_reach(10.0);
    let bounds = area.bounds(10.0..50.0, &[opening], &[]).unwrap();
    // Over 2 rad at a radius of 30 m, 27 chords sag by 20.6 mm and 28 by 19.1 mm.
    let bound = bounds.side(Side::Right);
    assert_eq!(bound.len(), 29);
    for pair in bound.windows(2) {
        let middle = pair[0].position.lerp(&pair[1].position, 0.5);
        approx::assert_abs_diff_eq!(
            (middle - Point::new(0.0, 20.0)).norm(),
            29.981,
            epsilon = 0.002
        );
    }
}

#[test]
fn stations_and_offsets_may_be_negative_but_not_a_reach_or_a_length() {
    let area = wide();
    assert!(area.bounds(-9.0..-5.0, &[], &[Clip::new(Side::Left, -9.0..-5.0, -1.0)]).is_ok());
    assert!(area.bounds(9.0..5.0, &[], &[]).is_err());
    assert!(area.bounds(0.0..9.0, &[Opening::new(Side::Left, 9.0..5.0)], &[]).is_err());
    assert!(
        area.bounds(0.0..9.0, &[Opening::new(Side::Left, 5.0..9.0).with_reach(-1.0)], &[]).is_err()
    );
    assert!(area.bounds(0.0..9.0, &[], &[Clip::new(Side::Left, 5.0..9.0, f64::NAN)]).is_err());
}
