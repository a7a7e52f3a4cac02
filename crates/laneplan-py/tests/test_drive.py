"""A drive's replay, pickling and Ctrl-C."""

import html
import pickle
import re
import shutil
import signal
import time

import laneplan
import numpy as np
import pytest


@pytest.fixture
def scenario(fixtures, tmp_path):
    """Writes a scenario on a copy of the street."""

    def write(start="{x: 4, y: 0, yaw: 0, speed: 6}", duration=2, more=""):
        shutil.copy(fixtures / "street.osm", tmp_path)
        text = f"map: street.osm\nstart: {start}\ngoal: {{x: 140.15, y: 26.32, yaw: 1.57}}\nduration: {duration}\n"
        (tmp_path / "short.yaml").write_text(text + more)
        return tmp_path / "short.yaml"

    return write


def test_a_drive_survives_pickling_with_its_replay(scenario, tmp_path):
    params = {"speed_profile": {"max_speed": 3.25}}
    drive = laneplan.run(scenario(), params)
    params.clear()
    scenario().unlink()
    copy = pickle.loads(pickle.dumps(drive))
    assert np.array_equal(copy.states, drive.states) and copy.stop_reason is laneplan.StopReason.GOAL
    assert repr(copy) == f"<Drive of short, {len(drive.states)} cycles: {drive.outcome}>"
    copy.write_replay(tmp_path / "replay.html")
    page = (tmp_path / "replay.html").read_text()
    assert page.startswith("<!doctype html>") and '"short"' in page
    assert f"s and {drive.states[-1, 1] - 4:.0f} m" in page


def test_a_notebook_gets_the_page_in_a_frame(fixtures):
    frame = laneplan.run(fixtures / "lane-change.xml")._repr_html_()
    page = html.unescape(re.fullmatch('<iframe [^>]* srcdoc="([^"]*)"></iframe>', frame)[1])
    assert page.startswith("<!doctype html>") and page.rstrip().endswith("</html>")


def test_there_is_no_replay_on_another_map(scenario, tmp_path):
    drive = laneplan.run(scenario())
    with (tmp_path / "street.osm").open("a") as file:
        file.write("\n")
    with pytest.raises(laneplan.Error, match="street.osm: the map has changed"):
        drive.write_replay(tmp_path / "replay.html")
    assert not (tmp_path / "replay.html").exists()


@pytest.mark.parametrize(("at", "cycles"), [(0, 0), (1, 10)])
def test_an_error_is_pickled_with_its_drive(scenario, at, cycles):
    with pytest.raises(laneplan.Error) as raised:
        laneplan.run(scenario(more=f"pose_jumps: [{{at: {at}, left: 300}}]"))
    error = pickle.loads(pickle.dumps(raised.value))
    assert error.drive.states.shape == (cycles, 5) and str(error).endswith(f"short.yaml: {error.drive.error}")


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer's signal")
def test_a_signal_ends_a_long_drive(scenario):
    crawl = scenario(start="{x: 4, y: 0, yaw: 0}", duration=3000, more="requests: [{max_speed: 0}]")
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    begin = time.process_time()
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.1)
        with pytest.raises(KeyboardInterrupt):
            laneplan.run(crawl)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
    assert time.process_time() - begin < 0.5
