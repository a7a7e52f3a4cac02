//! The effects of avoidance's parameters. A scene that lasts no time is one cycle.

use laneplan::ObjectClass::{
    self, Bicycle, Bus, Car, Motorcycle, Pedestrian, Trailer, Truck, Unknown,
};
use laneplan::avoidance::{State, Verdict};
use laneplan::path_core::Side;
use laneplan::{Input, Object, Planner, Pose, Prediction};
use laneplan_sim::{Road, Strip};

use super::Move::{Down, Up};
use super::{Group, Measure, effects};
use crate::run::{Run, Scene, two_way};

const SHIFT: Measure = |run| run.line(0).map_or(0.0, |line| line.to().abs());
const START: Measure = |run| run.line(0).map_or(1e3, |line| line.start());
const END: Measure = |run| run.line(0).map_or(0.0, |line| line.end());
const LINES: Measure = |run| run.end().plan.avoidance.lines.len() as f64;
const STOP: Measure = |run| run.end().plan.trajectory.stop.map_or(1e3, |stop| stop.station);
const YIELDS: Measure = |run| run.count(|cycle| cycle.plan.avoidance.state == State::Yielding);
const MOVING: Measure =
    |run| run.count(|cycle| cycle.plan.tracks.iter().any(|(_, status)| status.is_moving));
const ENVELOPE: Measure = |run| {
    run.end().plan.avoidance.objects[0]
        .envelope
        .as_ref()
        .map_or(0.0, |e| e.offsets.left - e.offsets.right)
};
/// The lowest speed limit of the path just before the parked car, and where that limit starts.
const LIMIT: Measure = |run| limit(run).0;
const LIMIT_START: Measure = |run| limit(run).1;

fn limit(run: &Run) -> (f64, f64) {
    let limits = run
        .end()
        .plan
        .avoidance
        .path
        .limits()
        .iter()
        .filter(|limit| limit.stations.contains(&112.0));
    limits
        .map(|limit| (limit.speed, limit.stations.start))
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .unwrap()
}

fn parked() -> Scene {
    Scene::parked().lasting(0.0)
}

fn once(road: Road) -> Scene {
    Scene::on(road).lasting(0.0)
}

pub(super) fn targets() -> Vec<Group> {
    let filtering =
        |rows: &[(&str, Measure, super::Move)]| effects("avoidance.target_filtering.", rows);
    let both = || two_way().beside(Side::Right, &[Strip::Lane(3.5)]).straight(240.0);
    let crosswalk = || two_way().straight(100.0).crosswalk().straight(140.0);
    let wide = || Road::new(4.6).beside(Side::Left, &[Strip::Oncoming(3.5)]);
    let gone = Scene::on(two_way().straight(300.0))
        .car(150.0, -0.9)
        .last(|actor| actor.until = Some(4.0))
        .lasting(8.0);
    vec![
        (parked(), effects("avoidance.", &[("enabled: false", SHIFT, Down(2.0)), ("approval: manual", SHIFT, Down(2.0))])),
        (once(wide().straight(240.0)).car(120.0, -0.9), filtering(&[
            ("threshold_distance_object_is_on_center: 1", SHIFT, Down(2.0)),
            ("object_check_shiftable_ratio: 1.1", SHIFT, Down(2.0)),
        ])),
        (parked(), filtering(&[
            ("object_check_forward_distance: 100", SHIFT, Down(2.0)),
            ("object_check_goal_distance: 110", SHIFT, Down(2.0)),
        ])),
        (parked().from(126.0, 0.0, 0.0), filtering(&[("object_check_backward_distance: 5", |run| run.count(|c| c.plan.avoidance.objects[0].verdict == Verdict::Behind), Down(1.0))])),
        (once(both()).car(120.0, -2.9), effects("avoidance.", &[("detection_area_right_expand_dist: 0", SHIFT, Down(0.5))])),
        (once(both()).car(120.0, 2.9), effects("avoidance.", &[("detection_area_left_expand_dist: 0", SHIFT, Down(0.5))])),
        (once(two_way().traffic_light().straight(140.0).straight(100.0)).car(120.0, -0.9), filtering(&[("object_ignore_section_traffic_light_in_front_distance: 15", SHIFT, Up(2.0))])),
        (once(crosswalk()).car(80.0, -0.9), filtering(&[("object_ignore_section_crosswalk_in_front_distance: 15", SHIFT, Up(2.0))])),
        (once(crosswalk()).car(124.0, -0.9), filtering(&[("object_ignore_section_crosswalk_behind_distance: 15", SHIFT, Up(2.0))])),
        (once(wide().beside(Side::Right, &[Strip::Shoulder(1.5)]).straight(240.0)).car(120.0, -0.9), filtering(&[("object_check_min_road_shoulder_width: 2", SHIFT, Up(2.0))])),
        (gone.clone(), filtering(&[("object_last_seen_threshold: 5", LINES, Up(2.0))])),
        (gone, effects("avoidance.", &[("enable_update_path_when_object_is_gone: false", LINES, Up(2.0))])),
        (parked().set("avoidance.target_object.car.max_expand_ratio: 1; avoidance.target_object.upper_distance_for_polygon_expansion: 200"), effects("avoidance.target_object.", &[
            ("lower_distance_for_polygon_expansion: 150", ENVELOPE, Down(0.2)),
            ("upper_distance_for_polygon_expansion: 100", ENVELOPE, Up(0.2)),
        ])),
    ]
}

