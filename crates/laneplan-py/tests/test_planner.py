"""Each input of a cycle, each part of a plan, and the calls between two cycles."""

import laneplan
import numpy as np
import pytest
from laneplan import LimitReason, Misfit, Object, Prediction, RejectionKind, Request, StopReason


def ahead(plan):
    """The rows from the vehicle on."""
    return plan.trajectory[plan.stations >= plan.station]


def test_a_plan_starts_with_what_is_measured(planner, start):
    plan = planner().plan(0, start, 6, acceleration=-0.8, steering_angle=0.05)
    state = plan.state
    assert (state.pose, state.speed, state.acceleration, state.steering_angle) == (start, 6, -0.8, 0.05)
    assert ahead(plan)[0, 5:] == pytest.approx([-0.8, np.tan(0.05) / 2.79], abs=0.005)


def test_requests_stop_and_slow_the_vehicle(planner, start):
    def plan(request):
        assert repr(eval(repr(request))) == repr(request)
        return planner().plan(0, start, 3, requests=[request])

    def row_at(x, request):
        rows = ahead(plan(request))
        return rows[np.argmin(abs(rows[:, 0] - x))]

    stop = plan(Request.stop_at((20, 0))).stop
    assert stop.reason is StopReason.REQUESTED and stop.position[0] == pytest.approx(20 - 3.79, abs=1)
    assert ahead(plan(Request.max_speed(3.5)))[:, 3].max() == pytest.approx(3.5, abs=0.05)
    stretch = Request.max_speed(2, between=np.array([[15, 0], [20, 0]]))
    assert row_at(18, stretch)[3] == pytest.approx(2, abs=0.05) and row_at(60, stretch)[3] > 4
    assert row_at(20, Request.arrive((20, 0), 8))[4] == pytest.approx(8, abs=0.5)
    assert row_at(20, Request.arrive((20, 0), 6, speed=2))[3] == pytest.approx(2, abs=0.3)
    assert 6 <= row_at(19, Request.appointment([(18, 0), (20, 0)], (7, 8), (0, 3)))[4] <= 8.5


def test_the_sensors_range_limits_the_speed(planner, start):
    plan = planner().plan(0, start, 3, sensor_range=15)
    limit = next(limit for limit in plan.limits if limit.reason is LimitReason.SENSOR_RANGE)
    assert ahead(plan)[:, 3].max() <= limit.speed + 0.05 < ahead(planner().plan(0, start, 3))[:, 3].max()


def test_each_prediction_counts_by_its_probability(planner, start):
    def decision(probability):
        times = np.arange(0, 10, 0.5)
        across = np.column_stack([np.full(20, 20), 1.5 * times - 5, np.full(20, np.pi / 2)])
        along = np.column_stack([20 + 1.5 * times, np.full(20, -5), np.zeros(20)])
        predictions = [Prediction(1 - probability, 0.5, along), Prediction(probability, 0.5, across)]
        walker = Object(3, "pedestrian", (20, -5, 0.8), 0.6, 0.6, (1, 1), predictions=predictions)
        return planner().plan(0, start, 5, [walker]).decisions[3]

    assert (decision(0.0), decision(0.5)) == (laneplan.Decision.IGNORE, laneplan.Decision.YIELD)


def test_only_the_move_with_the_id_is_approved(planner, start, parked):
    manual = planner(params={"avoidance": {"approval": "manual"}})
    waiting = manual.plan(0, start, 6, [parked])
    assert waiting.avoidance_state is laneplan.AvoidanceState.AWAITING_APPROVAL and not waiting.shift_lines
    move = waiting.awaiting_approval
    assert manual.plan(0.1, start, 6, [parked], approved_move=move + 1).awaiting_approval == move
    approved = manual.plan(0.2, start, 6, [parked], approved_move=move)
    assert approved.awaiting_approval is None and approved.verdicts[7] is laneplan.Verdict.AVOIDING


def test_a_rejection_has_its_kind_and_its_figures(planner, start, parked):
    def rejection(plan):
        return next(trial.rejection for trial in plan.trials if trial.rejection)

    waiting = rejection(planner(params={"avoidance": {"approval": "manual"}}).plan(0, start, 6, [parked]))
    assert (waiting.kind, waiting.object, waiting.misfit, waiting.gap) == (RejectionKind.NOT_APPROVED, 7, None, None)
    assert repr(waiting) == f"<Rejection: {waiting}>"

    beside = (55, 6.32, 0)
    oncoming = Object(8, "car", (110, 9.82, np.pi), 4.5, 1.8, (-6, 0))
    unsafe = rejection(planner().plan(0, beside, 6, [parked, oncoming]))
    assert (unsafe.kind, unsafe.object) == (RejectionKind.UNSAFE, 8) and unsafe.gap <= unsafe.needs
    assert f"in {unsafe.time:.1f} s" in str(unsafe)

    late = rejection(planner().plan(0, (78, 6.32, 0), 8, [parked]))
    assert (late.kind, late.misfit) == (RejectionKind.DOES_NOT_FIT, Misfit.TOO_LATE)


def test_no_move_starts_while_someone_else_drives(planner, start, parked):
    assert not planner().plan(0, start, 6, [parked], in_control=False).shift_lines


def test_a_lenient_cycle_lists_what_it_would_have_raised(planner, start, parked):
    with pytest.raises(laneplan.Error) as raised:
        planner().plan(0, start, 6, [parked, parked])
    assert planner().plan(0, start, 6, [parked, parked], lenient=True).input_errors == [str(raised.value)]


