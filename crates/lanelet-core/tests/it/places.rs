//! What lies at a place, and which way a lanelet's lines run.

use lanelet_core::path_core::{Point, Pose};
use lanelet_core::{Lane, Lanelet, LaneletKind, LineString, Point3, Waypoint};

use crate::{map, straight, with};

#[test]
fn a_point_is_in_the_lanelets_that_hold_it_and_not_in_those_whose_box_does() {
    let map = map(vec![
        straight(1, [0.0, 0.0], [40.0, 40.0]),
        with(straight(2, [0.0, 20.0], [40.0, 20.0]), |it| it.kind = LaneletKind::Crosswalk),
    ]);
    let cases = [
        ([10.0, 11.4], &[1][..]),
        ([10.0, 11.6], &[]),
        ([10.0, 8.6], &[1]),
        ([10.0, 8.4], &[]),
        ([20.1, 20.0], &[1, 2]),
        ([5.1, 21.5], &[2]),
    ];
    for (point, expected) in cases {
        let ids: Vec<_> = map.lanelets_at(point.into()).iter().map(|it| it.id).collect();
        assert_eq!(ids, expected, "{point:?}");
    }
}

#[test]
fn a_pose_matches_within_half_a_metre_and_a_right_angle() {
    let map = map(vec![straight(1, [0.0, 0.0], [50.0, 0.0])]);
    let cases = [
        (Pose::new(20.0, 1.99, 0.0), true),
        (Pose::new(20.0, 2.01, 0.0), false),
        (Pose::new(50.49, 0.0, 0.0), true),
        (Pose::new(50.51, 0.0, 0.0), false),
        (Pose::new(20.0, 0.0, -1.56), true),
        (Pose::new(20.0, 0.0, -1.58), false),
    ];
    for (pose, matches) in cases {
        assert_eq!(map.lanes_at(pose) == [Lane::forward(1)], matches, "{pose:?}");
    }
}

#[test]
fn the_height_of_a_ramp_is_that_of_its_longer_bound() {
    let climbing = |y: f64| {
        let profile = [(0.0, 10.0), (40.0, 14.0), (100.0, 26.0)];
        LineString::new(profile.map(|(x, z)| Point3::new(x, y, z)).into())
    };
    let flat = |y: f64| LineString::from_xy(&[[0.1, y], [99.9, y]]);
    for (left, right) in [(climbing(1.5), flat(-1.5)), (flat(1.5), climbing(-1.5))] {
        let map = map(vec![Lanelet::new(1, left, right)]);
        for (x, height) in [(10.0, 11.0), (30.0, 13.0), (55.0, 17.0), (90.0, 24.0)] {
            let matches = [-1.35, -1.15, 1.15, 1.35].map(|above| {
                map.lanes_at(Waypoint::at_height(Pose::new(x, 0.0, 0.0), height + above)).len()
            });
            assert_eq!(matches, [0, 1, 1, 0], "at {x}");
        }
    }
}

#[test]
fn a_centreline_is_turned_to_run_forwards_whatever_part_of_its_lanelet_it_covers() {
    for (from, to) in [(100.0, 150.0), (102.0, 110.0), (120.0, 130.0), (140.0, 149.0)] {
        let forwards = [Point::new(from, 0.3), Point::new(to, 0.3)];
        for stored in [forwards, [forwards[1], forwards[0]]] {
            let mut lanelet = straight(1, [100.0, 0.0], [150.0, 0.0]);
            lanelet.centreline = stored.into();
            assert_eq!(map(vec![lanelet]).lanelets()[0].centreline, forwards);
        }
    }
}
