use std::ffi::c_void;
use std::ptr::{null, null_mut};

use laneplan::lanelet_core::Turn;
use laneplan::{
    Colour, Input, Light, MoveId, Object, ObjectClass, Params, Point, Pose, Prediction, Request,
    Route, TurnSignal, Vector, Vehicle, VehicleState,
};
use laneplan_c::*;
use laneplan_recording::Recorder;

use crate::caller::{Caller, OSM, at, list, ok, sized, text, waypoint};

fn state(speed: f64) -> LaneplanState {
    LaneplanState { pose: at(5.0, 0.0), speed, ..sized() }
}

fn plan(planner: *mut LaneplanPlanner, input: &LaneplanInput) -> *mut LaneplanPlan {
    let mut plan = null_mut();
    ok(unsafe { laneplan_planner_plan(planner, input, &mut plan) });
    plan
}

#[track_caller]
fn fails(status: LaneplanStatus, expected: LaneplanStatus, words: &str) {
    let message = text(laneplan_message());
    assert_eq!(status, expected, "{message}");
    assert!(message.contains(words), "{message}");
}

/// Every call that changes a planner, with every field of the input set.
fn recording_from_c() -> Vec<u8> {
    let point = |x, y| LaneplanPoint { x, y };
    let poses = [at(60.0, 3.5), at(61.0, 3.4)];
    let prediction = LaneplanPrediction {
        probability: 0.7,
        time_step: 0.5,
        poses: poses.as_ptr(),
        pose_count: 2,
        ..sized()
    };
    let corners = [point(2.0, 0.0), point(-2.0, 1.0), point(-2.0, -1.0)];
    let object = LaneplanObject {
        id: 7,
        pose: poses[0],
        length: 4.0,
        width: 2.0,
        velocity: point(2.0, -0.2),
        predictions: &prediction,
        prediction_count: 1,
        polygon: corners.as_ptr(),
        corner_count: 3,
        object_class: LaneplanObjectClass::Trailer as u32,
        turn_signal: LaneplanTurnSignal::Right as u32,
        hazard_lights: 1,
        ..sized()
    };
    let light =
        LaneplanLight { id: 3, colour: LaneplanColour::Amber as u32, left_arrow: 1, ..sized() };
    let requests = [1, 2, 3, 4, 5, 6].map(|kind| LaneplanRequest {
        kind,
        place: point(80.0, 0.0),
        last_place: point(90.0, 0.0),
        time: 20.0,
        last_time: 21.0,
        speed: 4.0,
        last_speed: 5.0,
        ..sized()
    });
    let state = LaneplanState {
        acceleration: 0.3,
        steering_angle: 0.02,
        has_acceleration: 1,
        has_steering_angle: 1,
        ..state(5.0)
    };
    let input = LaneplanInput {
        time: 1.5,
        state: &state,
        objects: &object,
        object_count: 1,
        lights: &light,
        light_count: 1,
        requests: requests.as_ptr(),
        request_count: 6,
        sensor_range: 70.0,
        approved_move: 9,
        has_sensor_range: 1,
        has_approved_move: 1,
        approved: 1,
        is_driven_manually: 1,
        is_lenient: 1,
        ..sized()
    };
    let caller = Caller::new();
    unsafe {
        ok(laneplan_plan_free(plan(caller.planner, &input)));
        ok(laneplan_planner_set_goal(caller.planner, &waypoint(150.0)));
        ok(laneplan_planner_set_params(caller.planner, c"speed_profile: {max_speed: 7}".as_ptr()));
        ok(laneplan_planner_set_params(caller.planner, c"mpt: {num_points: 80}".as_ptr()));
        ok(laneplan_planner_reroute(caller.planner, &waypoint(6.0)));
        ok(laneplan_planner_set_route(caller.planner, caller.route));
        ok(laneplan_planner_reset(caller.planner));
        ok(laneplan_planner_check_recording(caller.planner));
        (*caller.recording).clone()
    }
}

