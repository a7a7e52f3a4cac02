"""The stages that need no map."""

import laneplan
import numpy as np
import pytest
from laneplan import Check, FailureCause, Gear, MisuseKind, Object, SearchStatus, ShiftLine, Side, StopReason, stages

STRAIGHT = np.array([[0.0, 0.0], [150.0, 0.0]])
POSE = (5.0, 0.0, 0.0)


def along_x(y):
    return STRAIGHT + (0, y)


def steady(speed, yaw=0.0):
    """Five seconds along the x axis, as rows of x, y, yaw, speed and time."""
    return np.array([(5 + speed * time, 0, yaw, speed, time) for time in np.arange(0, 5, 0.1)])


def checks(*arguments, **keys):
    return [violation.check for violation in stages.validate(*arguments, **keys)]


def test_a_path_is_made_of_points_poses_or_its_own_rows():
    curve = stages.Path([(0, 0, 0), (20, 20, np.pi / 2)])
    assert curve.end > stages.Path([(0, 0), (20, 20)]).end + 2
    stretch = curve.ahead_of(10, 10)
    again = stages.Path(stretch.points)
    assert (again.start, again.end, again.stops) == (5, 20, [(20, StopReason.GOAL)])
    assert again.open_ended().with_stop(12).stops == [(12, StopReason.REQUESTED)]
    with pytest.raises(laneplan.Error, match="4 columns"):
        stages.Path(np.ones((3, 4)))
    with pytest.raises(laneplan.Error, match="two distinct points"):
        stages.Path([])


def test_fit_rounds_a_corner_for_the_vehicle():
    corner = [(0, 0), (30, 0), (30, 30)]
    assert abs(stages.fit(corner, 2).points[:, 3]).max() <= np.tan(0.7) / 2.79
    with pytest.raises(laneplan.Error, match="waypoint 1"):
        stages.fit(corner, 2, {"wheel_base": 12})


def test_the_band_smooths_its_horizon_or_all():
    x = np.arange(200.0)
    wavy = np.column_stack([x, 0.05 * np.sin(x)])
    band = stages.ElasticBand({"elastic_band": {"num_points": 50}})
    first = band.plan(wavy)
    whole = band.plan_whole(wavy)
    assert first.is_smoothed and first.misuse is None and first.smoothed_until < 60
    assert whole.smoothed_until > 190
    assert abs(whole.path.points[10:-10, 3]).max() < 0.01


def test_mpt_keeps_the_body_inside_or_says_where_it_cannot():
    mpt = stages.Mpt()
    narrowing = [(0, -2), (30, -2), (50, -0.3), (150, -0.3)]
    inside = mpt.plan(0, POSE, 5, STRAIGHT, (along_x(3), narrowing))
    assert inside.failure is None and inside.misuse is None and inside.in_the_way is None
    assert np.interp(70, *inside.path.points.T[:2]) > 0.64 and 70 < inside.checked_until < 150

    blocked = mpt.plan_whole(POSE, 5, STRAIGHT, (along_x(1.2), narrowing))
    failure = blocked.failure
    assert 30 < failure.station < 50 and failure.cause is FailureCause.BOUND and failure.object is None
    assert isinstance(failure.side, Side) and f"{failure.side} bound" in str(failure)
    assert repr(failure) == f"<Failure: {failure}>" and str(failure) in repr(blocked)
    assert blocked.path.stops[0][1] is StopReason.DRIVABLE_AREA


def test_a_misuse_has_its_kind_and_its_figure():
    swapped = stages.Mpt().plan_whole(POSE, 5, STRAIGHT, (along_x(-2), along_x(2))).misuse
    assert (swapped.kind, swapped.station, swapped.distance) == (MisuseKind.BOUNDS_SWAPPED, None, None)
    assert "swapped" in str(swapped) and repr(swapped) == f"<Misuse: {swapped}>"
    astray = stages.Mpt().plan(0, (5, 40, 0), 5, STRAIGHT, (2, 2), station=5).misuse
    assert astray.kind is MisuseKind.WRONG_STATION and astray.distance == pytest.approx(40, abs=1)
    rough = stages.ElasticBand().plan([(0, 0), (30, 0), (10, 10)]).misuse
    assert rough.kind is MisuseKind.ROUGH_PATH and rough.station == pytest.approx(30, abs=3)