pub(super) fn classes() -> Vec<Group> {
    let groups = |class: ObjectClass| {
        let prefix = format!("avoidance.target_object.{}.", format!("{class:?}").to_lowercase());
        let standing = once(two_way().beside(Side::Left, &[Strip::Lane(6.0)]).straight(240.0))
            .thing(class, [2.0, 1.0], 120.0, -1.2);
        let setting_off = standing
            .clone()
            .lasting(2.0)
            .last(|actor| actor.track.extend([[0.5, 120.0, -1.2, 0.0], [5.5, 130.0, -1.2, 0.0]]));
        let margins = effects(
            &prefix,
            &[
                ("is_target: false", SHIFT, Down(1.0)),
                ("max_expand_ratio: 1", ENVELOPE, Up(0.5)),
                ("envelope_buffer_margin: 1.2", ENVELOPE, Up(0.7)),
                ("avoid_margin_lateral: 0.4", SHIFT, Down(0.5)),
                ("safety_buffer_lateral: 1.6", SHIFT, Up(0.5)),
                ("safety_buffer_longitudinal: 4", END, Down(2.9)),
            ],
        );
        [
            (standing, margins),
            (
                setting_off,
                effects(
                    &prefix,
                    &[
                        ("moving_speed_threshold: 3", MOVING, Down(5.0)),
                        ("moving_time_threshold: 0.2", MOVING, Up(7.0)),
                    ],
                ),
            ),
        ]
    };
    [Car, Truck, Bus, Trailer, Motorcycle, Bicycle, Pedestrian, Unknown]
        .into_iter()
        .flat_map(groups)
        .collect()
}

