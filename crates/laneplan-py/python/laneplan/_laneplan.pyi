from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

_Pose: TypeAlias = tuple[float, float, float]
_Tree: TypeAlias = Mapping[str, Any]

class Error(ValueError): ...

@final
class Map:
    def __new__(cls, tiles: Sequence[bytes], projector: bytes | None = None) -> Map: ...
    @property
    def warnings(self) -> list[str]: ...
    def route(self, start: _Pose, goal: _Pose, params: _Tree | None = None) -> Route: ...

@final
class Route:
    @property
    def legs(self) -> list[list[int]]: ...
    @property
    def length(self) -> float: ...

@final
class Object:
    def __new__(
        cls,
        id: int,
        kind: str,
        pose: _Pose,
        length: float,
        width: float,
        velocity: tuple[float, float] = ...,
        prediction: tuple[float, Sequence[_Pose]] | None = None,
        hazard_lights: bool = False,
        turn_signal: str = "none",
    ) -> Object: ...

@final
class Plan:
    @property
    def trajectory(self) -> NDArray[np.float64]: ...
    @property
    def stop_reason(self) -> str | None: ...
    @property
    def turn_signal(self) -> str: ...
    @property
    def takeover_request(self) -> bool: ...
    @property
    def needs_new_route(self) -> bool: ...
    @property
    def verdicts(self) -> dict[int, str]: ...
    @property
    def decisions(self) -> dict[int, str]: ...

@final
class Planner:
    def __new__(cls, map: Map, route: Route, vehicle: _Tree | None = None, params: _Tree | None = None) -> Planner: ...
    def plan(
        self,
        time: float,
        pose: _Pose,
        speed: float,
        objects: Sequence[Object] = ...,
        lights: dict[int, str] = ...,
        approved: bool = False,
    ) -> Plan: ...
    def set_goal(self, goal: _Pose) -> None: ...
    def reset(self) -> None: ...

@final
class Drive:
    @property
    def states(self) -> NDArray[np.float64]: ...
    @property
    def arrived(self) -> bool: ...
    @property
    def stop_reason(self) -> str | None: ...
    @property
    def warnings(self) -> list[str]: ...
    @property
    def solution(self) -> str | None: ...

def scenario_paths(content: bytes) -> tuple[str, str | None]: ...
def run_scenario(content: bytes, map: Map, vehicle: bytes | None, params: _Tree | None) -> Drive: ...
def run_commonroad(content: bytes, params: _Tree | None) -> Drive: ...
