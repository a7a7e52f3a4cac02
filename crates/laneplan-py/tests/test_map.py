"""Maps, routes and their files."""

import os

import laneplan
import numpy as np
import pytest


def test_lanelets_and_a_routes_line_are_arrays(street, start, goal):
    route = street.route(start, goal)
    first = next(lanelet for lanelet in street.lanelets if lanelet.id == route.legs[0][0])
    assert first.kind is laneplan.LaneletKind.ROAD and first.left[0, 1] > 0 > first.right[0, 1]
    assert np.array_equal(first.outline, np.vstack([first.left, first.right[::-1]]))
    (line,) = route.lines
    for station, pose in [(route.start, start), (route.goal, goal)]:
        assert [np.interp(station, line[:, 4], column) for column in line.T[:3]] == pytest.approx(pose, abs=0.05)


def test_a_route_goes_through_the_lanelets_that_are_given(street, start, goal):
    (ids,) = street.route(start, goal).legs
    assert street.route(start, goal, lanelets=np.array(ids)).legs == [ids]
    with pytest.raises(laneplan.Error, match="not connected"):
        street.route(start, goal, lanelets=[ids[0], ids[-1]])


def test_a_height_above_the_road_is_off_the_map(street, planner, start, goal):
    assert street.route(start, goal, start_height=0, goal_height=0).length == street.route(start, goal).length
    calls = [
        lambda: street.route(start, goal, start_height=9),
        lambda: street.route(start, goal, goal_height=9),
        lambda: planner().set_goal(goal, height=9),
        lambda: planner().reroute(start, height=9),
    ]
    for call in calls:
        with pytest.raises(laneplan.Error):
            call()


@pytest.mark.parametrize(
    ("name", "call", "mebibytes"),
    [("a.osm", laneplan.load_map, 1024), ("a.yaml", laneplan.run, 16), ("a.xml", laneplan.run, 128)],
)
def test_a_file_past_its_limit_is_refused(tmp_path, name, call, mebibytes):
    (tmp_path / name).touch()
    os.truncate(tmp_path / name, (mebibytes << 20) + 1)
    with pytest.raises(laneplan.Error, match=f"{name}: the file is larger than the limit of {mebibytes} MiB"):
        call(tmp_path / name)


def test_tiles_share_one_limit(tmp_path):
    for name in ["a.osm", "b.osm"]:
        (tmp_path / name).touch()
        os.truncate(tmp_path / name, 600 << 20)
    with pytest.raises(laneplan.Error, match="together"):
        laneplan.load_map(tmp_path)
