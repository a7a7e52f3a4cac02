//! Finding the vehicle on its route.

use std::f64::consts::PI;

use approx::assert_abs_diff_eq;
use drivable_area::lanelet_core::{Route, RouteParams};
use drivable_area::path_core::{Pose, Side};
use drivable_area::{DrivableArea, Error, Expansion, Params};
use laneplan_sim::{Road, Strip};

use crate::area;
use crate::straight::millimetres;

#[test]
fn it_is_off_the_route_ten_metres_beyond_the_paving_or_facing_the_wrong_way() {
    // It is paved to 5 m on the left, and to 2 m on the right.
    let area = area(
        &Road::new(4.0).beside(Side::Left, &[Strip::Shoulder(3.0)]).straight(100.0),
        |_, _| {},
    );
    for ([x, y, yaw], expected) in [
        ([40.0, 14.9, 0.0], Ok(40.0)),
        ([40.0, 15.1, 0.0], Err(15.1)),
        ([40.0, -11.9, 0.0], Ok(40.0)),
        ([40.0, -12.1, 0.0], Err(12.1)),
        ([40.0, 0.5, 1.5], Ok(40.0)),
        ([40.0, 0.5, 1.6], Err(0.5)),
        ([111.0, -1.0, 0.0], Ok(111.0)),
        ([112.0, -5.0, 0.0], Err(13.0)),
        ([-12.0, -5.0, 0.0], Err(13.0)),
    ] {
        for near in [None, Some(38.0)] {
            let found = area.locate(Pose::new(x, y, yaw), near).map(millimetres).map_err(|error| {
                let Error::OffRoute(distance) = error else { panic!("{error}") };
                millimetres(distance)
            });
            assert_eq!(found, expected, "{x} {y} {yaw}");
        }
    }
    assert!(matches!(area.locate(Pose::new(f64::NAN, 0.0, 0.0), None), Err(Error::Input(_))));
}

#[test]
fn another_pass_is_taken_only_off_the_road_or_with_no_last_station_well_past_the_start() {
    // A lap that starts at x = 3, comes back along y = 20, and goes on along y = 2. Its lane is 4 m wide.
    let road =
        Road::new(4.0).straight(50.0).bend(10.0, PI).straight(50.0).bend(9.0, PI).straight(45.0);
    let map = road.map().unwrap();
    let lap = 100.0 + 19.0 * PI;
    let [start, goal] = [3.0, lap + 44.0].map(|station| road.pose(station, 0.0));
    let route =
        Route::through(&map, &road.lanelets(), start, goal, &RouteParams::default()).unwrap();
    let area = DrivableArea::new(&map, &route, &Params::default(), &Expansion::default()).unwrap();
    for ([x, y, yaw], near, station) in [
        ([30.0, 2.9, 0.0], Some(29.0), 30.0),
        ([30.0, 3.1, 0.0], Some(29.0), lap + 30.0),
        ([30.0, 5.5, 0.0], Some(29.0), 30.0),
        ([30.0, -0.9, 0.0], Some(lap + 29.0), lap + 30.0),
        ([30.0, -1.1, 0.0], Some(lap + 29.0), 30.0),
        ([30.0, 20.0, PI], Some(29.0), 70.0 + 10.0 * PI),
        ([12.5, 2.0, 0.0], None, 12.5),
        ([13.5, 2.0, 0.0], None, lap + 13.5),
        ([13.5, 0.0, 0.0], None, 13.5),
        ([8.0, 3.1, 0.0], None, lap + 8.0),
    ] {
        assert_abs_diff_eq!(
            area.locate(Pose::new(x, y, yaw), near).unwrap(),
            station,
            epsilon = 0.2
        );
    }
}
