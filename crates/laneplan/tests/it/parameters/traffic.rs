//! The effects of the parameters for traffic: tracks, rules, lane changes, overtaking and yielding.

use laneplan::ObjectClass::{Bicycle, Car, Pedestrian};
use laneplan::lanelet_core::{Rule, Turn};
use laneplan::path_core::Side;
use laneplan::{Decision, Point, StopReason, TurnSignal};
use laneplan_sim::{Foresight, Road, Strip};

use super::Move::{Down, Up};
use super::{Group, Measure, Move, effects};
use crate::run::{Run, Scene, square, two_way};

const STATION: Measure = |run| run.end().plan.station;
const SPEED: Measure = |run| run.end().state.speed;
const SLOWEST: Measure = |run| -run.most(|cycle| -cycle.state.speed);
const WIDEST: Measure = |run| run.most(|cycle| run.offset(cycle).abs());

const CHANGE_START: Measure = |run| run.line(0).map_or(1e3, |line| line.start());

fn stops(run: &Run, reason: StopReason) -> f64 {
    run.count(|cycle| cycle.plan.trajectory.stop.is_some_and(|stop| stop.reason == reason))
}

fn street() -> Road {
    two_way().straight(60.0).straight(20.0).straight(120.0)
}

fn junction() -> Scene {
    Scene::on(two_way().straight(60.0).junction().straight(20.0).straight(120.0)).lasting(14.0)
}

pub(super) fn tracks() -> Vec<Group> {
    let tracking = |rows: &[(&str, Measure, Move)]| effects("tracking.", rows);
    let renamed = Scene::parked()
        .last(|actor| actor.until = Some(1.0))
        .car(121.0, -0.9)
        .last(|actor| actor.from = Some(1.0));
    let noisy = Scene::parked().last(|actor| actor.noise = 0.2).lasting(5.0);
    let bend = Scene::on(two_way().straight(40.0).bend(30.0, 3.0)).mover(60.0, 0.0, 5.0, 10.0);
    vec![
        (
            renamed.lasting(1.5),
            tracking(&[(
                "match_distance: 0.5",
                |run| run.end().plan.tracks.objects.len() as f64,
                Up(1.0),
            )]),
        ),
        (
            Scene::parked().last(|actor| actor.from = Some(1.0)).lasting(3.0),
            tracking(&[(
                "confirmation_time: 1",
                |run| run.count(|c| c.plan.tracks.objects.is_empty()),
                Up(8.0),
            )]),
        ),
        (
            noisy,
            tracking(&[(
                "smoothing_time: 0.01",
                |run| run.steepest(|c| c.plan.tracks.objects[0].pose.y),
                Up(0.5),
            )]),
        ),
        (
            bend.last(|actor| actor.prediction = Foresight::None).lasting(1.0),
            tracking(&[(
                "follow_lanes: false",
                |run| run.end().plan.decisions[0].regions[0].last().unwrap().time,
                Down(3.0),
            )]),
        ),
        (
            Scene::on(street()).mover(60.0, -0.9, 0.05, 100.0).lasting(0.0),
            tracking(&[(
                "trust_predictions: true",
                |run| run.end().plan.tracks.objects[0].predictions.len() as f64,
                Up(1.0),
            )]),
        ),
    ]
}

