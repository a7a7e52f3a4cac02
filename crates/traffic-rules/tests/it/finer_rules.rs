//! The rules that depend on a lanelet's direction, on another rule, or on a tag.

use traffic_rules::lanelet_core::{
    Lanelet, LaneletKind, LineString, Map, RegulatoryElement, Route, Rule, SlowDown, Turn,
};
use traffic_rules::path_core::{Object, ObjectClass, Point, Pose, StopReason, VehicleState};
use traffic_rules::speed_profile::Pace;
use traffic_rules::{Colour, Input, Light, Output, Params, TrafficRules};

/// Lanelets 1 to 3, each 100 m along the x axis.
fn street() -> Vec<Lanelet> {
    let lanelet = |id: i64| {
        let ends = [id - 1, id].map(|end| 100.0 * end as f64);
        let [left, right] = [1.75, -1.75].map(|y| LineString::from_xy(&ends.map(|x| [x, y])));
        Lanelet::new(id, left, right)
    };
    (1..=3).map(lanelet).collect()
}

fn at_line(id: i64, rule: Rule, x: f64) -> RegulatoryElement {
    RegulatoryElement::new(id, rule, vec![vec![Point::new(x, -1.75), Point::new(x, 1.75)]])
}

/// Each element is on lanelet 2.
fn map(lanelets: Vec<Lanelet>, elements: Vec<RegulatoryElement>) -> Map {
    let listings: Vec<_> = elements.iter().map(|element| (2, element.id)).collect();
    Map::new(lanelets, vec![])
        .unwrap()
        .with_regulatory_elements(elements)
        .unwrap()
        .with_listings(&listings)
        .unwrap()
}

/// The first cycle of a drive from `from` to `to`.
fn plan(map: &Map, [from, to]: [f64; 2], lights: &[Light], objects: &[Object]) -> Output {
    let pose = |x: f64| Pose::new(x, 0.0, if from < to { 0.0 } else { std::f64::consts::PI });
    let route = Route::shortest(map, pose(from), pose(to), &Default::default()).unwrap();
    let pace = Pace::new(&Default::default(), &Default::default()).unwrap();
    let input = Input::new(0.0, VehicleState::new(pose(from), 5.0), route.start());
    let mut stage = TrafficRules::new(map, &route, &pace, Params::default()).unwrap();
    stage.plan(&input.with_lights(lights).with_objects(objects)).unwrap()
}

fn reason(output: &Output) -> Option<StopReason> {
    output.constraints.stops().first().map(|stop| stop.reason)
}

#[test]
fn on_a_two_way_lanelet_a_light_is_for_those_who_leave_by_its_end() {
    let mut lanelets = street();
    for lanelet in lanelets.iter_mut() {
        lanelet.two_way = true;
    }
    let map = map(
        lanelets,
        vec![at_line(10, Rule::TrafficLight, 198.0), at_line(11, Rule::TrafficLight, 102.0)],
    );
    for (red, stops) in [(10, [true, false]), (11, [false, true])] {
        let lights =
            [10, 11].map(|id| Light::new(id, if id == red { Colour::Red } else { Colour::Green }));
        let has_stop = |way| reason(&plan(&map, way, &lights, &[])).is_some();
        assert_eq!([[90.0, 290.0], [210.0, 10.0]].map(has_stop), stops);
    }
}

#[test]
fn a_lone_light_on_a_two_way_lanelet_always_holds_in_the_direction_that_it_is_drawn_in() {
    for (x, turn) in [(102.0, None), (198.0, Some(Turn::Straight))] {
        let mut lanelets = street();
        lanelets[1].two_way = true;
        lanelets[1].turn_direction = turn;
        let map = map(lanelets, vec![at_line(10, Rule::TrafficLight, x)]);
        let output = plan(&map, [90.0, 290.0], &[Light::new(10, Colour::Red)], &[]);
        assert_eq!(reason(&output), Some(StopReason::TrafficLight));
    }
}

#[test]
fn a_fallback_sign_holds_only_while_its_light_is_not_reported() {
    let mut sign = at_line(11, Rule::StopSign, 198.0);
    let green = [Light::new(10, Colour::Green)];
    for (is_fallback, at_green) in [(true, None), (false, Some(StopReason::StopSign))] {
        sign.is_fallback = is_fallback;
        let map = map(street(), vec![at_line(10, Rule::TrafficLight, 198.0), sign.clone()]);
        assert_eq!(reason(&plan(&map, [150.0, 290.0], &green, &[])), at_green);
        assert_eq!(reason(&plan(&map, [150.0, 290.0], &[], &[])), Some(StopReason::StopSign));
    }
}

#[test]
fn a_turn_is_signalled_from_the_distance_that_the_map_gives() {
    for (distance, signals) in [(None, false), (Some(60.0), true)] {
        let mut lanelets = street();
        lanelets[1].turn_direction = Some(Turn::Left);
        lanelets[1].turn_signal_distance = distance;
        assert_eq!(plan(&map(lanelets, vec![]), [45.0, 290.0], &[], &[]).signal.is_some(), signals);
    }
}

#[test]
fn a_crosswalk_has_its_slow_down_and_its_own_polygon() {
    let [left, right] = [150.0, 154.0].map(|x| LineString::from_xy(&[[x, -4.0], [x, 4.0]]));
    let mut crosswalk = Lanelet::new(9, left, right);
    crosswalk.kind = LaneletKind::Crosswalk;
    let person = [Object::new(1, ObjectClass::Pedestrian, Pose::new(160.0, 0.0, 0.0), 0.5, 0.5)];
    let planned = |crosswalk: &Lanelet| {
        let lanelets = street().into_iter().chain([crosswalk.clone()]).collect();
        plan(&map(lanelets, vec![]), [120.0, 290.0], &[], &person)
    };
    assert_eq!(reason(&planned(&crosswalk)), None);

    crosswalk.crosswalk_polygon =
        [[150.0, -4.0], [162.0, -4.0], [162.0, 4.0], [150.0, 4.0]].map(Point::from).into();
    crosswalk.slow_down = Some(SlowDown::new(3.0, 2.0));
    let output = planned(&crosswalk);
    assert_eq!(reason(&output), Some(StopReason::Crosswalk));
    let limit = output.constraints.limits().iter().find(|limit| limit.speed == 3.0).unwrap();
    // The route begins with lanelet 2, and the bumper is 3.79 m ahead of the rear axle.
    assert!((limit.stations.start - (50.0 - 2.0 - 3.79)).abs() < 0.6, "{limit:?}");
}
