//! The effects of the parameters of the stages after avoidance.

use laneplan::ObjectClass::Unknown;
use laneplan::banded_qp::Method;
use laneplan::mpt::{Source, Trigger};
use laneplan::path_core::{Path, Side};
use laneplan_sim::{Road, Strip};

use super::Move::{Down, Up};
use super::{Group, Measure, effects};
use crate::run::{Run, Scene, two_way};

const STOP: Measure = |run| run.end().plan.trajectory.stop.map_or(1e3, |stop| stop.station);
const PASSED: Measure = |run| run.end().plan.mpt.passed.len() as f64;
const SMOOTHED: Measure =
    |run| apart(&run.end().plan.elastic_band.path, &run.end().plan.avoidance.path);
const DEVIATION: Measure = |run| apart(&run.end().plan.mpt.path, &run.end().plan.elastic_band.path);
const LEAST_ROOM: Measure = |run| {
    run.end()
        .plan
        .mpt
        .body_clearances()
        .map(|c| c.to_bound.left.min(c.to_bound.right))
        .fold(1e3, f64::min)
};
/// How much of an offset at the start is left 8 m on.
const LEFT_OVER: Measure = |run| run.end().plan.mpt.path.at(16.0).position.y;
const BRAKING: Measure = |run| run.steepest(|cycle| -cycle.state.speed);
const REUSED: Measure = |run| run.count(|cycle| cycle.plan.mpt.source == Source::Reused);
const STRAYED: Measure = |run| run.count(|cycle| cycle.plan.mpt.trigger == Some(Trigger::Strayed));

fn apart(path: &Path, other: &Path) -> f64 {
    path.points()
        .iter()
        .map(|point| other.project_near(point.position, point.station).offset.abs())
        .fold(0.0, f64::max)
}

fn error_at(run: &Run, station: f64) -> f64 {
    let plan = &run.end().plan;
    plan.elastic_band.path.project_near(plan.mpt.path.at(station).position, station).offset.abs()
}

/// How far ahead the first trajectory with an object to pass still equals the one before.
fn unchanged(run: &Run) -> f64 {
    let plan = &run.cycles.iter().find(|cycle| !cycle.plan.mpt.passed.is_empty()).unwrap().plan;
    plan.mpt.path.points().iter().find(|point| point.position.y.abs() > 1e-9).unwrap().station
        - plan.station
}

fn once(road: Road) -> Scene {
    Scene::on(road).lasting(0.0)
}

