"""Opening maps and scenarios. The library itself reads only bytes."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ._laneplan import Drive, Error, Map, run_commonroad, run_scenario, scenario_paths

_PROJECTOR = "map_projector_info.yaml"


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except Error as error:
        error.args = (f"{path}: {error}",)
        raise


def load_map(path: str | os.PathLike[str]) -> Map:
    """Reads a Lanelet2 OSM file or a folder of tiles, in the frame of the projector file in or beside it."""
    path = Path(path)
    tiles = [path]
    if path.is_dir():
        tiles = sorted(tile for tile in path.glob("*.[oO][sS][mM]") if not tile.name.startswith("."))
    if not tiles:
        raise Error(f"{path}: the folder has no .osm file")
    projectors = (folder / _PROJECTOR for folder in (path, path.absolute().parent))
    projector = next((file.read_bytes() for file in projectors if file.is_file()), None)
    with _naming(path):
        return Map([tile.read_bytes() for tile in tiles], projector)


def run(path: str | os.PathLike[str], params: Mapping[str, Any] | None = None) -> Drive:
    """Drives a scenario in closed loop: laneplan's YAML, or CommonRoad's if it ends in .xml."""
    path = Path(path)
    content = path.read_bytes()

    def beside(name: str) -> Path:
        literal = path.parent / name.strip()
        return literal if literal.exists() else path.parent / name.strip().replace("\\", "/")

    with _naming(path):
        if path.suffix.lower() == ".xml":
            return run_commonroad(content, params)
        map_name, vehicle = scenario_paths(content)
    road = load_map(beside(map_name))
    with _naming(path):
        return run_scenario(content, road, None if vehicle is None else beside(vehicle).read_bytes(), params)