def test_a_plan_shows_each_stage(planner, start, parked):
    plan = planner().plan(0, start, 6, [parked])
    assert (plan.gear, plan.leg, plan.violations, plan.obstacle) == (laneplan.Gear.FORWARD, 0, [], None)
    assert [track.id for track in plan.tracks] == [7]
    assert plan.shift_lines[0].end_offset > 1
    assert [trial.intent for trial in plan.trials if trial.is_chosen] == [laneplan.Intent.PASS]
    move = next(reason for reason in plan.reasons if reason.effect is laneplan.Effect.MOVE)
    assert move.reason is laneplan.Intent.PASS and move.station == pytest.approx(plan.shift_lines[0].start)
    for path in [plan.shifted_path, plan.smoothed_path, plan.optimised_path]:
        assert np.interp(87, path[:, 0], path[:, 1]) > 7.5
    left, right = plan.bounds
    assert left[0, 1] > 0 > right[0, 1] and plan.optimised_until > plan.station + 50
    assert repr(plan).startswith(f"<Plan: {len(plan.stations)} points at station 4.0 m. Stops in ")


def test_a_stop_that_the_brakes_cannot_keep_is_a_violation(planner, start):
    plan = planner().plan(0, start, 10, [Object(4, "car", (12, 0, 0), 4.5, 1.8)])
    (braking,) = plan.violations
    assert braking.check is laneplan.Check.ACCELERATION and braking.value > braking.limit and plan.obstacle == 4
    assert 0 <= braking.time < 1 and repr(braking) == f"<Violation: {braking}>"


def test_lights_are_obeyed_by_the_id_that_their_lanelet_lists(fixtures):
    town = laneplan.load_map(fixtures / "town.osm")
    (light,) = [element for lanelet in town.lanelets for element in lanelet.regulatory_elements]
    route = town.route((3, 0, 0), (156, 16, 1.57))
    assert laneplan.Planner(town, route).plan(0, (3, 0, 0), 5).unreported_lights == [light]
    stop = laneplan.Planner(town, route).plan(0, (3, 0, 0), 5, lights={light: "red"}).stop
    assert (stop.reason, stop.element) == (StopReason.TRAFFIC_LIGHT, light)


def test_it_reverses_into_a_gap(fixtures):
    lot = laneplan.load_map(fixtures / "lot.osm")
    pose, speed = (45, 0, 0), 3
    planner = laneplan.Planner(lot, lot.route(pose, (68.655, -3, 0)), params={"reversing": {"enabled": True}})
    cars = [Object(index, "car", (x, -3.1, 0), 4.5, 1.8) for index, x in enumerate([64.33, 75.67])]
    for cycle in range(600):
        plan = planner.plan(cycle / 10, pose, speed, cars)
        if plan.gear is laneplan.Gear.REVERSE:
            break
        rows = ahead(plan) if plan.reversing_state == "idle" else plan.trajectory
        *pose, speed = (np.interp(0.1, rows[:, 4], column) for column in rows.T[:4])
    assert plan.gear is laneplan.Gear.REVERSE and plan.reversing_state is not laneplan.ReversingState.IDLE
    assert plan.reversing_way[-1][-1] == pytest.approx((68.655, -3, 0), abs=0.1)


def test_new_parameters_go_over_those_in_force(planner, start):
    own = planner(params={"avoidance": {"enabled": False}})
    own.set_params({"speed_profile": {"max_speed": 4}})
    with pytest.raises(laneplan.Error, match="max_speed"):
        own.set_params({"speed_profile": {"max_speed": -1}})
    assert not own.params["avoidance"]["enabled"]
    assert own.plan(0, start, 3).trajectory[:, 3].max() == pytest.approx(4, abs=0.05)


def test_a_new_route_is_taken_or_found(street, planner, start, goal):
    own = planner()
    own.set_route(street.route(start, (15, 0, 0)))
    assert own.plan(0, start, 1).stop.position == pytest.approx((15, 0), abs=0.01)

    late = laneplan.Planner(street, street.route((100, 6.32, 0), goal))
    with pytest.raises(laneplan.OffRouteError):
        late.plan(0, start, 6)
    late.reroute(start)
    assert late.route.legs == street.route(start, goal).legs and late.plan(0, start, 6).stop_reason == "goal"


def test_each_call_is_recorded_at_once(planner, start, parked, fixtures, tmp_path):
    file = tmp_path / "drive.lpr"
    own = planner(record=file)
    header = file.read_bytes()
    assert header[:8] == (fixtures / "format-1.lpr").read_bytes()[:8]
    own.name_object(7, "the baker's van")
    recorded = own.plan(0, start, 6, [parked])
    assert np.array_equal(recorded.trajectory, planner().plan(0, start, 6, [parked]).trajectory)
    assert b"the baker's van" in file.read_bytes()[len(header) :]
    assert own.recording_error is None and planner().recording_error is None

    whole = file.read_bytes()
    with pytest.raises(laneplan.Error, match="wheel_base"):
        planner(record=file, vehicle={"wheel_base": -1})
    assert file.read_bytes() == whole
    with pytest.raises(FileNotFoundError, match="missing"):
        planner(record=tmp_path / "missing/drive.lpr")


def test_planning_outlasts_its_recording(planner, start, tmp_path):
    resource = pytest.importorskip("resource")
    own = planner(record=tmp_path / "drive.lpr")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1, before[1]))
    try:
        plan = own.plan(0, start, 6)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert plan.stop_reason == "goal" and "too large" in own.recording_error