pub(super) fn all() -> Vec<Group> {
    let corner = || once(Road::new(5.0).straight(40.0).bend(8.0, 1.5).straight(100.0));
    let aside = || once(Road::new(5.0).straight(200.0)).from(8.0, 1.0, 2.0);
    let nudge = |width: f64| {
        once(Road::new(width).straight(200.0)).set("avoidance.enabled: false").thing(
            Unknown,
            [1.0, 1.0],
            60.0,
            1.2,
        )
    };
    let narrowing =
        || once(Road::new(3.5).straight(60.0).taper_to(1.0).straight(10.0).straight(100.0));
    let shoulders = once(
        Road::new(3.0)
            .beside(Side::Left, &[Strip::Shoulder(1.0)])
            .beside(Side::Right, &[Strip::Shoulder(1.0)])
            .straight(200.0),
    );
    let queue = || Scene::on(two_way().straight(200.0)).car(60.0, 0.0);
    let late =
        |time: f64| queue().last(move |actor| actor.hidden = vec![[0.0, time]]).lasting(12.0);
    let lazy = Scene::parked().set("mpt.replan.max_delta_time_sec: 100").lasting(4.0);
    vec![
        (
            shoulders,
            effects(
                "drivable_area.",
                &[
                    (
                        "drivable_area_left_bound_offset: 0.5",
                        |run| run.end().plan.bounds.side(Side::Left)[1].position.y,
                        Up(0.49),
                    ),
                    (
                        "drivable_area_right_bound_offset: 0.5",
                        |run| run.end().plan.bounds.side(Side::Right)[1].position.y,
                        Down(0.49),
                    ),
                ],
            ),
        ),
        (
            once(Road::new(3.5).straight(60.0).closed().straight(60.0)),
            effects("no_drivable_lane.", &[("stop_margin: 4", STOP, Down(2.49))]),
        ),
        (
            corner(),
            effects(
                "elastic_band.",
                &[
                    ("num_points: 12", SMOOTHED, Down(0.2)),
                    (
                        "delta_arc_length: 0.5",
                        |run| run.end().plan.elastic_band.path.points().len() as f64,
                        Up(100.0),
                    ),
                    ("clearance_for_smooth: 0.6", SMOOTHED, Up(0.3)),
                    ("smooth_weight: 0.01", SMOOTHED, Down(0.1)),
                    ("lat_error_weight: 0.1", SMOOTHED, Down(0.1)),
                    (
                        "solver: clarabel",
                        |run| {
                            run.count(|c| {
                                c.plan.elastic_band.solve.unwrap().method == Method::Clarabel
                            })
                        },
                        Up(1.0),
                    ),
                ],
            ),
        ),
        (corner(), effects("", &[("localisation_error: 1.1", LEAST_ROOM, Up(0.05))])),
        (
            Scene::on(Road::new(3.5).straight(100.0)).car(40.0, 0.0).lasting(20.0),
            effects(
                "alerts.",
                &[("standstill_time: 5", |run| run.count(|c| c.plan.takeover_request), Up(10.0))],
            ),
        ),
        (
            corner().set("localisation_error: 0"),
            effects(
                "mpt.",
                &[
                    (
                        "delta_arc_length: 0.5",
                        |run| run.end().plan.mpt.body_clearances().last().unwrap().station,
                        Down(45.0),
                    ),
                    ("optimization_center_ratio: 0", DEVIATION, Down(0.15)),
                    ("soft_clearance_from_road: 1.2", LEAST_ROOM, Up(0.05)),
                    (
                        "solver: clarabel",
                        |run| run.count(|c| c.plan.mpt.solves[0].method == Method::Clarabel),
                        Up(1.0),
                    ),
                ],
            ),
        ),
        (
            corner().bus().set("localisation_error: 0"),
            effects(
                "mpt.",
                &[(
                    "max_linearizations: 1",
                    |run| run.end().plan.mpt.solves.len() as f64,
                    Down(1.0),
                )],
            ),
        ),
        (
            narrowing(),
            effects(
                "mpt.",
                &[("num_points: 40", STOP, Up(50.0)), ("stop_margin: 8", STOP, Down(5.0))],
            ),
        ),
        (
            once(Road::new(3.5).straight(100.0)).from(8.0, 1.1, 0.0),
            effects("mpt.", &[("max_start_violation: 0.2", STOP, Down(50.0))]),
        ),
        (
            aside(),
            effects(
                "mpt.weight.",
                &[
                    ("lat_error_weight: 0.01", LEFT_OVER, Up(0.2)),
                    ("yaw_error_weight: 200", LEFT_OVER, Up(0.2)),
                    ("steer_input_weight: 300", LEFT_OVER, Up(0.2)),
                    ("steer_rate_weight: 5000", LEFT_OVER, Up(0.2)),
                    ("steer_acc_weight: 100000", LEFT_OVER, Up(0.2)),
                    ("lat_acc_weight: 100", LEFT_OVER, Up(0.2)),
                    ("lat_jerk_weight: 100", LEFT_OVER, Up(0.2)),
                ],
            ),
        ),
        (
            once(Road::new(5.0).straight(40.0).bend(12.0, 8.0)).set("mpt.num_points: 70"),
            effects(
                "mpt.weight.",
                &[(
                    "terminal_error_weight: 0",
                    |run| {
                        error_at(run, run.end().plan.mpt.body_clearances().last().unwrap().station)
                    },
                    Up(0.1),
                )],
            ),
        ),
        (
            once(Road::new(5.0).straight(40.0).bend(12.0, 4.0)),
            effects("mpt.weight.", &[("goal_error_weight: 0", |run| error_at(run, 74.0), Up(0.1))]),
        ),
        (
            nudge(6.0),
            effects(
                "mpt.",
                &[
                    ("weight.soft_clearance_weight: 0", DEVIATION, Down(0.5)),
                    ("objects.max_speed: 0", PASSED, Down(1.0)),
                    ("objects.min_center_offset: 1.3", PASSED, Down(1.0)),
                    ("objects.soft_clearance: 0.6", DEVIATION, Down(0.3)),
                    ("objects.max_lateral_jerk: 0.01", PASSED, Down(1.0)),
                ],
            ),
        ),
        (
            nudge(6.0).set("mpt.weight.soft_clearance_weight: 0"),
            effects("mpt.weight.", &[("soft_collision_free_weight: 0", STOP, Down(50.0))]),
        ),
        (nudge(3.6), effects("mpt.objects.", &[("hard_clearance: 0.7", PASSED, Down(1.0))])),
        (
            nudge(6.0)
                .last(|actor| (actor.hidden, actor.track[0][1]) = (vec![[0.0, 1.0]], 75.0))
                .lasting(1.2),
            effects(
                "mpt.",
                &[
                    ("fixed_time: 1", unchanged, Up(3.0)),
                    ("min_fixed_length: 8", unchanged, Up(3.0)),
                ],
            ),
        ),
        (
            Scene::parked().lasting(4.0),
            effects("mpt.replan.", &[("max_delta_time_sec: 1", REUSED, Up(25.0))]),
        ),
        (lazy.clone(), effects("mpt.replan.", &[("max_ego_moving_dist: 1", REUSED, Down(10.0))])),
        (
            lazy.last(|actor| actor.hidden = vec![[0.0, 2.0]]),
            effects(
                "mpt.replan.",
                &[(
                    "max_path_shape_change_dist: 10",
                    |run| run.count(|c| c.plan.mpt.trigger == Some(Trigger::PathChanged)),
                    Down(1.0),
                )],
            ),
        ),
        (
            Scene::on(Road::new(4.5).straight(12.0).bend(6.0, 1.0).bend(6.0, -1.5).straight(40.0))
                .from(8.0, 0.0, 12.0)
                .lasting(4.0),
            effects(
                "mpt.replan.",
                &[
                    ("max_ego_deviation: 0.01", STRAYED, Up(1.0)),
                    ("max_ego_yaw_deviation: 0.01", STRAYED, Up(1.0)),
                ],
            ),
        ),
        (
            Scene::on(Road::new(3.5).bend(20.0, 6.0)).from(8.0, 0.0, 0.0).lasting(10.0),
            effects(
                "speed_profile.",
                &[
                    ("max_speed: 3", |run| run.end().state.speed, Down(2.0)),
                    ("max_lateral_acceleration: 0.6", |run| run.end().state.speed, Down(1.5)),
                    ("acceleration: 0.4", |run| run.cycles[30].state.speed, Down(1.3)),
                ],
            ),
        ),
        (
            queue().set("avoidance.enabled: false").lasting(14.0),
            effects(
                "speed_profile.",
                &[
                    ("deceleration: 1.8", BRAKING, Up(0.5)),
                    ("obstacle_stop_distance: 8", STOP, Down(2.9)),
                ],
            ),
        ),
        (
            late(2.6).set("speed_profile.max_jerk: 5"),
            effects("speed_profile.", &[("max_deceleration: 3", BRAKING, Up(0.3))]),
        ),
        (
            late(4.0),
            effects(
                "speed_profile.",
                &[(
                    "emergency_deceleration: 2.5",
                    |run| {
                        -run.cycles[43]
                            .plan
                            .trajectory
                            .points
                            .iter()
                            .map(|point| point.acceleration)
                            .fold(0.0, f64::min)
                    },
                    Down(0.5),
                )],
            ),
        ),
        (
            once(Road::new(3.5).straight(100.0))
                .set("avoidance.enabled: false; mpt.objects.max_speed: 0")
                .car(60.0, 2.2),
            effects("speed_profile.", &[("obstacle_margin: 0.5", STOP, Down(20.0))]),
        ),
    ]
}
