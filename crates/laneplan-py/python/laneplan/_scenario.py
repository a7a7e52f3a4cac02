"""Opening a scenario, and keeping what it takes to drive it again."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ._files import naming, read, read_map
from ._laneplan import MAX_COMMONROAD_SIZE, MAX_YAML_SIZE, Case, Error, params_text, scenario_paths


@dataclass(frozen=True)
class CommonRoadSource:
    """A CommonRoad scenario, which holds its map."""

    content: bytes
    params: str

    def case(self) -> Case:
        return Case.commonroad(self.content, self.params)


@dataclass(frozen=True)
class YamlSource:
    """One of laneplan's scenarios. Its map may be large and shared by many, so that stays in its files."""

    content: bytes
    params: str
    vehicle: bytes | None
    map_path: Path
    map_digest: bytes

    def case(self) -> Case:
        files = read_map(self.map_path)
        if files.digest() != self.map_digest:
            raise Error(f"{self.map_path}: the map has changed since the drive")
        return Case.scenario(self.content, files.load(), self.vehicle, self.params)


@dataclass(frozen=True)
class Opened:
    case: Case
    source: CommonRoadSource | YamlSource


def open_scenario(path: Path, params: Mapping[str, Any] | None) -> Opened:
    with naming(path):
        text = params_text(params)
    return _open_commonroad(path, text) if path.suffix.lower() == ".xml" else _open_yaml(path, text)


def _open_commonroad(path: Path, params: str) -> Opened:
    source = CommonRoadSource(read(path, MAX_COMMONROAD_SIZE), params)
    with naming(path):
        return Opened(source.case(), source)


def _open_yaml(path: Path, params: str) -> Opened:
    content = read(path, MAX_YAML_SIZE)
    with naming(path):
        map_name, vehicle_name = scenario_paths(content)
    files = read_map(_beside(path, map_name))
    road = files.load()
    vehicle = None if vehicle_name is None else read(_beside(path, vehicle_name), MAX_YAML_SIZE)
    source = YamlSource(content, params, vehicle, files.path.absolute(), files.digest())
    with naming(path):
        return Opened(Case.scenario(content, road, vehicle, params), source)


def _beside(path: Path, name: str) -> Path:
    literal = path.parent / name.strip()
    return literal if literal.exists() else path.parent / name.strip().replace("\\", "/")
