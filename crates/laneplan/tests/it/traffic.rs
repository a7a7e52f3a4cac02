//! Among moving traffic, and under the rules of the road.

use laneplan::ObjectClass::{Bicycle, Car, Pedestrian, Unknown};
use laneplan::lanelet_core::Rule;
use laneplan::path_core::Side;
use laneplan::tracking::Tracker;
use laneplan::{Decision, Object, Point, Prediction, StopReason, Vector};
use laneplan_sim::{Foresight, RequestScript, Road, Scenario, Strip};
use proptest::prelude::*;

use crate::run::{Scene, two_way};

#[test]
fn it_waits_at_a_red_light_with_its_bumper_a_metre_before_the_line() {
    let scene = Scene::on(two_way().traffic_light().straight(80.0).straight(80.0))
        .light(&[(0.0, "red"), (20.0, "green")]);
    let waiting = scene.clone().lasting(19.0).run();
    assert_eq!(waiting.reason(), Some(StopReason::TrafficLight));
    assert!((waiting.end().state.pose.x + 3.79 - 79.0).abs() < 0.1);
    assert!(scene.judged());
}

#[test]
fn it_does_not_wait_for_a_light_or_a_request_in_the_passing_lane() {
    let scene = Scene::on(two_way().traffic_light().straight(130.0).straight(80.0)).thing(
        laneplan::ObjectClass::Unknown,
        [2.0, 1.8],
        120.0,
        -0.9,
    );
    let mut asked = scene.clone();
    asked.scenario.requests.push(RequestScript::default());
    asked.scenario.requests[0].stop_at = Some(laneplan::Point::new(129.0, 0.0).into());
    for scene in [scene.light(&[(0.0, "red")]), asked] {
        let run = scene.lasting(30.0).run();
        assert!(run.end().state.is_standing() && run.offset(run.end()).abs() < 0.3);
    }
}

#[test]
fn it_follows_a_lead_at_its_time_gap_without_braking_hard() {
    let scene = Scene::on(Road::new(3.5).speed_limit(22.0).straight(900.0))
        .from(8.0, 0.0, 22.0)
        .mover(130.0, 0.0, 15.0, 50.0);
    let run = scene.lasting(45.0).run();
    let gap = 130.0 + 15.0 * 45.0 - 2.25 - run.end().state.pose.x - 3.79;
    assert!((gap - (5.0 + 2.0 * 15.0)).abs() < 1.0, "{gap}");
    assert!(run.steepest(|cycle| -cycle.state.speed) < 1.1);
    assert_eq!(run.end().plan.decisions[0].decision, Decision::Follow);
}

#[test]
fn crossing_traffic_is_never_hit_whenever_it_comes() {
    let road = two_way().straight(60.0).junction().straight(20.0).straight(60.0);
    for delay in 0..12 {
        for prediction in [Foresight::Track, Foresight::None] {
            let car = Scene::on(road.clone()).crosser(
                Car,
                [68.25, 20.0 + 8.0 * f64::from(delay)],
                -8.0,
                0.0,
            );
            let person = Scene::on(road.clone()).crosser(
                Pedestrian,
                [90.0, 6.0 + 1.2 * f64::from(delay)],
                -1.2,
                0.0,
            );
            for scene in [car, person] {
                assert!(scene.last(|actor| actor.prediction = prediction).judged(), "{delay}");
            }
        }
    }
}

#[test]
fn with_a_follower_close_behind_it_brakes_later_and_still_keeps_its_stop() {
    let alone =
        Scene::on(Road::new(3.5).speed_limit(12.0).traffic_light().straight(160.0).straight(80.0))
            .from(30.0, 0.0, 12.0)
            .light(&[(0.0, "red")])
            .set("speed_profile.heed_followers: true")
            .lasting(22.0);
    let [alone, followed] =
        [alone.clone(), alone.mover(18.0, 0.0, 12.0, 9.0)].map(|scene| scene.run());
    assert!(followed.cycles[70].state.speed > alone.cycles[70].state.speed + 1.5);
    assert!((followed.end().state.pose.x - alone.end().state.pose.x).abs() < 0.1);
    assert!(followed.steepest(|cycle| -cycle.state.speed) < 2.1 && followed.least_gap() > 1.0);
}

