//! Calls whose parts do not belong together.

use avoidance::drivable_area::DrivableArea;
use avoidance::lanelet_core::{Map, Route};
use avoidance::path_core::{self, Misuse, Pose, Vehicle, VehicleState};
use avoidance::speed_profile::Pace;
use avoidance::tracking::Tracks;
use avoidance::{Avoidance, Error, Input, Params};
use laneplan_sim::Road;

use crate::{Rig, two_lanes};

fn at(x: f64, yaw: f64) -> VehicleState {
    VehicleState::new(Pose::new(x, 0.0, yaw), 8.0)
}

#[test]
fn a_route_with_a_lane_change_is_refused_or_reported() {
    let road = two_lanes().straight(400.0);
    let map = road.map().unwrap();
    let route =
        Route::shortest(&map, road.pose(5.0, 0.0), road.pose(390.0, 3.5), &Default::default())
            .unwrap();
    let checked = |route| Avoidance::checked(&map, route, Vehicle::default(), Params::default());
    assert_eq!(
        checked(&route).err(),
        Some(Error::Input(path_core::Error::Misuse(Misuse::RouteChangesLane)))
    );
    assert!(route.legs().iter().all(|leg| checked(leg).is_ok()));

    let mut stage = Avoidance::new(&map, &route, Vehicle::default(), Params::default()).unwrap();
    let output = stage.plan(&Input::new(0.0, at(10.0, 0.0), 10.0)).unwrap();
    assert_eq!(output.misuse, Some(Misuse::RouteChangesLane));
}

#[test]
fn an_input_that_contradicts_itself_is_reported() {
    let misuse = |input: Input<'_>| Rig::new().stage.plan(&input).unwrap().misuse;
    let sound = Input::new(0.0, at(10.0, 0.0), 10.0);
    assert_eq!(misuse(sound), None);
    assert!(matches!(
        misuse(Input::new(0.0, at(10.0, 0.0), 90.0)),
        Some(Misuse::WrongStation { distance, .. }) if (distance - 80.0).abs() < 1e-6
    ));
    assert_eq!(misuse(Input::new(0.0, at(10.0, 3.0), 10.0)), Some(Misuse::WrongWay));
    let car = [Rig::new().car(1, 100.0, -0.9)];
    let tracks = Tracks::default();
    assert_eq!(misuse(sound.with_tracks(&tracks)), None);
    assert_eq!(
        misuse(sound.with_tracks(&tracks).with_objects(&car)),
        Some(Misuse::ObjectsAndTracks)
    );
}

#[test]
fn an_area_that_takes_in_lanes_which_the_parameters_forbid_is_reported() {
    let map = two_lanes().straight(400.0).map().unwrap();
    let route = Route::between_lanelets(&map, 1, 1, &Default::default()).unwrap();
    let area =
        DrivableArea::checked(&map, &route, &Default::default(), &Default::default()).unwrap();
    let mut params = Params::default();
    params.use_adjacent_lane = false;
    let pace = Pace::new(&Vehicle::default(), &Default::default()).unwrap();
    let mut stage = Avoidance::on(&map, &area, &pace, params).unwrap();
    let output = stage.plan(&Input::new(0.0, at(10.0, 0.0), 10.0)).unwrap();
    assert_eq!(output.misuse, Some(Misuse::OtherExpansion));
}

/// A road that starts at `y`, and its area.
fn surveyed(y: f64) -> (Map, DrivableArea) {
    let map = Road::starting_at(Pose::new(0.0, y, 0.0), 3.5).straight(400.0).map().unwrap();
    let route = Route::between_lanelets(&map, 1, 1, &Default::default()).unwrap();
    let expansion = Params::default().expansion();
    let area = DrivableArea::checked(&map, &route, &Default::default(), &expansion).unwrap();
    (map, area)
}

#[test]
fn a_map_that_is_not_the_areas_is_reported() {
    let (_, area) = surveyed(0.0);
    let pace = Pace::new(&Vehicle::default(), &Default::default()).unwrap();
    for (y, expected) in [(0.0, None), (50.0, Some(Misuse::OtherMap))] {
        let mut stage = Avoidance::on(&surveyed(y).0, &area, &pace, Params::default()).unwrap();
        assert_eq!(stage.plan(&Input::new(0.0, at(10.0, 0.0), 10.0)).unwrap().misuse, expected);
    }
}

#[test]
fn new_parameters_with_the_area_of_another_route_are_refused() {
    let (map, area) = surveyed(0.0);
    let pace = Pace::new(&Vehicle::default(), &Default::default()).unwrap();
    let mut stage = Avoidance::on(&map, &area, &pace, Params::default()).unwrap();
    let refusal = Error::Input(Misuse::OtherRoute.into());
    for (y, expected) in [(0.0, Ok(())), (50.0, Err(refusal))] {
        assert_eq!(stage.set_params(&surveyed(y).1, &pace, Params::default()), expected);
        assert_eq!(stage.plan(&Input::new(0.0, at(10.0, 0.0), 10.0)).unwrap().misuse, None);
    }
}
