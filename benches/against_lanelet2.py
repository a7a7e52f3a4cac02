"""Times laneplan loading a map against Lanelet2 loading it and building its routing graph.

Usage: python against_lanelet2.py target/release/laneplan MAP.osm...

It needs `pip install lanelet2`, GNU time, and the `load` bench built beside the command. Both are
timed from the file to the finished graph, in a process that is already running. The whole
`laneplan map` command is timed as well.
"""

import re
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import lanelet2
from lanelet2.traffic_rules import Locations, Participants

REPEATS = 15


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def load_with_lanelet2(path: Path, origin: tuple[float, float]) -> object:
    projector = lanelet2.projection.UtmProjector(lanelet2.io.Origin(*origin))
    loaded, _ = lanelet2.io.loadRobust(str(path), projector)
    rules = lanelet2.traffic_rules.create(Locations.Germany, Participants.Vehicle)
    return lanelet2.routing.RoutingGraph(loaded, rules)


def first_place(path: Path) -> tuple[float, float]:
    found = re.search(r"""lat=["']([^"']+)["'] +lon=["']([^"']+)""", path.read_text())
    return (float(found[1]), float(found[2])) if found else (0.0, 0.0)


def main(binary: str, *maps: str) -> None:
    print("| Map | Size | Lanelet2 / laneplan | Ratio | As a command | Peak memory / file |")
    print("|---|---|---|---|---|---|")
    for path in map(Path, maps):
        command, origin, size = [binary, "map", str(path)], first_place(path), path.stat().st_size
        ours, whole, theirs = [], [], []
        for _ in range(REPEATS):
            ours.append(float(subprocess.check_output([Path(binary).with_name("load"), path])))
            whole.append(seconds(partial(subprocess.run, command, capture_output=True, check=True)))
            theirs += [seconds(partial(load_with_lanelet2, path, origin)) for _ in range(3)]
        measured = subprocess.run(["time", "-f", "%M", *command], capture_output=True, check=True)
        peak = 1024 * int(measured.stderr.split()[-1])
        times = f"{min(theirs) * 1e3:.1f} / {min(ours) * 1e3:.1f} ms"
        ratios = f"{min(theirs) / min(ours):.1f} | {min(theirs) / min(whole):.1f}"
        print(f"| {path.stem} | {size / 1e6:.1f} MB | {times} | {ratios} | {peak / size:.1f} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
