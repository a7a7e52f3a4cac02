"""Times a call among 50 moving objects from Rust, C++ and Python, on the same inputs.

Run it from the checkout, in a Python that has a release build of the laneplan package. It needs CMake.
They take turns, and each cycle's time is the least of its repeats.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import laneplan
import numpy as np

REPEATS = 15
TARGET = 1.3

Pose = tuple[float, float, float]


def read_pose(words: Iterator[str]) -> Pose:
    return float(next(words)), float(next(words)), float(next(words))


def read_object(words: Iterator[str]) -> Callable[[], laneplan.Object]:
    """What makes the next object from its numbers."""
    name, kind, pose = int(next(words)), next(words), read_pose(words)
    length, width, vx, vy, time_step = (float(next(words)) for _ in range(5))
    poses = [read_pose(words) for _ in range(int(next(words)))]
    prediction = (time_step, np.array(poses)) if poses else None
    return partial(laneplan.Object, name, kind, pose, length, width, (vx, vy), prediction)


def time_python(folder: Path, times_objects: bool) -> list[float]:
    words = iter((folder / "cycles.txt").read_text().split())
    start, goal = read_pose(words), read_pose(words)
    inputs = []
    for now in words:
        pose, speed = read_pose(words), float(next(words))
        inputs.append((float(now), pose, speed, [read_object(words) for _ in range(int(next(words)))]))
    road = laneplan.Map([(folder / "map.osm").read_bytes()])
    planner = laneplan.Planner(road, road.route(start, goal))
    seconds = []
    for when, pose, speed, makers in inputs:
        started = time.perf_counter()
        objects = [make() for make in makers]
        if not times_objects:
            started = time.perf_counter()
        _ = planner.plan(when, pose, speed, objects).trajectory
        seconds.append(time.perf_counter() - started)
    return seconds


def time_program(program: Path, folder: Path) -> list[float]:
    return [float(line) for line in subprocess.check_output([program, folder]).split()]


def main() -> None:
    target = Path(os.environ.get("CARGO_TARGET_DIR", "target")).resolve()
    build = target / "bindings"
    for command in (
        ["cargo", "build", "--release", "-p", "laneplan-benches", "--bin", "calls"],
        ["cmake", "-S", "benches/bindings", "-B", str(build), f"-DLANEPLAN_CARGO_TARGET_DIR={target}"],
        ["cmake", "--build", str(build)],
    ):
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    callers: dict[str, Callable[[Path], list[float]]] = {
        "Rust": lambda folder: time_program(target / "release" / "calls", folder),
        "C++": lambda folder: time_program(build / "calls", folder),
        "Python": lambda folder: time_python(folder, times_objects=False),
        "Python, making its objects": lambda folder: time_python(folder, times_objects=True),
    }
    with tempfile.TemporaryDirectory() as folder:
        rounds = [[caller(Path(folder)) for caller in callers.values()] for _ in range(REPEATS)]
    medians = np.median(np.min(rounds, axis=0), axis=1)
    for name, median in zip(callers, medians, strict=True):
        print(f"{name:28}{median * 1e6:5.0f} µs{median / medians[0]:6.2f} of Rust's")
    if medians.max() > TARGET * medians[0]:
        sys.exit(f"a call may cost {TARGET} times Rust's at most")


if __name__ == "__main__":
    main()