pub(super) fn manoeuvres() -> Vec<Group> {
    let beside = |strip: Strip| {
        once(Road::new(3.5).beside(Side::Left, &[strip]).straight(240.0)).car(120.0, -0.9)
    };
    // In a lane that runs the same way, a pass takes its time.
    let close = beside(Strip::Lane(3.5)).from(100.0, 0.0, 0.0);
    let waiting = beside(Strip::Lane(3.5)).set("avoidance.approval: manual");
    let steps = once(two_way().straight(300.0))
        .car(80.0, -1.3)
        .car(150.0, -0.9)
        .set("avoidance.avoidance.lateral.lateral_execution_threshold: 0.1");
    let short_gap = Road::new(3.5)
        .beside(Side::Left, &[Strip::Lane(3.5)])
        .straight(80.0)
        .beside(Side::Left, &[])
        .straight(2.0)
        .beside(Side::Left, &[Strip::Lane(3.5)])
        .straight(160.0);
    vec![
        (
            parked(),
            effects(
                "avoidance.",
                &[
                    ("use_adjacent_lane: false", SHIFT, Down(2.0)),
                    ("use_opposite_lane: false", SHIFT, Down(2.0)),
                    (
                        "resample_interval_for_output: 4",
                        |run| run.end().plan.avoidance.path.points().len() as f64,
                        Down(80.0),
                    ),
                    ("avoidance.lateral.road_shoulder_safety_margin: 2", SHIFT, Down(0.6)),
                    ("avoidance.lateral.lateral_execution_threshold: 3", SHIFT, Down(2.0)),
                    ("avoidance.lateral.max_left_shift_length: 2.5", SHIFT, Down(0.49)),
                    ("avoidance.longitudinal.prepare_time: 7.5", START, Up(15.0)),
                    ("avoidance.longitudinal.min_prepare_distance: 60", START, Up(15.0)),
                    (
                        "avoidance.longitudinal.longitudinal_collision_safety_buffer: 3",
                        END,
                        Down(2.99),
                    ),
                    ("avoidance.longitudinal.min_avoidance_distance: 80", START, Down(10.0)),
                    ("avoidance.longitudinal.min_nominal_avoidance_speed: 10", START, Down(10.0)),
                    ("constraints.lateral.nominal_lateral_jerk: 0.5", START, Up(15.0)),
                ],
            ),
        ),
        (
            once(short_gap).car(120.0, -0.9),
            effects("avoidance.", &[("resample_interval_for_planning: 10", START, Down(5.0))]),
        ),
        (
            once(
                two_way()
                    .beside(Side::Left, &[])
                    .beside(Side::Right, &[Strip::Lane(3.5)])
                    .straight(240.0),
            )
            .car(120.0, 0.9),
            effects(
                "avoidance.avoidance.lateral.",
                &[("max_right_shift_length: 2.5", SHIFT, Down(0.49))],
            ),
        ),
        (
            beside(Strip::Hatched(3.5)),
            effects("avoidance.", &[("use_hatched_road_markings: true", SHIFT, Up(2.0))]),
        ),
        (
            beside(Strip::Intersection(3.5)),
            effects("avoidance.", &[("use_intersection_areas: true", SHIFT, Up(2.0))]),
        ),
        (
            steps,
            effects(
                "avoidance.avoidance.lateral.",
                &[("lateral_small_shift_threshold: 0.5", LINES, Down(1.0))],
            ),
        ),
        (
            once(Road::new(3.5).straight(240.0))
                .car(70.0, -2.0)
                .set("avoidance.avoidance.lateral.squeeze_margin: 1"),
            effects("avoidance.", &[("enable_bound_clipping: true", STOP, Up(100.0))]),
        ),
        (
            once(Road::new(2.6).straight(240.0))
                .car(90.0, -2.5)
                .set("avoidance.avoidance.lateral.squeeze_margin: 1"),
            effects(
                "avoidance.avoidance.lateral.",
                &[("lateral_passable_collision_margin: 0.2", STOP, Up(20.0))],
            ),
        ),
        (
            Scene::parked().lasting(12.0),
            effects(
                "avoidance.avoidance.lateral.",
                &[(
                    "avoidance_initiate_threshold: 0.6",
                    |run| run.count(|c| c.plan.avoidance.state == State::Shifting),
                    Down(5.0),
                )],
            ),
        ),
        (
            close,
            effects(
                "avoidance.",
                &[
                    (
                        "avoidance.longitudinal.min_sharp_avoidance_speed: 3",
                        |run| run.line(0).unwrap().length(),
                        Up(0.5),
                    ),
                    ("avoidance.longitudinal.min_slow_down_speed: 2.2", LIMIT, Up(0.3)),
                    ("avoidance.longitudinal.buf_slow_down_speed: 0", LIMIT, Up(0.5)),
                    ("constraints.lateral.max_lateral_jerk: 0.25", LIMIT, Down(0.2)),
                    ("constraints.lateral.max_lateral_acceleration: 1", LIMIT, Up(0.3)),
                ],
            ),
        ),
        (
            parked().from(63.0, 0.0, 8.2),
            effects(
                "avoidance.constraints.",
                &[
                    ("use_constraints_for_decel: true", SHIFT, Down(0.2)),
                    ("longitudinal.max_deceleration: -0.3", SHIFT, Down(0.2)),
                    ("longitudinal.max_jerk: 0.2", SHIFT, Down(0.2)),
                ],
            ),
        ),
        (
            Scene::parked().from(100.0, 0.0, 0.0).lasting(12.0),
            effects(
                "avoidance.constraints.",
                &[("longitudinal.max_acceleration: 0.3", |run| run.end().state.speed, Down(1.0))],
            ),
        ),
        (
            waiting,
            effects(
                "avoidance.stop.",
                &[
                    ("min_distance: 19", STOP, Down(3.0)),
                    ("max_distance: 15.2", STOP, Up(0.5)),
                    ("stop_buffer: 3", STOP, Down(1.99)),
                ],
            ),
        ),
    ]
}