pub(super) fn rules() -> Vec<Group> {
    let rules = |rows: &[(&str, Measure, Move)]| effects("traffic_rules.", rows);
    let light =
        || Scene::on(two_way().traffic_light().straight(80.0).straight(120.0)).lasting(16.0);
    let sign = || Scene::on(two_way().stop_sign().straight(50.0).straight(150.0)).lasting(18.0);
    let crosswalk =
        || Scene::on(two_way().straight(60.0).crosswalk().straight(140.0)).lasting(14.0);
    let line = |x: f64| vec![vec![Point::new(x, -2.0), Point::new(x, 2.0)]];
    let with = |rule: Rule, lines| Scene::on(street()).rule(2, rule, lines).lasting(14.0);
    let cross = junction().lanelet_at(68.25, 20.0);
    let priority = junction()
        .rule(2, Rule::RightOfWay { priority: vec![2], yielding: vec![cross] }, vec![])
        .crosser(Car, [68.25, 59.0], -8.0, 0.0)
        .lasting(4.0);
    let minor =
        junction().rule(2, Rule::RightOfWay { priority: vec![cross], yielding: vec![2] }, vec![]);
    let rival =
        minor.clone().from(53.0, 0.0, 0.0).crosser(Car, [68.25, 12.0], -8.0, 60.0).lasting(8.0);
    let far_rival =
        minor.clone().from(53.0, 0.0, 0.0).crosser(Car, [68.25, 19.0], -8.0, 60.0).lasting(8.0);
    let kerb = Scene::on(Road::new(3.5).speed_limit(14.0).straight(200.0))
        .from(8.0, 0.0, 14.0)
        .thing(Pedestrian, [0.5, 0.5], 110.0, -2.4)
        .lasting(9.0);
    let all_way = junction().rule(1, Rule::AllWayStop(vec![1, cross]), vec![]).rule(
        cross,
        Rule::AllWayStop(vec![1, cross]),
        vec![],
    );
    vec![
        (
            light().light(&[(0.0, "red")]),
            rules(&[
                ("traffic_lights: false", STATION, Up(30.0)),
                ("stop_margin: 4", STATION, Down(2.9)),
            ]),
        ),
        (
            light().light(&[(0.0, "green"), (6.2, "amber")]),
            rules(&[("amber_time: 0.5", STATION, Down(30.0))]),
        ),
        (
            light().light(&[(0.0, "green"), (2.0, "unknown")]),
            rules(&[("light_hold_time: 30", STATION, Up(30.0))]),
        ),
        (light(), rules(&[("stop_at_unreported_lights: true", STATION, Down(30.0))])),
        (
            sign(),
            rules(&[
                ("stop_signs: false", SLOWEST, Up(7.0)),
                ("stop_sign_time: 4", SPEED, Down(2.0)),
            ]),
        ),
        (minor, rules(&[("give_way_distance: 5", SLOWEST, Down(2.0))])),
        (far_rival, effects("speed_profile.", &[("others_deceleration: 20", STATION, Up(0.5))])),
        (
            rival,
            rules(&[
                ("priority_acceleration: 0.01", STATION, Up(10.0)),
                ("priority_patience: 0", STATION, Up(10.0)),
            ]),
        ),
        (
            kerb,
            rules(&[
                ("step_out_speed: 0.5", SLOWEST, Up(2.0)),
                ("min_kerb_speed: 12", SLOWEST, Up(2.0)),
            ]),
        ),
        (priority.clone(), rules(&[("right_of_way: false", SPEED, Down(0.3))])),
        (priority, effects("speed_profile.", &[("give_way_deceleration: 0.3", SPEED, Down(0.3))])),
        (
            all_way.waiting_at(cross).lasting(28.0),
            rules(&[("all_way_patience: 30", STATION, Down(10.0))]),
        ),
        (
            crosswalk().crosser(Pedestrian, [62.0, 6.0], -0.6, 0.0).lasting(12.0),
            rules(&[
                ("crosswalks: false", |run| stops(run, StopReason::Crosswalk), Down(50.0)),
                ("crosswalk_margin: 6", STATION, Down(3.0)),
            ]),
        ),
        (
            crosswalk().crosser(Pedestrian, [62.0, 5.5], -1.2, 6.5),
            rules(&[("crosswalk_time: 0", SLOWEST, Up(2.0))]),
        ),
        (
            with(Rule::DetectionArea(vec![square(90.0, 12.0)]), line(70.0)).car(90.0, 12.0),
            rules(&[("detection_areas: false", STATION, Up(30.0))]),
        ),
        (
            with(Rule::NoStoppingArea(vec![square(70.0, 0.0)]), vec![])
                .thing(Car, [4.5, 3.4], 80.0, 0.0)
                .set("avoidance.enabled: false"),
            rules(&[("no_stopping_areas: false", STATION, Up(5.0))]),
        ),
        (
            with(
                Rule::SpeedBump { outline: square(70.0, 0.0), height: 0.1, speed: Some(2.0) },
                vec![],
            ),
            rules(&[("speed_bumps: false", SLOWEST, Up(5.0))]),
        ),
        (
            Scene::on(street()).turn(2, Turn::Left).lasting(10.0),
            rules(&[
                ("turn_signals: false", signalling, Down(50.0)),
                ("turn_signal_distance: 45", signalling, Up(15.0)),
            ]),
        ),
    ]
}