fn recording_from_rust() -> Result<Vec<u8>, Box<dyn std::error::Error>> {
    let pose = |x, y| Pose::new(x, y, 0.0);
    let corners = vec![Vector::new(2.0, 0.0), Vector::new(-2.0, 1.0), Vector::new(-2.0, -1.0)];
    let mut object = Object::new(7, ObjectClass::Trailer, pose(60.0, 3.5), 4.0, 2.0)
        .with_velocity(Vector::new(2.0, -0.2))
        .with_polygon(corners)
        .with_turn_signal(TurnSignal::Right)
        .with_hazard_lights(true);
    object.predictions = vec![Prediction::new(0.7, 0.5, vec![pose(60.0, 3.5), pose(61.0, 3.4)])];
    let first = Point::new(80.0, 0.0);
    let last = Point::new(90.0, 0.0);
    let requests = [
        Request::StopAt(first),
        Request::MaxSpeed(4.0),
        Request::MaxSpeedBetween(first, last, 4.0),
        Request::Arrive(first, 20.0, None),
        Request::Arrive(first, 20.0, Some(4.0)),
        Request::Appointment { between: [first, last], times: [20.0, 21.0], speeds: [4.0, 5.0] },
    ];
    let mut state = VehicleState::new(pose(5.0, 0.0), 5.0);
    state.acceleration = Some(0.3);
    state.steering_angle = Some(0.02);
    let objects = [object];
    let lights = [Light::new(3, Colour::Amber).with_arrow(Turn::Left)];
    let mut input = Input::new(1.5, state)
        .with_objects(&objects)
        .with_lights(&lights)
        .with_requests(&requests)
        .with_sensor_range(70.0)
        .with_approved_move(MoveId(9))
        .with_approval(true)
        .with_control(false);
    input.is_lenient = true;

    let map = laneplan::lanelet_osm::read(OSM, None)?.map;
    let mut params = Params::default();
    let route = Route::shortest(&map, pose(5.0, 0.0), pose(180.0, 0.0), &params.route)?;
    let mut planner = Recorder::new(&map, &route, Vehicle::default(), params.clone(), Vec::new())?;
    planner.plan(&input)?;
    planner.set_goal(pose(150.0, 0.0))?;
    params.speed_profile.max_speed = 7.0;
    planner.set_params(params.clone())?;
    params.mpt.num_points = 80;
    planner.set_params(params)?;
    planner.reroute(pose(6.0, 0.0))?;
    planner.set_route(&route)?;
    planner.reset();
    Ok(planner.finish()?)
}

#[test]
fn every_call_and_field_reaches_the_planner_as_from_rust() {
    assert!(recording_from_c() == recording_from_rust().unwrap());
}

#[test]
fn a_plan_gives_its_stop_its_reasons_and_its_violations() {
    let caller = Caller::new();
    let wall = LaneplanObject { id: 4, pose: at(14.0, 0.0), length: 1.0, width: 12.0, ..sized() };
    let input = LaneplanInput { state: &state(11.0), objects: &wall, object_count: 1, ..sized() };
    let plan = plan(caller.planner, &input);
    let mut summary: LaneplanSummary = sized();
    ok(unsafe { laneplan_plan_summary(plan, &mut summary) });
    assert_eq!(summary.gear, LaneplanGear::Forward as u32);
    let reasons = list(laneplan_plan_reasons, plan);
    let stop = reasons.iter().find(|reason| text(reason.effect) == "stop").unwrap();
    assert_eq!(text(stop.reason), text(summary.stop_reason));
    assert_eq!((stop.has_object, stop.object), (1, 4));
    let violations = list(laneplan_plan_violations, plan);
    let braking = violations.iter().find(|found| text(found.check) == "acceleration").unwrap();
    assert!(braking.value > braking.limit, "{}", text(braking.sentence));

    let mut count = 0;
    let status = unsafe { laneplan_plan_trajectory(plan, &mut sized(), 1, &mut count) };
    fails(status, LaneplanStatus::BadArgument, &format!("room for 1, and needs {count}"));
    ok(unsafe { laneplan_plan_free(plan) });
}