def test_mpt_passes_what_stands_beside_the_path():
    cars = [Object(1, "car", (50, -1.9, 0), 4.5, 1.8), Object(2, "car", (120, 0, 0), 4.5, 1.8)]
    whole = stages.Mpt().plan_whole(POSE, 5, STRAIGHT, (3, 2), cars, steering_angle=0.05)
    assert (whole.passed, whole.in_the_way, whole.checked_until) == ([1], [2], 150)
    assert np.interp(5, whole.path.points[:, 4], whole.path.points[:, 3]) == pytest.approx(0.018, abs=0.005)


@pytest.mark.parametrize(("make", "bounds"), [(stages.Mpt, [(2, 2)]), (stages.SpeedProfile, [])])
def test_a_stage_remembers_the_time_until_it_is_reset(make, bounds):
    stage = make()
    stage.plan(9, POSE, 5, STRAIGHT, *bounds)
    with pytest.raises(laneplan.Error, match="backwards"):
        stage.plan(0, POSE, 5, STRAIGHT, *bounds)
    stage.reset()
    assert repr(stage.plan(0, POSE, 5, STRAIGHT, *bounds)) == repr(make().plan(0, POSE, 5, STRAIGHT, *bounds))


def test_a_station_tells_two_passes_of_a_place_apart():
    angles = np.arange(0, 4 * np.pi, 0.05)
    twice = np.column_stack([20 * np.sin(angles), 20 - 20 * np.cos(angles), angles])
    pose, lap = twice[10], 40 * np.pi
    assert stages.Mpt().plan_whole(pose, 3, twice, (2, 2), station=lap + 10).path.start > lap
    assert stages.Mpt().plan(0, pose, 3, twice, (2, 2), station=lap + 10).path.start > lap
    stopped = stages.Path(twice).with_limit(0, lap, 1)
    assert not any(
        limit.speed == 1 for limit in stages.SpeedProfile().plan(0, pose, 1, stopped, station=lap + 10).limits
    )


def test_shift_lines_move_a_path():
    length = stages.shift_distance(2, jerk=0.5, speed=5)
    out, back = ShiftLine.out_and_back(60, 70, 2, length)
    assert (out.start, out.end, out.start_offset, out.end_offset) == (pytest.approx(60 - length), 60, 0, 2)
    assert out.max_speed(0.5, 10) == pytest.approx(5)
    assert out.with_acceleration_limit(5, 0.4).max_speed(10, 0.4) == pytest.approx(5)
    assert stages.shift_offsets([out, back], np.array([0, 60 - length / 2, 65])) == pytest.approx([0, 1, 2])
    shifted = stages.shift(STRAIGHT, [out, back], spacing=1).points
    assert len(shifted) == 151 and shifted[65, :2] == pytest.approx([65, 2])
    merged = stages.merge_shifts([[out, back], [ShiftLine(0, 20, 0, 1)]])
    assert stages.shift_offsets(merged, [25, 65, 140]) == pytest.approx([1, 2, 1])
    with pytest.raises(laneplan.Error, match="does not continue"):
        stages.shift(STRAIGHT, [out, out])


def test_speeds_keep_to_the_path_and_stop_for_an_object():
    path = stages.Path(STRAIGHT).with_limit(0, 150, 9).with_limit(60, 70, 3)
    car = Object(4, "car", (120, 0, 0), 4.5, 1.8)
    profile = stages.SpeedProfile(params={"speed_profile": {"max_speed": 6}})
    speeds = profile.plan(0, POSE, 5, path, [car], acceleration=-0.5)
    x, _, _, speed, _, acceleration, _ = speeds.trajectory.T
    assert (speed.max(), np.interp(65, x, speed)) == pytest.approx((6, 3), abs=0.05)
    assert np.interp(5, x, acceleration) == pytest.approx(-0.5)
    assert (speeds.stop_reason, speeds.obstacle, speeds.decisions) == ("obstacle", 4, {4: "stop"})
    assert 100 < speeds.stop_station < 114 and any(limit.speed == 3 for limit in speeds.limits)