fn signalling(run: &Run) -> f64 {
    run.count(|cycle| cycle.plan.turn_signal == TurnSignal::Left)
}

pub(super) fn lanes() -> Vec<Group> {
    let change = || {
        Scene::on(Road::new(3.5).beside(Side::Left, &[Strip::Lane(3.5)]).straight(260.0))
            .to(245.0, 3.5)
    };
    let slow = |class, size, offset| {
        Scene::on(two_way().straight(400.0))
            .mover(50.0, offset, 2.5, 60.0)
            .shaped(class, size)
            .lasting(20.0)
    };
    let narrow = |class, size, offset| {
        Scene::on(Road::new(4.8).straight(160.0)).thing(class, size, 60.0, offset).lasting(20.0)
    };
    vec![
        (
            change().lasting(0.5),
            effects(
                "lane_change.",
                &[
                    (
                        "lateral_jerk: 0.1",
                        |run| run.line(0).map_or(0.0, |line| line.length()),
                        Up(15.0),
                    ),
                    ("signal_time: 6", CHANGE_START, Up(15.0)),
                ],
            ),
        ),
        (
            change().car(55.0, -2.9).lasting(0.5),
            effects("lane_change.", &[("obstacle_margin: 6", CHANGE_START, Down(5.0))]),
        ),
        (
            change().mover(9.0, 3.5, 8.33, 29.0).lasting(25.0),
            effects("lane_change.", &[("drop_back_speed: 1", SLOWEST, Up(0.4))]),
        ),
        (
            change().from(80.0, 0.0, 8.3).mover(55.0, 3.5, 9.3, 15.0).lasting(0.5),
            effects(
                "lane_change.follower.",
                &[
                    ("deceleration: 0.01", CHANGE_START, Up(100.0)),
                    ("reaction_time: 20", CHANGE_START, Up(100.0)),
                    ("time_gap: 3", CHANGE_START, Up(100.0)),
                ],
            ),
        ),
        (
            change().mover(2.0, 3.5, 10.0, 24.0).lasting(20.0),
            effects("lane_change.", &[("hysteresis_factor: 3", CHANGE_START, Up(10.0))]),
        ),
        (
            (0..42)
                .fold(change(), |scene, car| scene.car(5.0 + 6.0 * f64::from(car), 3.5))
                .lasting(50.0),
            effects(
                "lane_change.",
                &[("patience: 2", |run| run.count(|c| c.plan.needs_new_route), Up(20.0))],
            ),
        ),
        (
            slow(Bicycle, [1.8, 0.6], -1.0),
            effects(
                "avoidance.overtaking.",
                &[("people: false", WIDEST, Down(1.0)), ("margin: 2.3", WIDEST, Up(0.5))],
            ),
        ),
        (
            slow(Car, [4.5, 1.8], 0.0),
            effects("avoidance.overtaking.", &[("slow_vehicles: true", WIDEST, Up(2.0))]),
        ),
        (
            narrow(Car, [4.5, 1.8], -1.5),
            effects(
                "avoidance.avoidance.",
                &[
                    ("lateral.squeeze_margin: 1", STATION, Down(20.0)),
                    ("longitudinal.squeeze_speed: 1.5", SLOWEST, Down(1.0)),
                ],
            ),
        ),
        (
            narrow(Pedestrian, [0.6, 0.6], -1.6),
            effects(
                "avoidance.avoidance.",
                &[("lateral.squeeze_person_margin: 1.8", STATION, Down(20.0))],
            ),
        ),
        (
            Scene::on(two_way().straight(40.0).bend(13.0, -1.6).straight(60.0)).bus().lasting(25.0),
            effects("drivable_area.", &[("borrow_lane_in_bends: true", STATION, Up(20.0))]),
        ),
    ]
}