#[test]
fn an_arrival_is_on_time_and_at_its_speed() {
    for (time, speed) in [(30.0, None), (30.0, Some(7.0)), (25.0, Some(3.0))] {
        let mut scene = Scene::on(two_way().straight(240.0));
        scene.scenario.requests.push(RequestScript::default());
        scene.scenario.requests[0].arrive =
            Some(laneplan_sim::Arrival::new([150.0, 0.0].into(), time, speed));
        let there = scene.run().at(150.0).clone();
        assert!(
            (there.time - time).abs() < 0.7
                && speed.is_none_or(|speed| (there.state.speed - speed).abs() < 1.0),
            "{} {}",
            there.time,
            there.state.speed
        );
    }
}

#[test]
fn it_hurries_to_an_appointment_that_its_time_gap_would_miss_but_not_into_the_lead() {
    let behind_a_lead = Scene::on(Road::new(3.5).speed_limit(14.0).straight(300.0))
        .from(30.0, 0.0, 8.0)
        .mover(60.0, 0.0, 8.0, 30.0)
        .lasting(8.0);
    let meeting_at = |x: f64| {
        let mut scene = behind_a_lead.clone();
        let between = [[x, 0.0].into(), [x + 3.0, 0.0].into()];
        scene.scenario.requests.push(RequestScript::default());
        scene.scenario.requests[0].appointment =
            Some(laneplan_sim::AppointmentScript::new(between, [7.8, 8.0], [0.0, 14.0]));
        scene.run()
    };
    assert!(behind_a_lead.clone().run().end().state.pose.x < 103.0);
    assert!((108.0..112.0).contains(&meeting_at(108.0).end().state.pose.x));
    assert!(meeting_at(124.0).least_gap() > 10.0);
}

#[test]
fn neither_a_follower_nor_an_appointment_takes_it_closer_to_a_person() {
    let road = || {
        Scene::on(Road::new(3.5).speed_limit(14.0).straight(300.0))
            .from(30.0, 0.0, 10.0)
            .lasting(10.0)
    };
    let person = |from: [f64; 2], to: [f64; 2]| {
        let [from, to] = [from, to].map(|[x, y]| laneplan::Pose::new(x, y, 0.0));
        laneplan_sim::Actor::standing("person", laneplan::ObjectClass::Pedestrian, 0.6, 0.6, from)
            .then_at(16.0, to)
    };
    let least_gap = |mut scene: Scene, person: laneplan_sim::Actor| {
        scene.scenario.objects.push(person.clone());
        scene
            .run()
            .cycles
            .iter()
            .map(|cycle| {
                let body = laneplan::Vehicle::default()
                    .footprint(cycle.state.pose.position(), cycle.state.pose.direction());
                laneplan::path_core::Outline::of(&person.truth(0, cycle.time).unwrap())
                    .distance(&body)
            })
            .fold(f64::INFINITY, f64::min)
    };
    let followed = road().mover(15.0, 0.0, 10.0, 15.0).set("speed_profile.heed_followers: true");
    assert!(least_gap(followed, person([80.0, 0.0], [104.0, 0.0])) > 0.9);

    let mut hurried = road();
    let between = [[112.0, 0.0].into(), [116.0, 0.0].into()];
    hurried.scenario.requests.push(RequestScript::default());
    hurried.scenario.requests[0].appointment =
        Some(laneplan_sim::AppointmentScript::new(between, [7.5, 8.0], [0.0, 14.0]));
    assert!(least_gap(hurried, person([100.0, -12.0], [100.0, 12.0])) > 1.5);
}

#[test]
fn an_appointment_at_one_place_time_and_speed_is_kept() {
    let mut scene = Scene::on(Road::new(3.5).speed_limit(14.0).straight(300.0))
        .from(30.0, 0.0, 10.0)
        .lasting(8.0);
    scene.scenario.requests.push(RequestScript::default());
    scene.scenario.requests[0].appointment =
        Some(laneplan_sim::AppointmentScript::new([[85.0, 0.0].into(); 2], [8.0; 2], [5.0; 2]));
    let end = scene.run().end().state;
    assert!((end.pose.x - 85.0).abs() < 0.5 && (end.speed - 5.0).abs() < 0.5, "{end:?}");
}