def test_the_validator_finds_contacts_and_breaches():
    assert checks(steady(10), POSE, 10, bounds=(along_x(2), along_x(-2))) == []
    (contact,) = stages.validate(steady(10), POSE, 10, [Object(7, "car", (30, 0, 0), 4.5, 1.8)])
    assert (contact.check, contact.object) == (Check.CONTACT, 7)
    closing = ([(0, 2), (20, 2), (60, 0)], along_x(-2))
    assert checks(steady(10), POSE, 10, bounds=closing) == [Check.BOUNDS]
    assert checks(steady(10), POSE, 10, bounds=closing, optimised_length=10) == []
    assert checks(steady(10), POSE, 3) == [Check.START]


def test_the_validator_takes_the_gear_the_limits_and_further_columns():
    backwards = steady(1, yaw=np.pi)
    assert checks(backwards, (5, 0, np.pi), 1, gear=Gear.REVERSE) == []
    assert Check.HEADINGS in checks(backwards, (5, 0, np.pi), 1)
    claimed = np.column_stack([steady(1), np.full(50, 2), np.full(50, 0.5)])
    assert checks(claimed, POSE, 1) == [Check.CURVATURE, Check.ACCELERATION]
    assert checks(claimed, POSE, 1, limits={"acceleration": 3}, vehicle={"wheel_base": 1}) == []


def test_a_malformed_trajectory_is_a_violation():
    holed = steady(10)
    holed[7, 0] = np.nan
    for rows in [holed, holed[:1], []]:
        assert checks(rows, POSE, 10) == [Check.FINITE]
    bounds = (along_x(2), along_x(-2))
    for rows in [holed, holed[:1]]:
        assert checks(rows, POSE, 10, bounds=bounds) == [Check.FINITE]
    with pytest.raises(laneplan.Error, match="two distinct points"):
        checks([], POSE, 10, bounds=bounds)


def test_a_plan_passes_the_validator(planner, start, parked):
    plan = planner().plan(0, start, 6, [parked])
    length = plan.optimised_until - plan.stations[0]
    assert checks(plan.trajectory, start, 6, plan.tracks, bounds=plan.bounds, optimised_length=length) == []


def test_the_search_parks_or_says_why_not():
    cars = [[(x, -0.9), (x + 4.5, -0.9), (x + 4.5, 0.9), (x, 0.9)] for x in (-7, 5.2)]
    street = [(-15, -1.3), (20, -1.3), (20, 5.5), (-15, 5.5)]
    start, goal = (-6, 2.8, 0), (0, 0, 0)
    outcome = stages.search(start, goal, np.array(cars), area=street)
    legs = outcome.way.legs
    assert outcome.status is SearchStatus.FOUND and Gear.REVERSE in [leg.gear for leg in legs]
    assert outcome.way.length == pytest.approx(sum(leg.length for leg in legs)) and outcome.way.margin > 0
    assert legs[-1].points()[-1, :3] == pytest.approx(goal, abs=1e-6)
    assert 0.1 < np.diff(legs[0].points(spacing=0.5)[:, 4]).max() <= 0.5

    hurried = stages.search(start, goal, cars, area=street, params={"max_steps": 1})
    assert (hurried.status, hurried.way) == (SearchStatus.GAVE_UP, None)
    assert stages.search(start, goal, cars, vehicle={"wheel_base": 5}).status is SearchStatus.GOAL_BLOCKED
    assert stages.search((-6, 9, 0), goal, area=street).status is SearchStatus.START_BLOCKED


def test_a_path_gives_its_limits():
    (limit,) = stages.Path(STRAIGHT).with_limit(60, 70, 3).limits
    assert limit.speed == 3
