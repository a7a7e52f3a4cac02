//! Where the body enters and leaves a closed lanelet.

use approx::assert_abs_diff_eq;
use no_drivable_lane::lanelet_core::{Lanelet, LaneletKind, LineString, Map, Route, RouteParams};
use no_drivable_lane::path_core::{Point, Pose, Vehicle, VehicleState};
use no_drivable_lane::{Error, NoDrivableLane, Output, Params};

/// From its axle it reaches 4 m ahead, 1.5 m back, 1.25 m left and 1 m right.
pub(crate) fn vehicle() -> Vehicle {
    let mut vehicle = Vehicle::default();
    vehicle.wheel_base = 2.5;
    vehicle.front_overhang = 1.5;
    vehicle.rear_overhang = 1.5;
    vehicle.wheel_tread = 2.0;
    vehicle.left_overhang = 0.25;
    vehicle.right_overhang = 0.0;
    vehicle
}

/// Three lanelets along the x axis, of which the second is closed from 50 m to 70 m. Its left
/// corners lie `skew` further on than that, and its right ones as much less.
pub(crate) fn map(half_width: f64, skew: f64) -> Map {
    let joints = [(0.0, 0.0), (50.0, skew), (70.0, skew), (120.0, 0.0)];
    let lanelets = (1..).zip(joints.windows(2)).map(|(id, ends)| {
        let line = |sign: f64| {
            LineString::from_xy(
                &[ends[0], ends[1]].map(|(x, skew)| [x + sign * skew, sign * half_width]),
            )
        };
        let mut lanelet = Lanelet::new(id, line(1.0), line(-1.0));
        lanelet.centreline = ends.iter().map(|&(x, _)| Point::new(x, 0.0)).collect();
        lanelet.no_drivable_lane = id == 2;
        lanelet
    });
    Map::new(lanelets.collect(), vec![]).unwrap()
}

pub(crate) fn stage(map: &Map, first: i64, last: i64) -> NoDrivableLane {
    let route = Route::between_lanelets(map, first, last, &RouteParams::default()).unwrap();
    NoDrivableLane::new(map, &route, vehicle(), Params::default()).unwrap()
}

fn first_cycle(map: &Map, last: i64, x: f64, y: f64) -> Output {
    stage(map, 1, last).plan(&VehicleState::new(Pose::new(x, y, 0.0), 3.0), x).unwrap()
}

#[test]
fn a_skewed_edge_is_met_by_the_flank_that_gets_there_first_and_left_by_the_other() {
    for (half_width, skew, entry, exit) in [
        (2.0, 0.0, 50.0, 70.0),
        (2.0, 3.0, 48.5, 71.875),
        (2.0, -3.0, 48.125, 71.5),
        // A body that is wider than the lanelet meets its corners.
        (0.8, 3.0, 47.0, 73.0),
        (0.8, -3.0, 47.0, 73.0),
    ] {
        let map = map(half_width, skew);
        let stop = first_cycle(&map, 3, 10.0, 0.0).stop.unwrap();
        assert_abs_diff_eq!(stop.station + 4.0 + 1.5, entry, epsilon = 1e-6);
        for (tail, lanelet) in [(exit - 0.01, Some(2)), (exit + 0.01, None)] {
            assert_eq!(first_cycle(&map, 3, tail + 1.5, 0.0).lanelet, lanelet, "{skew} {tail}");
        }
    }
}

#[test]
fn the_lanelet_after_the_route_counts_if_the_nose_reaches_it_at_the_goal() {
    let map = map(2.0, 0.0);
    for (goal, line) in [(45.9, None), (46.1, Some(44.5))] {
        let [start, goal] = [5.0, goal].map(|x| Pose::new(x, 0.0, 0.0));
        let route = Route::shortest(&map, start, goal, &RouteParams::default()).unwrap();
        let mut stage = NoDrivableLane::new(&map, &route, vehicle(), Params::default()).unwrap();
        let stop = stage.plan(&VehicleState::new(start, 3.0), 5.0).unwrap().stop;
        assert_eq!(stop.map(|stop| (stop.station * 1e6).round() / 1e6), line);
    }
}

#[test]
fn a_closed_lanelet_off_the_route_counts_once_the_body_is_a_quarter_metre_in() {
    let lanelet = |id, [from, to]: [f64; 2], [left, right]: [f64; 2]| {
        let [left, right] = [left, right].map(|y| LineString::from_xy(&[[from, y], [to, y]]));
        let mut lanelet = Lanelet::new(id, left, right);
        lanelet.no_drivable_lane = id > 1;
        lanelet
    };
    let lanelets = vec![
        lanelet(1, [0.0, 200.0], [2.0, -2.0]),
        lanelet(2, [80.0, 120.0], [6.0, 2.0]),
        lanelet(3, [80.0, 120.0], [-2.0, -6.0]),
        lanelet(4, [150.0, 190.0], [4.5, 3.5]),
    ];
    let map = Map::new(lanelets, vec![]).unwrap();
    for (part, x, y, expected) in [
        ("left flank", 100.0, 0.99, None),
        ("left flank", 100.0, 1.01, Some(2)),
        ("right flank", 100.0, -1.24, None),
        ("right flank", 100.0, -1.26, Some(3)),
        ("nose", 76.24, 4.0, None),
        ("nose", 76.26, 4.0, Some(2)),
        ("tail", 121.24, 4.0, Some(2)),
        ("tail", 121.26, 4.0, None),
        ("astride", 170.0, 3.9, Some(4)),
    ] {
        assert_eq!(first_cycle(&map, 1, x, y).lanelet, expected, "{part}");
    }
}

#[test]
fn a_route_whose_lanelet_the_map_lacks_is_refused() {
    let whole = map(2.0, 0.0);
    let route = Route::between_lanelets(&whole, 1, 3, &RouteParams::default()).unwrap();
    let part = Map::new(whole.lanelets()[..2].to_vec(), vec![]).unwrap();
    let refusal = NoDrivableLane::new(&part, &route, vehicle(), Params::default()).err();
    assert_eq!(refusal, Some(Error::ForeignRoute(3)));
}

#[test]
fn the_body_is_not_held_by_a_walkway_nor_by_a_closed_lanelet_of_the_route_that_it_has_passed() {
    let [left, right] = [6.0, 2.0].map(|y| LineString::from_xy(&[[0.0, y], [40.0, y]]));
    let mut walkway = Lanelet::new(4, left, right);
    walkway.kind = LaneletKind::Other;
    let map = Map::new([map(2.0, 0.0).lanelets(), &[walkway]].concat(), vec![]).unwrap();
    assert_eq!(first_cycle(&map, 3, 20.0, 4.0).lanelet, Some(2));
    // On the route the station decides, as where a ramp lies above itself.
    let above = VehicleState::new(Pose::new(60.0, 0.0, 0.0), 3.0);
    assert_eq!(stage(&map, 1, 3).plan(&above, 100.0).unwrap().lanelet, None);
}