pub(super) fn safety() -> Vec<Group> {
    let check = |rows: &[(&str, Measure, super::Move)]| effects("avoidance.safety_check.", rows);
    let three = || {
        once(two_way().beside(Side::Right, &[Strip::Lane(2.6)]).straight(400.0)).thing(
            Unknown,
            [1.0, 1.0],
            120.0,
            -0.9,
        )
    };
    let oncoming = parked().mover(200.0, 3.5, -8.0, 20.0);
    let overtaken =
        |station: f64, speed: f64| parked().from(40.0, 0.0, 8.0).mover(station, 3.5, speed, 20.0);
    let during = Scene::parked()
        .mover(-16.0, 3.5, 8.3, 25.0)
        .last(|actor| actor.hidden = vec![[0.0, 7.0]])
        .lasting(12.0);
    vec![
        (oncoming.clone(), effects("avoidance.", &[
            ("enable_yield_maneuver: false", SHIFT, Up(2.0)),
            ("safety_check.enable: false", SHIFT, Up(2.0)),
            ("safety_check.check_shift_side_lane: false", SHIFT, Up(2.0)),
            ("safety_check.check_other_object: false", SHIFT, Up(2.0)),

            ("yield.yield_velocity: 5", LIMIT, Up(2.0)),
        ])),
        (oncoming.from(60.0, 0.0, 7.0), effects("avoidance.constraints.longitudinal.", &[("nominal_deceleration: -0.6", LIMIT_START, Up(5.0)), ("nominal_jerk: 0.25", LIMIT_START, Up(5.0))])),
        (parked().mover(200.0, 3.5, -8.0, 20.0).set("avoidance.safety_check.idling_time: 0; avoidance.safety_check.safety_check_accel_for_rss: 20"), check(&[("time_resolution: 9", SHIFT, Up(2.0))])),
        (during, effects("avoidance.", &[("enable_yield_maneuver_during_shifting: true", |run| run.end().state.pose.y, Down(1.0))])),
        (three().from(20.0, 0.0, 8.0).mover(8.0, 0.0, 8.3, 30.0), check(&[("check_current_lane: true", YIELDS, Up(1.0))])),
        (three().mover(20.0, -2.5, 8.0, 30.0), check(&[("check_other_side_lane: true", YIELDS, Up(1.0))])),
        (three().mover(390.0, 0.0, -3.0, 90.0).set("avoidance.safety_check.check_current_lane: true"), check(&[("time_horizon: 40", YIELDS, Up(1.0))])),
        (once(two_way().straight(150.0).beside(Side::Left, &[]).straight(200.0)).car(60.0, -0.9).car(156.0, -0.9).set("avoidance.safety_check.check_current_lane: true; avoidance.safety_check.time_horizon: 20"), check(&[("check_unavoidable_object: true", YIELDS, Up(1.0))])),
        (overtaken(2.0, 11.0), check(&[("safety_check_backward_distance: 30", YIELDS, Down(1.0))])),
        (overtaken(85.0, 8.33), check(&[("idling_time: 2.5", YIELDS, Up(1.0)), ("safety_check_accel_for_rss: 15", YIELDS, Up(1.0))])),
        (overtaken(45.0, 11.0).lasting(12.0), check(&[("safety_check_hysteresis_factor: 1", YIELDS, Down(3.0))])),
        (parked().mover(200.0, 5.1, -8.0, 20.0).last(|actor| actor.width = 0.2), check(&[("target_velocity_matrix: [[0, 1.5]]", YIELDS, Up(1.0))])),
        (parked().from(8.0, 0.7, 8.0), check(&[("safety_check_ego_offset: 0.5", SHIFT, Down(2.0))])),
        (parked(), check(&[("check_all_predicted_path: true", yields_to_the_less_likely_prediction, Up(1.0))])),
    ]
}

/// The simulator gives each object one prediction, so this plans a cycle of its own.
fn yields_to_the_less_likely_prediction(run: &Run) -> f64 {
    let map = run.scene.road.map().unwrap();
    let scenario = &run.scene.scenario;
    let mut planner = Planner::new(
        &map,
        &scenario.find_route(&map).unwrap(),
        scenario.vehicle,
        scenario.params.clone(),
    )
    .unwrap();
    let through = |probability: f64, y: f64| {
        Prediction::new(
            probability,
            5.0,
            [(200.0, 9.0), (160.0, y), (120.0, y)].map(|(x, y)| Pose::new(x, y, 3.1)).into(),
        )
    };
    let car =
        Object::new(9, Car, Pose::new(200.0, 9.0, 3.1), 4.5, 1.8).with_velocity([-8.0, 0.0].into());
    let objects = [
        run.cycles[0].objects[0].clone(),
        car.with_prediction(through(0.3, 3.5)).with_prediction(through(0.7, 9.0)),
    ];
    f64::from(
        planner
            .plan(&Input::new(0.0, scenario.start.state()).with_objects(&objects))
            .unwrap()
            .avoidance
            .state
            == State::Yielding,
    )
}
