//! Direction, joins, neighbours, and spatial queries.

use std::f64::consts::PI;

use lanelet_core::path_core::{Point, Pose, Side};
use lanelet_core::{Error, Lane, LaneletKind, LineString, Map, Waypoint};

use crate::{map, straight, with};

#[test]
fn roles_give_the_direction_however_the_ways_are_stored() {
    let forwards = straight(1, [0.0, 0.0], [50.0, 0.0]);
    for (left, right) in [(true, false), (false, true), (true, true)] {
        let stored = with(forwards.clone(), |lanelet| {
            lanelet.left.points.rotate_left(left.into());
            lanelet.right.points.rotate_left(right.into());
        });
        assert_eq!(map(vec![stored]).lanelets()[0], forwards);
    }
}

#[test]
fn lanelets_join_within_a_centimetre_height_included() {
    let successors = |gap: f64, height: f64| {
        let next = with(straight(2, [50.0 + gap, 0.0], [90.0, 0.0]), |lanelet| {
            lanelet.right.points[0].z = height
        });
        let map = map(vec![straight(1, [0.0, 0.0], [50.0, 0.0]), next]);
        assert_eq!(
            map.successors(Lane::forward(1)).len(),
            map.predecessors(Lane::forward(2)).len()
        );
        map.successors(Lane::forward(1)).len()
    };
    assert_eq!(
        [
            successors(0.0, 0.0),
            successors(0.009, 0.0),
            successors(0.011, 0.0),
            successors(0.0, 0.02)
        ],
        [1, 1, 0, 0]
    );
}

#[test]
fn what_lies_beside_a_lane() {
    let resampled = |lanelet: &mut lanelet_core::Lanelet| {
        lanelet.right = LineString::from_xy(&[[0.0, 1.51], [20.0, 1.52], [50.0, 1.5]])
    };
    let map = map(vec![
        straight(1, [0.0, 0.0], [50.0, 0.0]),
        with(straight(2, [0.0, 3.0], [50.0, 3.0]), resampled),
        straight(3, [50.0, 6.0], [0.0, 6.0]),
        with(straight(4, [0.0, -3.0], [50.0, -3.0]), |lanelet| {
            lanelet.kind = LaneletKind::Shoulder
        }),
        with(straight(5, [0.0, 3.0], [50.0, 3.0]), |lanelet| {
            lanelet.right = LineString::from_xy(&[[0.0, 1.5], [20.0, 2.0], [50.0, 1.5]])
        }),
    ]);
    let one = Lane::forward(1);
    let two = Lane::forward(2);
    assert_eq!(
        (map.neighbours(one, Side::Left), map.neighbours(two, Side::Right)),
        (&[two][..], &[one][..])
    );
    assert_eq!(
        (map.oncoming(two, Side::Left), map.neighbours(two, Side::Left)),
        (&[Lane::forward(3)][..], &[][..])
    );
    assert_eq!(
        (map.shoulders(one, Side::Right), map.neighbours(one, Side::Right)),
        (&[Lane::forward(4)][..], &[][..])
    );
    assert!(map.successors(Lane::forward(99)).is_empty());
}

#[test]
fn a_pose_is_matched_by_place_heading_and_height() {
    let bridge = with(straight(3, [0.0, 0.0], [50.0, 0.0]), |l| {
        l.left.points.iter_mut().chain(&mut l.right.points).for_each(|p| p.z = 6.0)
    });
    let map = map(vec![
        straight(1, [0.0, 0.0], [50.0, 0.0]),
        with(straight(2, [0.0, 3.0], [50.0, 3.0]), |l| l.two_way = true),
        bridge,
    ]);
    assert_eq!(map.lanes_at(Pose::new(20.0, 1.3, 0.2)), [Lane::forward(1), Lane::forward(3)]);
    assert_eq!(
        map.lanes_at(Waypoint::at_height(Pose::new(20.0, 0.0, 0.0), 5.7)),
        [Lane::forward(3)]
    );
    assert_eq!(map.lanes_at(Pose::new(20.0, 3.0, PI)), [Lane::forward(2).opposite()]);
    for nowhere in [
        Pose::new(20.0, -0.5, PI),
        Pose::new(20.0, -2.1, 0.0),
        Pose::new(f64::NAN, 0.0, 0.0),
        Pose::new(20.0, 3.0, f64::NAN),
    ] {
        assert_eq!(map.lanes_at(nowhere), []);
    }
    let near = |radius: f64| {
        map.lanelets_near(Point::new(20.0, 8.0), radius)
            .iter()
            .map(|lanelet| lanelet.id)
            .collect::<Vec<_>>()
    };
    assert_eq!((near(3.0), near(4.0), near(f64::INFINITY)), (vec![], vec![2], vec![1, 2, 3]));
}

#[test]
fn a_malformed_map_is_a_typed_error_and_a_map_can_be_shared() {
    let sound = straight(1, [0.0, 0.0], [50.0, 0.0]);
    assert_eq!(
        Map::new(vec![sound.clone(), sound.clone()], vec![]).unwrap_err(),
        Error::DuplicateLanelet(1)
    );
    for broken in [
        with(sound.clone(), |l| l.left.points.clear()),
        with(sound.clone(), |l| l.right.points[1].x = f64::NAN),
        with(sound, |l| l.speed_limit = Some(-1.0)),
    ] {
        assert!(matches!(Map::new(vec![broken], vec![]), Err(Error::BadElement { id: 1, .. })));
    }
    let shared = map(vec![straight(1, [0.0, 0.0], [50.0, 0.0])]);
    assert_eq!(
        std::thread::scope(|scope| scope.spawn(|| shared.lanelets().len()).join().unwrap()),
        1
    );
}
