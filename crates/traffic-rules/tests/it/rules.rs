//! The stage alone, one cycle at a time. Each table runs with traffic on both sides.

use laneplan_sim::{Road, Strip};
use proptest::prelude::*;
use traffic_rules::lanelet_core::{Lanelet, LineString, Map, RegulatoryElement, Route, Rule};
use traffic_rules::path_core::{
    Object, ObjectClass, Pose, Prediction, Side, StopReason, Vector, VehicleState,
};
use traffic_rules::speed_profile::Pace;
use traffic_rules::{Colour, Input, Light, Output, Params, TrafficRules};

/// The rear axle's station with the bumper at the line, which is 100 m along the road.
const AT_LINE: f64 = 100.0 - 3.79;

struct Rig {
    sign: f64,
    map: Map,
    stage: TrafficRules,
}

impl Rig {
    fn both(build: fn(Road) -> Road) -> [Self; 2] {
        Side::BOTH.map(|side| {
            let road = build(Road::new(3.5).beside(side, &[Strip::Oncoming(3.5)])).straight(100.0);
            let map = road.map().unwrap();
            let route = Route::through(
                &map,
                &road.lanelets(),
                road.pose(5.0, 0.0),
                road.pose(190.0, 0.0),
                &Default::default(),
            )
            .unwrap();
            let pace = Pace::new(&Default::default(), &Default::default()).unwrap();
            Self {
                sign: side.sign(),
                stage: TrafficRules::new(&map, &route, &pace, Params::default()).unwrap(),
                map,
            }
        })
    }

    fn at_light() -> [Self; 2] {
        Self::both(|road| road.traffic_light().straight(100.0))
    }

    /// One cycle with the bumper `before` metres before the line.
    fn plan(
        &mut self,
        time: f64,
        before: f64,
        speed: f64,
        colour: Option<Colour>,
        objects: &[Object],
    ) -> Output {
        let lights: Vec<Light> = colour
            .map(|colour| Light::new(self.map.regulatory_elements()[0].id, colour))
            .into_iter()
            .collect();
        let station = AT_LINE - before;
        let input =
            Input::new(time, VehicleState::new(Pose::new(station, 0.0, 0.0), speed), station);
        self.stage.plan(&input.with_lights(&lights).with_objects(objects)).unwrap()
    }
}

fn reason(output: &Output) -> Option<StopReason> {
    output.constraints.stops().first().map(|stop| stop.reason)
}

#[test]
fn a_light_stops_the_vehicle_by_its_colour_and_the_room_to_stop() {
    use Colour::{Amber, Green, Red, Unknown};
    let cases = [
        (Some(Red), 50.0, true),
        (Some(Unknown), 50.0, true),
        (Some(Green), 50.0, false),
        (None, 50.0, false),
        (Some(Amber), 50.0, true),
        (Some(Amber), 15.0, false),
        (Some(Red), -1.0, false),
    ];
    for (colour, before, stops) in cases {
        for mut rig in Rig::at_light() {
            let output = rig.plan(0.0, before, 8.0, colour, &[]);
            assert_eq!(
                reason(&output),
                stops.then_some(StopReason::TrafficLight),
                "{colour:?} at {before}"
            );
            assert_eq!(output.unreported_lights.len(), usize::from(colour.is_none()));
        }
    }
}

#[test]
fn a_decision_at_amber_is_kept_either_way() {
    for mut rig in Rig::at_light() {
        assert!(reason(&rig.plan(0.0, 25.0, 8.0, Some(Colour::Amber), &[])).is_some());
        assert!(reason(&rig.plan(1.0, 15.0, 8.0, Some(Colour::Amber), &[])).is_some());
    }
    for mut rig in Rig::at_light() {
        assert!(reason(&rig.plan(0.0, 15.0, 8.0, Some(Colour::Amber), &[])).is_none());
        assert!(reason(&rig.plan(1.5, 3.0, 8.0, Some(Colour::Red), &[])).is_none());
    }
}

#[test]
fn green_is_held_through_a_second_of_silence() {
    for mut rig in Rig::at_light() {
        rig.plan(0.0, 80.0, 8.0, Some(Colour::Green), &[]);
        let stops = [1.0, 1.1].map(|time| reason(&rig.plan(time, 70.0, 8.0, None, &[])).is_some());
        assert_eq!(stops, [false, true]);
    }
}

#[test]
fn one_odd_frame_changes_nothing() {
    use Colour::{Green, Red};
    for (usual, odd) in [(Green, Red), (Red, Green)] {
        for mut rig in Rig::at_light() {
            for (cycle, colour) in (0..).zip([usual, usual, odd, usual, usual]) {
                let output = rig.plan(0.1 * f64::from(cycle), 50.0, 8.0, Some(colour), &[]);
                assert_eq!(reason(&output).is_some(), usual == Red);
            }
        }
    }
}