#[test]
fn a_cyclist_is_overtaken_with_a_metre_and_a_half() {
    let run = Scene::on(two_way().straight(300.0))
        .mover(50.0, -1.0, 3.5, 60.0)
        .shaped(Bicycle, [1.8, 0.6])
        .run();
    assert!(
        run.has_arrived && run.end().time < 45.0 && run.least_gap() > 1.45,
        "{}",
        run.least_gap()
    );
}

#[test]
fn one_who_crawls_is_overtaken_and_not_taken_for_a_queue() {
    for (class, size, offset) in [(Pedestrian, [0.5, 0.5], -1.0), (Car, [4.5, 1.8], 0.0)] {
        for speed in [1.2, 2.2] {
            let scene = Scene::on(two_way().straight(300.0)).mover(50.0, offset, speed, 100.0);
            let run =
                scene.shaped(class, size).set("avoidance.overtaking.slow_vehicles: true").run();
            assert!(
                run.has_arrived && run.end().time < 60.0,
                "{class:?} at {speed}: {}",
                run.end().time
            );
        }
    }
}

#[test]
fn a_slow_vehicle_does_not_pull_out_in_front_of_what_a_quick_one_would_beat() {
    for setting in ["speed_profile.max_speed: 3", "speed_profile.acceleration: 0.2"] {
        let scene = Scene::on(two_way().straight(500.0))
            .from(8.0, 0.0, 0.0)
            .car(40.0, -0.9)
            .mover(330.0, 3.5, -10.0, 33.0);
        assert!(scene.set(setting).lasting(250.0).judged(), "{setting}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(24))]

    /// The forecast is the one that the safety check uses: the pace along the shifted path.
    #[test]
    fn the_forecast_of_a_manoeuvre_is_what_the_vehicle_then_drives(
        speeds in (2.0..15.0, 0.0..1.0), acceleration in 0.3..2.0, deceleration in 0.5..1.8,
        jerk in 0.3..1.5, cornering in 0.5..2.0, station in 70.0..150.0,
    ) {
        let mut scene = Scene::on(two_way().speed_limit(14.0).straight(320.0)).from(8.0, 0.0, speeds.1 * f64::min(speeds.0, 8.0)).car(station, -0.9);
        let pace = &mut scene.scenario.params.speed_profile;
        pace.max_speed = speeds.0;
        pace.acceleration = acceleration;
        pace.deceleration = deceleration;
        pace.jerk = jerk;
        pace.max_lateral_acceleration = cornering;
        let Scenario { vehicle, params, .. } = scene.scenario.clone();
        let map = scene.map();
        let start = scene.scenario.start.state();
        let route = scene.scenario.find_route(&map).unwrap();
        let pace = laneplan::speed_profile::Pace::new(&vehicle, &params.speed_profile).unwrap();
        let area = laneplan::drivable_area::DrivableArea::new(&map, &route, &params.drivable_area, &params.avoidance.expansion()).unwrap();
        let objects = [scene.scenario.objects[0].truth(0, 0.0).unwrap()];
        let mut input = laneplan::avoidance::Input::new(0.0, start, 8.0).with_objects(&objects);
        input.path_length = 320.0;
        let planned = laneplan::avoidance::Avoidance::on(&map, &area, &pace, params.avoidance).unwrap().plan(&input).unwrap();
        let end = planned.lines.last().unwrap().end();
        let now = laneplan::speed_profile::Moment::now(8.0, start.speed, 0.0);
        let forecast = pace.forecast(&planned.path, now, &[]).unwrap().at_station(end).unwrap().time;
        let driven = scene.lasting(200.0).run().at(end).time;
        prop_assert!((forecast - driven).abs() <= f64::max(0.5, 0.05 * driven), "{forecast} against {driven}");
    }
}

#[test]
fn a_light_that_turns_red_over_the_bumper_is_no_reason_to_stop_in_the_junction() {
    let road = two_way().traffic_light().straight(80.0).straight(80.0);
    let at_line = Scene::on(road.clone()).run().at(80.0 - 3.79).time;
    let phases = [(0.0, "green"), (at_line - 2.5, "amber"), (at_line - 0.2, "red")];
    let run = Scene::on(road).light(&phases).run();
    assert!(run.has_arrived && run.steepest(|cycle| -cycle.state.speed) < 1.1);
}

#[test]
fn it_does_not_set_off_across_a_car_that_cuts_by_its_nose() {
    for y in [2.9, 3.0, 3.1] {
        // At 45°, the car's box along the road reaches back beside the vehicle, and its body does not.
        let track = vec![[0.0, 30.0 + y + 14.0, -16.0, 2.356], [8.0, 30.0 + y - 18.0, 16.0, 2.356]];
        let scene = Scene::on(two_way().straight(120.0)).from(24.6, 0.0, 0.0).car(0.0, 0.0);
        let run = scene.last(|actor| actor.track = track.clone()).run();
        assert!(run.has_arrived && run.least_gap() > 0.1, "{y}: {}", run.least_gap());
    }
}

#[test]
fn it_does_not_wait_where_its_own_road_crosses_itself() {
    let road = Road::new(3.5).straight(60.0).bend(15.0, 1.5 * std::f64::consts::PI).straight(60.0);
    let run = Scene::on(road).car(56.0, 0.0).lasting(25.0).run();
    // The road comes back across x = 45.
    assert!(run.end().state.is_standing() && run.end().state.pose.x + 3.79 < 45.0 - 1.75);
}

#[test]
fn a_short_prediction_is_carried_on_along_its_lane() {
    let road = two_way().straight(20.0).bend(40.0, 1.5).straight(20.0);
    let map = road.map().unwrap();
    let on_road = |station: f64| road.pose(station, 0.0);
    let given = Prediction::new(1.0, 0.5, [20.0, 22.0, 24.0].map(on_road).into());
    let car = Object::new(1, Car, on_road(20.0), 4.5, 1.8).with_velocity(Vector::x() * 4.0);
    let mut tracker = Tracker::new(Default::default()).unwrap().with_map(&map);
    let tracks = tracker.plan(0.0, &[car.with_prediction(given)]).unwrap();
    let (place, _) = tracks.objects[0].predictions[0].at(10.0).unwrap();
    assert!((place - on_road(60.0).position()).norm() < 0.5, "{place}");
}

#[test]
fn the_light_of_a_neighbour_lane_counts_only_while_the_vehicle_is_in_that_lane() {
    let road =
        Road::new(3.5).beside(Side::Left, &[Strip::Lane(3.5)]).straight(130.0).straight(120.0);
    let scene = Scene::on(road);
    let line = vec![vec![Point::new(130.0, 1.75), Point::new(130.0, 5.25)]];
    let beside = scene.lanelet_at(60.0, 3.5);
    let scene = scene.rule(beside, Rule::TrafficLight, line).light(&[(0.0, "red")]).lasting(60.0);
    assert!(scene.run().has_arrived);
    let passing = scene.thing(Unknown, [30.0, 2.6], 125.0, -0.3).run();
    assert_eq!(passing.reason(), Some(StopReason::TrafficLight));
    assert!(passing.end().state.pose.x + 3.79 < 130.0);
}

#[test]
fn it_asks_for_a_takeover_before_a_junction_that_a_closed_lanelet_keeps_it_from_leaving() {
    let road = two_way().straight(60.0).junction().straight(8.0).closed().straight(40.0);
    let scene = Scene::on(road).lasting(30.0);
    let run = scene.run();
    assert_eq!(run.reason(), Some(StopReason::NoDrivableLane));
    assert!(
        run.end().plan.takeover_request && (58.0..60.5).contains(&(run.end().state.pose.x + 3.79))
    );
    assert_eq!(run.count(|cycle| cycle.plan.takeover_request && cycle.state.speed > 0.2), 0.0);
    assert!(!scene.judged());
}

#[test]
fn it_brakes_hard_for_someone_who_would_walk_into_its_flank() {
    for x in [24.0, 26.0, 28.0, 30.0] {
        // Too near for firm braking at 8.3 m/s, and in the way only once the nose has gone by.
        let reached = (x - 8.0) / 8.33;
        let track = vec![[0.0, x, -1.2 - reached, 1.57], [9.0, x, 7.8 - reached, 1.57]];
        let scene = Scene::on(two_way().straight(120.0)).from(8.0, 0.0, 8.33).thing(
            Pedestrian,
            [0.5, 0.5],
            0.0,
            0.0,
        );
        let run = scene.last(|actor| actor.track = track.clone()).run();
        assert!(run.has_arrived && run.least_gap() > 0.1, "{x}: {}", run.least_gap());
    }
}