#[test]
fn a_bad_input_is_named_and_loses_no_state() {
    let caller = Caller::new();
    let good = LaneplanInput { state: &state(5.0), ..sized() };
    let alien = LaneplanObject { object_class: 8, ..sized() };
    let lost = LaneplanState { pose: at(5.0, 90.0), ..sized() };
    for (input, status, words) in [
        (LaneplanInput { size: 0, ..good }, LaneplanStatus::BadArgument, "`size` of `input`"),
        (LaneplanInput { state: null(), ..good }, LaneplanStatus::BadArgument, "`state` is null"),
        (
            LaneplanInput { object_count: 1, ..good },
            LaneplanStatus::BadArgument,
            "`objects` is null",
        ),
        (LaneplanInput { approved: 2, ..good }, LaneplanStatus::BadArgument, "`approved` is 2"),
        (
            LaneplanInput { objects: &alien, object_count: 1, ..good },
            LaneplanStatus::BadArgument,
            "objects[0]: `object_class` is 8",
        ),
        (LaneplanInput { reserved: 1, ..good }, LaneplanStatus::BadArgument, "newer laneplan"),
        (LaneplanInput { time: f64::NAN, ..good }, LaneplanStatus::BadInput, "time"),
        (LaneplanInput { state: &lost, ..good }, LaneplanStatus::OffRoute, "route"),
    ] {
        let mut plan = std::ptr::dangling_mut();
        fails(unsafe { laneplan_planner_plan(caller.planner, &input, &mut plan) }, status, words);
        assert!(plan.is_null());
    }
    ok(unsafe { laneplan_plan_free(plan(caller.planner, &good)) });
}

#[test]
fn a_null_handle_is_an_error_but_may_be_freed() {
    let statuses = unsafe {
        [
            laneplan_map_read(null(), 1, null(), &mut null_mut()),
            laneplan_map_warnings(null(), &mut null()),
            laneplan_route_find(null(), null(), null(), null(), &mut null_mut()),
            laneplan_route_through(null(), null(), 1, null(), null(), null(), &mut null_mut()),
            laneplan_planner_new(null(), null(), null(), null(), null_mut()),
            laneplan_planner_plan(null_mut(), null(), &mut null_mut()),
            laneplan_planner_set_goal(null_mut(), null()),
            laneplan_planner_set_route(null_mut(), null()),
            laneplan_planner_set_params(null_mut(), null()),
            laneplan_planner_reroute(null_mut(), null()),
            laneplan_planner_reset(null_mut()),
            laneplan_planner_check_recording(null()),
            laneplan_plan_summary(null(), null_mut()),
            laneplan_plan_trajectory(null(), null_mut(), 0, &mut 0),
            laneplan_plan_reasons(null(), null_mut(), 0, &mut 0),
            laneplan_plan_violations(null(), null_mut(), 0, &mut 0),
            laneplan_mpt_new(null(), null(), null_mut()),
            laneplan_mpt_plan(null_mut(), null(), &mut null_mut()),
            laneplan_mpt_plan_whole(null(), null(), &mut null_mut()),
            laneplan_path_summary(null(), null_mut()),
            laneplan_path_points(null(), null_mut(), 0, &mut 0),
        ]
    };
    assert_eq!(statuses, [LaneplanStatus::BadArgument; 21]);
    ok(unsafe { laneplan_planner_free(null_mut()) });
}

#[test]
fn a_route_may_be_given_by_its_lanelets() {
    let caller = Caller::new();
    let mut route = null_mut();
    let mut through = |id: i64| unsafe {
        laneplan_route_through(
            caller.map,
            &id,
            1,
            &waypoint(5.0),
            &waypoint(90.0),
            null(),
            &mut route,
        )
    };
    fails(through(99), LaneplanStatus::BadInput, "99");
    ok(through(21));
    ok(unsafe { laneplan_route_free(route) });
}

#[test]
fn a_recorder_that_fails_does_not_stop_the_planning() {
    unsafe extern "C" fn fill(room: *mut c_void, _: *const u8, _: usize) -> i32 {
        unsafe { i32::from(!*room.cast::<bool>()) }
    }
    let Caller { map, route, .. } = &Caller::new();
    let has_room = &raw mut *Box::leak(Box::new(true));
    let mut planner = null_mut();
    unsafe {
        ok(laneplan_planner_new_recorded(
            *map,
            *route,
            null(),
            null(),
            Some(fill),
            has_room.cast(),
            &mut planner,
        ));
        *has_room = false;
        ok(laneplan_plan_free(plan(planner, &LaneplanInput { state: &state(5.0), ..sized() })));
        assert_eq!(laneplan_planner_check_recording(planner), LaneplanStatus::NotRecording);
        ok(laneplan_planner_free(planner));
    }
}