#[test]
fn a_green_that_has_gone_out_of_sight_has_to_be_read_twice_again() {
    let green = Some(Colour::Green);
    for mut rig in Rig::at_light() {
        let readings = [(0.0, green), (5.0, None), (5.1, green), (5.2, green)];
        let stops =
            readings.map(|(time, colour)| reason(&rig.plan(time, 1.0, 0.0, colour, &[])).is_some());
        assert_eq!(stops, [false, true, true, false]);
    }
}

#[test]
fn silence_does_not_confirm_one_green_frame() {
    use Colour::{Green, Red, Unknown};
    for later in [None, Some(Unknown)] {
        for mut rig in Rig::at_light() {
            for (cycle, colour) in (0..).zip([Some(Red), Some(Green), later, later, later]) {
                let output = rig.plan(0.1 * f64::from(cycle), 1.0, 0.0, colour, &[]);
                assert!(reason(&output).is_some(), "{later:?} in cycle {cycle}");
            }
        }
    }
}

#[test]
fn a_green_that_goes_out_of_sight_or_turns_red_counts_as_amber() {
    for later in [None, Some(Colour::Unknown), Some(Colour::Red)] {
        for (before, stops) in [(50.0, true), (10.0, false)] {
            for mut rig in Rig::at_light() {
                rig.plan(0.0, before + 10.0, 8.0, Some(Colour::Green), &[]);
                rig.plan(1.1, before + 1.0, 8.0, later, &[]);
                let output = rig.plan(1.2, before, 8.0, later, &[]);
                assert_eq!(reason(&output).is_some(), stops, "{later:?} at {before}");
            }
        }
    }
}

#[test]
fn one_that_starts_just_over_the_line_waits_at_red() {
    for mut rig in Rig::at_light() {
        assert!(reason(&rig.plan(0.0, -0.5, 0.0, Some(Colour::Red), &[])).is_some());
    }
}

#[test]
fn someone_at_the_kerb_caps_the_speed_by_the_gap_and_causes_no_stop() {
    // The gap is the offset less 0.25 m of the person and 0.948 m of the vehicle.
    for (offset, cap) in [(2.0, 8.3), (2.998, 12.0), (3.598, 17.0)] {
        for mut rig in Rig::both(|road| road.straight(100.0)) {
            let pose = Pose::new(100.0, -rig.sign * offset, 0.0);
            let person = Object::new(1, ObjectClass::Pedestrian, pose, 0.5, 0.5);
            let output = rig.plan(0.0, 60.0, 14.0, None, &[person]);
            assert_eq!(reason(&output), None);
            assert!((output.constraints.limits()[0].speed - cap).abs() < 0.01, "{offset}");
        }
    }
}

#[test]
fn a_stop_sign_holds_until_the_vehicle_has_stood_at_it_for_a_second() {
    for mut rig in Rig::both(|road| road.stop_sign().straight(100.0)) {
        let cycles = [
            (0.0, 30.0, 0.0),
            (5.0, 1.0, 0.5),
            (6.0, 1.0, 0.0),
            (6.9, 1.0, 0.0),
            (7.0, 1.0, 0.0),
            (8.0, 0.5, 1.0),
        ];
        let stops = cycles.map(|(time, before, speed)| {
            reason(&rig.plan(time, before, speed, None, &[])).is_some()
        });
        assert_eq!(stops, [true, true, true, true, false, false]);
    }
}

#[test]
fn a_crosswalk_stops_the_vehicle_only_for_one_who_will_be_in_its_way() {
    let cases = [
        ("on it", 0.0, [0.0, 0.0], false, true),
        ("walking on to it", -4.0, [0.0, 1.2], false, true),
        ("walking off it", 2.6, [0.0, 1.2], false, false),
        ("standing beside it", -2.6, [0.0, 0.0], false, false),
        ("walking along the road", -1.5, [1.2, 0.0], false, false),
        ("predicted to set off", -4.0, [0.0, 0.0], true, true),
    ];
    for (name, offset, [along, across], sets_off, waits) in cases {
        for mut rig in Rig::both(|road| road.straight(100.0).crosswalk()) {
            let at = |y: f64| Pose::new(101.5, rig.sign * y, 0.0);
            let mut person = Object::new(1, ObjectClass::Pedestrian, at(offset), 0.5, 0.5)
                .with_velocity(Vector::new(along, rig.sign * across));
            if sets_off {
                person = person.with_prediction(Prediction::new(
                    1.0,
                    2.0,
                    vec![at(offset), at(offset + 2.4)],
                ));
            }
            let output = rig.plan(0.0, 35.0, 8.0, None, &[person]);
            assert_eq!(reason(&output), waits.then_some(StopReason::Crosswalk), "{name}");
        }
    }
}

