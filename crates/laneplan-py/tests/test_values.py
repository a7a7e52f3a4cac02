"""Enums, and what may stand for a tuple or a parameter."""

import dataclasses
import json
import pickle
import types

import laneplan
import numpy as np
import pytest
from laneplan import Object, StopReason


def test_an_enum_does_what_its_string_did(planner, start):
    reason = planner().plan(0, start, 6).stop_reason
    assert reason is StopReason.GOAL and isinstance(reason, str)
    assert (str(reason), f"{reason:>5}", json.dumps(reason), {"goal": 1}[reason]) == ("goal", " goal", '"goal"', 1)
    assert repr(reason) == "StopReason.GOAL"
    assert pickle.loads(pickle.dumps(reason)) is reason


def test_every_class_is_taken_as_a_member_or_as_a_string():
    assert len(laneplan.ObjectClass) == 8
    for kind in laneplan.ObjectClass:
        assert Object(1, kind, (0, 0, 0), 1, 1).kind is Object(1, kind.value, (0, 0, 0), 1, 1).kind is kind
    with pytest.raises(laneplan.Error, match="tram.*pedestrian"):
        Object(1, "tram", (0, 0, 0), 1, 1)


def unaligned(rows):
    records = np.zeros(len(rows), dtype=[("flag", "u1"), ("row", "f8", 3)])
    records["row"] = rows
    return records["row"]


@pytest.mark.parametrize(
    "convert",
    [
        list,
        np.array,
        unaligned,
        lambda rows: np.array(rows, dtype=float),
        lambda rows: np.array(rows, dtype=np.float32),
        lambda rows: np.array(rows, dtype=">f8"),
        lambda rows: np.array(rows, dtype=float, order="F"),
        lambda rows: np.array(rows[::-1], dtype=float)[::-1],
        lambda rows: np.frombuffer(b"0" + np.array(rows, dtype=float).tobytes(), offset=1).reshape(2, 3),
    ],
)
def test_any_list_or_array_stands_for_a_tuple(convert):
    poses = [[40, 1, 0], [41, 2, 1]]
    rows = convert(poses)
    car = Object(1, "car", rows[0], 4, 2, rows[1][:2], [0.5, rows])
    assert (car.pose, car.velocity, car.predictions[0].poses.tolist()) == ((40, 1, 0), (41, 2), poses)


@pytest.mark.parametrize(
    ("poses", "message"),
    [
        (np.zeros((3, 2)), r"\(x, y, yaw\), but they have 2 columns"),
        ([(0, 0, 0), (0, 0)], "row 1 differs"),
        ([range(10**15)], "too many"),
        (np.broadcast_to(0.0, (10**12, 3)), "limit"),
    ],
)
def test_rows_of_the_wrong_shape_are_refused(poses, message):
    with pytest.raises(laneplan.Error, match=message):
        laneplan.Prediction(1, 0.1, poses)


def test_a_sequence_of_the_wrong_length_is_refused(planner, start):
    with pytest.raises(laneplan.Error, match="expected 3 numbers, but there are 2"):
        planner().plan(0, (4, 0), 6)
    with pytest.raises(laneplan.Error, match="limit"):
        planner().plan(0, start, 6, range(10**15))
    with pytest.raises(laneplan.Error, match="more than"):
        planner(params={"mpt": range(10**15)})


@pytest.mark.parametrize("five", [np.int8(5), np.uint64(5), np.float32(5), np.longdouble(5), np.array(5.0)])
def test_a_parameter_may_be_any_numpy_scalar(planner, five):
    tree = {"speed_profile": {"max_speed": five}, "avoidance": {"enabled": np.bool_(False)}}
    params = planner(params=tree, vehicle={"wheel_base": five}).params
    assert (params["speed_profile"]["max_speed"], params["avoidance"]["enabled"]) == (5, False)


def test_parameters_may_be_any_mapping_or_a_dataclass(planner):
    speeds = dataclasses.make_dataclass("Speeds", ["max_speed"])(5)
    params = planner(params=types.MappingProxyType({"speed_profile": speeds})).params
    assert params["speed_profile"]["max_speed"] == 5
    assert planner(params=params).params == params


def test_an_object_has_a_box_or_a_polygon():
    corners = [[2, 0], [-1, 1], [-1, -1]]
    wedge = Object(1, "unknown", (10, 0, 0), polygon=corners)
    assert (wedge.polygon.tolist(), wedge.length, wedge.width) == (corners, 4, 2)
    box = Object(2, "car", (10, 0, 0), 4, 2, hazard_lights=True, turn_signal="left")
    assert box.polygon is None and box.corners.tolist() == [[8, -1], [12, -1], [12, 1], [8, 1]]
    assert box.hazard_lights and box.turn_signal is laneplan.TurnSignal.LEFT
    assert repr(box) == "<Object 2: car at (10.0, 0.0), 0.0 m/s>"
    with pytest.raises(laneplan.Error, match="no corner"):
        Object(1, "car", (0, 0, 0), polygon=[])
    for shape in [{}, {"length": 4}, {"length": 4, "width": 2, "polygon": corners}]:
        with pytest.raises(TypeError, match="either"):
            Object(1, "car", (0, 0, 0), **shape)
