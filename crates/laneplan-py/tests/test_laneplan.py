"""The installed package, as a user calls it."""

import sys
import threading
from pathlib import Path

import laneplan
import numpy as np
import pytest

FIXTURES = Path(__file__).parents[3] / "fixtures"
START, GOAL = (4.0, 0.0, 0.0), (140.15, 26.32, 1.57)


def planner(**keys):
    street = laneplan.load_map(FIXTURES / "street.osm")
    return laneplan.Planner(street, street.route(START, GOAL), **keys)


def test_a_cycle_gives_an_array_with_its_reasons():
    car = laneplan.Object(7, "car", (87.15, 5.42, 0.0), 4.5, 1.8)
    passing = planner().plan(0, START, 6, [car])
    assert passing.trajectory.shape[1] == 7 and np.isfinite(passing.trajectory).all()
    assert (passing.verdicts, passing.stop_reason) == ({7: "avoiding"}, "goal")
    stopping = planner(params={"avoidance": {"enabled": False}}).plan(0, START, 6, [car])
    assert (stopping.decisions, stopping.stop_reason) == ({7: "stop"}, "obstacle")
    stop = stopping.reasons[-1]
    assert (stop.effect, stop.reason, stop.object, stop.element) == ("stop", "obstacle", 7, None)
    assert str(stop).startswith("Stops in ") and not stopping.hazard_lights


def test_bad_input_raises_the_librarys_message_and_changes_nothing():
    with pytest.raises(laneplan.Error, match="max_sped"):
        planner(params={"speed_profile": {"max_sped": 3}})
    with pytest.raises(laneplan.Error, match="wheel_base"):
        planner(vehicle={"wheel_base": -1})
    endless = {}
    endless["mpt"] = endless
    with pytest.raises(laneplan.Error, match="nested"):
        planner(params=endless)
    disturbed = planner()
    for lights, speed in [({}, float("nan")), ({5: "red"}, 6), ({5: "blue"}, 6)]:
        with pytest.raises(laneplan.Error):
            disturbed.plan(0, START, speed, lights=lights)
    assert np.array_equal(disturbed.plan(0, START, 6).trajectory, planner().plan(0, START, 6).trajectory)


def test_both_kinds_of_scenario_run():
    own = laneplan.run(FIXTURES / "parked-car.yaml")
    slower = laneplan.run(FIXTURES / "parked-car.yaml", {"speed_profile": {"max_speed": 6}})
    assert own.arrived and own.solution is None and len(slower.states) > len(own.states)
    theirs = laneplan.run(FIXTURES / "lane-change.xml")
    assert theirs.arrived and "<ksTrajectory" in theirs.solution
    with pytest.raises(laneplan.Error, match="street.osm"):
        laneplan.run(FIXTURES / "street.osm")


def test_a_drive_names_its_collision_and_an_error_carries_its_drive(tmp_path):
    struck = (FIXTURES / "lane-change.xml").read_text().replace("<x>50</x><y>3.6</y>", "<x>9</x><y>0</y>")
    (tmp_path / "struck.xml").write_text(struck)
    drive = laneplan.run(tmp_path / "struck.xml")
    assert drive.collision == (0.0, "21") and drive.outcome.startswith("collision with 21 at 0.0 s")

    (tmp_path / "street.osm").write_bytes((FIXTURES / "street.osm").read_bytes())
    off_route = "\npose_jumps: [{at: 1, left: 300}]\n"
    (tmp_path / "drive.yaml").write_text((FIXTURES / "parked-car.yaml").read_text() + off_route)
    with pytest.raises(laneplan.Error) as raised:
        laneplan.run(tmp_path / "drive.yaml")
    assert len(raised.value.drive.states) == 10 and raised.value.drive.error


def test_other_threads_run_while_it_plans():
    own, go, ran = planner(), threading.Event(), []
    posts = [laneplan.Object(i, "unknown", (20 + i / 100, -9.0, 0.0), 0.2, 0.2) for i in range(3000)]
    other = threading.Thread(target=lambda: ran.append(go.wait()))
    other.start()
    interval = sys.getswitchinterval()
    # The interpreter then never takes the lock away, so only a call that releases it lets the thread run.
    sys.setswitchinterval(1000)
    try:
        go.set()
        for cycle in range(200):
            if not ran:
                own.plan(cycle / 10, START, 0, posts)
        assert ran
    finally:
        sys.setswitchinterval(interval)
        other.join()