pub(super) fn pace() -> Vec<Group> {
    let pace = |rows: &[(&str, Measure, Move)]| effects("speed_profile.", rows);
    let lane = || Scene::on(Road::new(3.5).straight(400.0)).set("avoidance.enabled: false");
    let late = |time: f64| lane().car(60.0, 0.0).last(|actor| actor.from = Some(time)).lasting(9.0);
    let crossing = |from: f64| junction().crosser(Car, [68.25, from], -8.0, 0.0);
    // A faster car joins the lane behind the vehicle.
    let joined = lane().from(60.0, 0.0, 8.3).car(0.0, 0.0).lasting(4.0).last(|actor| {
        actor.track = vec![[0.0, 30.0, -9.0, 0.15], [5.0, 90.0, 0.0, 0.0], [20.0, 270.0, 0.0, 0.0]]
    });
    vec![
        (lane().from(8.0, 0.0, 0.0).lasting(1.0), pace(&[("jerk: 0.3", SPEED, Down(0.3))])),
        (late(2.5).lasting(4.0), pace(&[("max_jerk: 10", SPEED, Down(0.5))])),
        (late(3.4), pace(&[("min_obstacle_distance: 4", STATION, Down(2.0))])),
        (
            Scene::on(
                Road::new(4.0).straight(40.0).bend(15.0, 0.6).bend(15.0, -0.6).straight(60.0),
            )
            .lasting(14.0),
            pace(&[("max_steering_rate: 0.05", SLOWEST, Down(1.0))]),
        ),
        (
            lane().mover(40.0, -2.6, 1.0, 30.0).shaped(Pedestrian, [0.5, 0.5]).lasting(10.0),
            pace(&[("person_margin: 2", SLOWEST, Down(3.0))]),
        ),
        (
            lane().mover(40.0, 0.0, 6.0, 50.0).lasting(30.0),
            pace(&[("time_gap: 4", STATION, Down(10.0))]),
        ),
        (
            lane()
                .mover(30.0, 0.0, 8.0, 40.0)
                .set("speed_profile.time_gap: 0.1; speed_profile.obstacle_stop_distance: 1")
                .lasting(40.0),
            pace(&[("lead_deceleration: 20", STATION, Down(2.0))]),
        ),
        (
            lane().mover(22.0, 0.0, 8.0, 40.0).set("speed_profile.time_gap: 0.1").lasting(30.0),
            pace(&[("hard_deceleration: 2", STATION, Down(2.0))]),
        ),
        (
            lane().from(30.0, 0.0, 8.0).mover(25.5, 0.0, 8.0, 4.1).car(90.0, 0.0).lasting(4.0),
            pace(&[("heed_followers: true", STATION, Up(0.5))]),
        ),
        (
            lane()
                .from(30.0, 0.0, 8.0)
                .mover(10.0, 0.0, 14.0, 30.0)
                .set("speed_profile.heed_followers: true")
                .lasting(4.0),
            pace(&[("evasive_speeding: 8", SPEED, Up(2.0))]),
        ),
        (joined, pace(&[("easing_deceleration: 5", SLOWEST, Up(1.0))])),
        (crossing(95.0), pace(&[("go_margin: 5", SLOWEST, Down(3.0))])),
        (crossing(45.0), pace(&[("yield_margin: 4", STATION, Down(10.0))])),
        (
            crossing(60.0).lasting(0.0),
            pace(&[(
                "prediction_time: 3",
                |run| run.count(|c| c.plan.decisions[0].decision == Decision::Yield),
                Down(1.0),
            )]),
        ),
    ]
}