#[test]
fn a_junction_is_kept_clear() {
    for mut rig in Rig::both(|road| road.straight(100.0).junction()) {
        let output = rig.plan(0.0, 50.0, 8.0, None, &[]);
        assert!(
            output
                .constraints
                .keep_clear()
                .iter()
                .any(|span| span.contains(&150.0) && span.start > 90.0)
        );
    }
}

/// The stage on a road that gives way at 95 m, to one whose own line lies 20 m before the crossing.
fn on_minor_road() -> TrafficRules {
    let across = |id, from: f64, to: f64| {
        let [left, right] = [98.25, 101.75].map(|x| LineString::from_xy(&[[x, from], [x, to]]));
        Lanelet::new(id, left, right)
    };
    let along = |id, from: f64, to: f64| {
        let [left, right] = [1.75, -1.75].map(|y| LineString::from_xy(&[[from, y], [to, y]]));
        Lanelet::new(id, left, right)
    };
    let mut lanelets = vec![along(1, 0.0, 95.0), along(2, 95.0, 105.0), along(3, 105.0, 200.0)];
    lanelets.extend([across(4, -80.0, -20.0), across(5, -20.0, -5.0), across(6, -5.0, 5.0)]);
    lanelets[1].regulatory_elements.push(10);
    lanelets[3].regulatory_elements.push(11);
    lanelets[5].regulatory_elements.push(10);
    let priority = Rule::RightOfWay { priority: vec![6], yielding: vec![2] };
    let elements = [(10, priority), (11, Rule::GiveWaySign)];
    let elements = elements.map(|(id, rule)| RegulatoryElement::new(id, rule, vec![]));
    let map =
        Map::new(lanelets, vec![]).unwrap().with_regulatory_elements(elements.into()).unwrap();
    let route = Route::between_lanelets(&map, 1, 3, &Default::default()).unwrap();
    let pace = Pace::new(&Default::default(), &Default::default()).unwrap();
    TrafficRules::new(&map, &route, &pace, Params::default()).unwrap()
}

#[test]
fn one_who_has_a_line_of_its_own_first_counts_only_while_it_rolls() {
    let waits = |station: f64, speed: f64| {
        // It is expected to stop at its own line.
        let pose = Pose::new(100.0, -26.0, std::f64::consts::FRAC_PI_2);
        let other = Object::new(1, ObjectClass::Car, pose, 4.5, 1.8)
            .with_velocity(Vector::new(0.0, speed))
            .with_prediction(Prediction::new(1.0, 6.0, vec![pose; 3]));
        let state = VehicleState::new(Pose::new(station, 0.0, 0.0), 0.0);
        reason(
            &on_minor_road().plan(&Input::new(0.0, state, station).with_objects(&[other])).unwrap(),
        )
    };
    assert_eq!([waits(90.0, 0.0), waits(90.0, 7.0)], [None, Some(StopReason::GiveWay)]);
    // Beyond the line it waits too, until its bumper is in the other's lane.
    assert_eq!([waits(93.5, 7.0), waits(96.0, 7.0)], [Some(StopReason::GiveWay), None]);
}

#[test]
fn once_its_patience_is_out_and_it_has_set_off_it_does_not_stop_for_the_line_behind_it() {
    let car = |id, y: f64, speed: f64| {
        let pose = Pose::new(100.0, y, std::f64::consts::FRAC_PI_2);
        Object::new(id, ObjectClass::Car, pose, 4.5, 1.8)
            .with_velocity(Vector::new(0.0, speed))
            .with_prediction(Prediction::new(1.0, 6.0, vec![pose; 3]))
    };
    let mut stage = on_minor_road();
    let mut waits = |time: f64, station: f64, speed: f64, objects: &[Object]| {
        let state = VehicleState::new(Pose::new(station, 0.0, 0.0), speed);
        reason(&stage.plan(&Input::new(time, state, station).with_objects(objects)).unwrap())
    };
    let parked = [car(1, -6.0, 0.0)];
    assert_eq!(waits(0.0, 90.0, 0.0, &parked), Some(StopReason::GiveWay));
    assert_eq!(waits(30.0, 90.0, 0.0, &parked), None);
    assert_eq!(waits(32.0, 93.5, 2.0, &[car(1, -6.0, 0.0), car(2, -16.0, 7.0)]), None);
}

proptest! {
    #[test]
    fn a_red_light_ahead_always_has_its_stop_a_metre_before_the_line(before in 0.0..90.0, speed in 0.0..20.0) {
        for mut rig in Rig::at_light() {
            let stop = rig.plan(0.0, before, speed, Some(Colour::Red), &[]).constraints.stops()[0];
            prop_assert!((stop.station - (AT_LINE - 1.0)).abs() < 1e-6 && stop.overrun < 1.0);
        }
    }
}
