from collections.abc import Mapping, Sequence
from enum import Enum
from os import PathLike
from typing import Any, Final, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

from ._drive import Drive
from ._name import Name

__all__ = [
    "MAX_COMMONROAD_SIZE",
    "MAX_MAP_SIZE",
    "MAX_YAML_SIZE",
    "AvoidanceState",
    "Case",
    "Check",
    "Decision",
    "Effect",
    "ElasticBand",
    "Error",
    "Failure",
    "FailureCause",
    "Gear",
    "Intent",
    "LaneChangeState",
    "Lanelet",
    "LaneletKind",
    "Leg",
    "LimitReason",
    "Map",
    "Misfit",
    "Misuse",
    "MisuseKind",
    "Mpt",
    "NoDrivableLaneState",
    "Object",
    "ObjectClass",
    "OffRouteError",
    "Optimised",
    "Path",
    "Plan",
    "Planner",
    "Prediction",
    "Reason",
    "Rejection",
    "RejectionKind",
    "Request",
    "ReversingState",
    "Route",
    "SearchOutcome",
    "SearchStatus",
    "ShiftLine",
    "Side",
    "Smoothed",
    "SpeedLimit",
    "SpeedProfile",
    "Speeds",
    "StopReason",
    "Trial",
    "TurnSignal",
    "VehicleState",
    "Verdict",
    "Violation",
    "Way",
    "fit",
    "merge_shifts",
    "params_text",
    "scenario_paths",
    "search",
    "shift",
    "shift_distance",
    "shift_offsets",
    "validate",
]

_Array: TypeAlias = NDArray[np.float64]
_Numbers: TypeAlias = Sequence[float] | NDArray[Any]
_Rows: TypeAlias = Sequence[_Numbers] | NDArray[Any]
_Pose: TypeAlias = _Numbers
_Path: TypeAlias = Path | _Rows
_Bounds: TypeAlias = _Numbers | Sequence[_Rows]
_Tree: TypeAlias = Mapping[str, Any]

MAX_MAP_SIZE: Final[int]
MAX_YAML_SIZE: Final[int]
MAX_COMMONROAD_SIZE: Final[int]

class Error(ValueError):
    drive: Drive
    """Only on an error that ends a drive: that drive, up to there."""

class OffRouteError(Error): ...

class AvoidanceState(Name, Enum):
    FOLLOWING = "following"
    PREPARED = "prepared"
    SHIFTING = "shifting"
    YIELDING = "yielding"
    AWAITING_APPROVAL = "awaiting_approval"
    BLOCKED = "blocked"

class Check(Name, Enum):
    FINITE = "finite"
    TIMES = "times"
    DISTANCES = "distances"
    SPEEDS = "speeds"
    HEADINGS = "headings"
    START = "start"
    CURVATURE = "curvature"
    STEERING_RATE = "steering_rate"
    ACCELERATION = "acceleration"
    LATERAL_ACCELERATION = "lateral_acceleration"
    BOUNDS = "bounds"
    CONTACT = "contact"

class Decision(Name, Enum):
    IGNORE = "ignore"
    GO = "go"
    FOLLOW = "follow"
    YIELD = "yield"
    STOP = "stop"

class Effect(Name, Enum):
    STOP = "stop"
    LIMIT = "limit"
    MOVE = "move"

class FailureCause(Name, Enum):
    BOUND = "bound"
    OBJECT = "object"
    CURVATURE = "curvature"
    UNEXPLORED = "unexplored"
    OTHER = "other"

class Gear(Name, Enum):
    FORWARD = "forward"
    REVERSE = "reverse"

class Intent(Name, Enum):
    PASS = "pass"
    CHANGE_LANE = "change_lane"
    PULL_OUT = "pull_out"
    PULL_OVER = "pull_over"
    MOVE_OVER = "move_over"
    ABORT = "abort"
    EVADE = "evade"
    BACK_UP = "back_up"
    SHUNT = "shunt"

class LaneChangeState(Name, Enum):
    IDLE = "idle"
    SOLID_LINE = "solid_line"
    DOES_NOT_FIT = "does_not_fit"
    BLOCKED = "blocked"
    NO_GAP = "no_gap"
    AWAITING_APPROVAL = "awaiting_approval"
    CHANGING = "changing"

class LaneletKind(Name, Enum):
    ROAD = "road"
    SHOULDER = "shoulder"
    CROSSWALK = "crosswalk"
    OTHER = "other"

class LimitReason(Name, Enum):
    REQUESTED = "requested"
    ARRIVAL = "arrival"
    ROAD = "road"
    TOP_SPEED = "top_speed"
    BEND = "bend"
    LEAD = "lead"
    SENSOR_RANGE = "sensor_range"
    SPEED_BUMP = "speed_bump"
    CROSSWALK = "crosswalk"
    JUNCTION = "junction"
    PERSON_AT_KERB = "person_at_kerb"
    SHIFT = "shift"
    SQUEEZE = "squeeze"
    AVOIDANCE_WAIT = "avoidance_wait"
    LANE_CHANGE_WAIT = "lane_change_wait"
    SHUNT = "shunt"

class Misfit(Name, Enum):
    OFF_PATH = "off_path"
    TOO_LATE = "too_late"
    STOP_AHEAD = "stop_ahead"
    OTHER_OBJECT = "other_object"
    ROAD = "road"
    SOLID_LINE = "solid_line"
    OTHER = "other"

class MisuseKind(Name, Enum):
    WRONG_STATION = "wrong_station"
    WRONG_WAY = "wrong_way"
    BOUNDS_SWAPPED = "bounds_swapped"
    UNBOUNDED = "unbounded"
    ROUGH_PATH = "rough_path"
    OTHER = "other"

class NoDrivableLaneState(Name, Enum):
    INIT = "init"
    APPROACHING = "approaching"
    INSIDE = "inside"
    STOPPED = "stopped"

class ObjectClass(Name, Enum):
    CAR = "car"
    TRUCK = "truck"
    BUS = "bus"
    TRAILER = "trailer"
    MOTORCYCLE = "motorcycle"
    BICYCLE = "bicycle"
    PEDESTRIAN = "pedestrian"
    UNKNOWN = "unknown"

class RejectionKind(Name, Enum):
    DOES_NOT_FIT = "does_not_fit"
    UNSAFE = "unsafe"
    TOO_CLOSE = "too_close"
    BLOCKED = "blocked"
    STANDS_IN_ONCOMING_LANE = "stands_in_oncoming_lane"
    BLOCKS_JUNCTION = "blocks_junction"
    TRAPPED = "trapped"
    HARD_BRAKING = "hard_braking"
    NOT_APPROVED = "not_approved"
    NOT_EVALUATED = "not_evaluated"
    OTHER = "other"

class ReversingState(Name, Enum):
    IDLE = "idle"
    SEARCHING = "searching"
    WAITING = "waiting"
    DRIVING = "driving"
    PARKED = "parked"

class SearchStatus(Name, Enum):
    FOUND = "found"
    START_BLOCKED = "start_blocked"
    GOAL_BLOCKED = "goal_blocked"
    NO_WAY = "no_way"
    GAVE_UP = "gave_up"

class Side(Name, Enum):
    LEFT = "left"
    RIGHT = "right"

class StopReason(Name, Enum):
    GOAL = "goal"
    OBSTACLE = "obstacle"
    AVOIDANCE_WAIT = "avoidance_wait"
    NO_DRIVABLE_LANE = "no_drivable_lane"
    DRIVABLE_AREA = "drivable_area"
    REQUESTED = "requested"
    TRAFFIC_LIGHT = "traffic_light"
    STOP_SIGN = "stop_sign"
    GIVE_WAY = "give_way"
    CROSSWALK = "crosswalk"
    DETECTION_AREA = "detection_area"
    LANE_CHANGE_WAIT = "lane_change_wait"
    HORIZON = "horizon"
    CUSP = "cusp"
    SEARCH = "search"
    NO_WAY = "no_way"
    REVERSING_WAIT = "reversing_wait"

class TurnSignal(Name, Enum):
    NONE = "none"
    LEFT = "left"
    RIGHT = "right"

class Verdict(Name, Enum):
    DISABLED = "disabled"
    OUTSIDE_DETECTION_AREA = "outside_detection_area"
    NOT_TARGET_CLASS = "not_target_class"
    MOVING = "moving"
    BEHIND = "behind"
    TOO_FAR = "too_far"
    NEAR_GOAL = "near_goal"
    NO_SHIFT_NEEDED = "no_shift_needed"
    BELOW_EXECUTION_THRESHOLD = "below_execution_threshold"
    NEAR_TRAFFIC_LIGHT = "near_traffic_light"
    NEAR_CROSSWALK = "near_crosswalk"
    ON_CENTRELINE = "on_centreline"
    NOT_PARKED = "not_parked"
    AVOIDING = "avoiding"
    NO_ROOM = "no_room"
    DOES_NOT_FIT = "does_not_fit"
    YIELDING = "yielding"
    AWAITING_APPROVAL = "awaiting_approval"

@final
class Map:
    def __new__(cls, tiles: Sequence[bytes], projector: bytes | None = None) -> Map: ...
    @property
    def warnings(self) -> list[str]: ...
    @property
    def lanelets(self) -> list[Lanelet]: ...
    def route(
        self,
        start: _Pose,
        goal: _Pose,
        params: _Tree | None = None,
        *,
        lanelets: Sequence[int] | NDArray[np.integer[Any]] | None = None,
        start_height: float | None = None,
        goal_height: float | None = None,
    ) -> Route: ...

@final
class Lanelet:
    @property
    def id(self) -> int: ...
    @property
    def kind(self) -> LaneletKind: ...
    @property
    def left(self) -> _Array: ...
    @property
    def right(self) -> _Array: ...
    @property
    def outline(self) -> _Array: ...
    @property
    def speed_limit(self) -> float | None: ...
    @property
    def regulatory_elements(self) -> list[int]: ...

@final
class Route:
    @property
    def legs(self) -> list[list[int]]: ...
    @property
    def lines(self) -> list[_Array]: ...
    @property
    def start(self) -> float: ...
    @property
    def goal(self) -> float: ...
    @property
    def length(self) -> float: ...

@final
class Prediction:
    def __new__(cls, probability: float, time_step: float, poses: _Rows) -> Prediction: ...
    @property
    def probability(self) -> float: ...
    @property
    def time_step(self) -> float: ...
    @property
    def poses(self) -> _Array: ...

@final
class Object:
    def __new__(
        cls,
        id: int,
        kind: ObjectClass | str,
        pose: _Pose,
        length: float | None = None,
        width: float | None = None,
        velocity: _Numbers = ...,
        prediction: tuple[float, _Rows] | list[Any] | None = None,
        hazard_lights: bool = False,
        turn_signal: TurnSignal | str = ...,
        *,
        predictions: Sequence[Prediction] = ...,
        polygon: _Rows | None = None,
    ) -> Object: ...
    @property
    def id(self) -> int: ...
    @property
    def kind(self) -> ObjectClass: ...
    @property
    def pose(self) -> tuple[float, float, float]: ...
    @property
    def length(self) -> float: ...
    @property
    def width(self) -> float: ...
    @property
    def velocity(self) -> tuple[float, float]: ...
    @property
    def predictions(self) -> list[Prediction]: ...
    @property
    def polygon(self) -> _Array | None: ...
    @property
    def corners(self) -> _Array: ...
    @property
    def hazard_lights(self) -> bool: ...
    @property
    def turn_signal(self) -> TurnSignal: ...

@final
class Request:
    @staticmethod
    def stop_at(place: _Numbers) -> Request: ...
    @staticmethod
    def max_speed(speed: float, between: _Rows | None = None) -> Request: ...
    @staticmethod
    def arrive(place: _Numbers, seconds: float, speed: float | None = None) -> Request: ...
    @staticmethod
    def appointment(between: _Rows, times: _Numbers, speeds: _Numbers) -> Request: ...

@final
class VehicleState:
    @property
    def pose(self) -> tuple[float, float, float]: ...
    @property
    def speed(self) -> float: ...
    @property
    def acceleration(self) -> float | None: ...
    @property
    def steering_angle(self) -> float | None: ...

@final
class Reason:
    @property
    def effect(self) -> Effect: ...
    @property
    def reason(self) -> StopReason | LimitReason | Intent: ...
    @property
    def station(self) -> float: ...
    @property
    def speed(self) -> float | None: ...
    @property
    def position(self) -> tuple[float, float]: ...
    @property
    def object(self) -> int | None: ...
    @property
    def element(self) -> int | None: ...

@final
class SpeedLimit:
    @property
    def stations(self) -> tuple[float, float]: ...
    @property
    def speed(self) -> float: ...
    @property
    def reason(self) -> LimitReason: ...
    @property
    def object(self) -> int | None: ...
    @property
    def element(self) -> int | None: ...

@final
class Violation:
    @property
    def check(self) -> Check: ...
    @property
    def time(self) -> float: ...
    @property
    def value(self) -> float: ...
    @property
    def limit(self) -> float: ...
    @property
    def object(self) -> int | None: ...

@final
class Rejection:
    @property
    def kind(self) -> RejectionKind: ...
    @property
    def object(self) -> int | None: ...
    @property
    def misfit(self) -> Misfit | None: ...
    @property
    def time(self) -> float | None: ...
    @property
    def gap(self) -> float | None: ...
    @property
    def needs(self) -> float | None: ...
    @property
    def depth(self) -> float | None: ...
    @property
    def excess(self) -> float | None: ...
    @property
    def deceleration(self) -> float | None: ...

@final
class Trial:
    @property
    def intent(self) -> Intent | None: ...
    @property
    def rejection(self) -> Rejection | None: ...
    @property
    def is_chosen(self) -> bool: ...

@final
class ShiftLine:
    def __new__(cls, start: float, end: float, start_offset: float, end_offset: float) -> ShiftLine: ...
    @staticmethod
    def out_and_back(start: float, end: float, offset: float, length: float) -> list[ShiftLine]: ...
    def with_acceleration_limit(self, speed: float, acceleration: float) -> ShiftLine: ...
    def max_speed(self, jerk: float, acceleration: float) -> float: ...
    @property
    def start(self) -> float: ...
    @property
    def end(self) -> float: ...
    @property
    def start_offset(self) -> float: ...
    @property
    def end_offset(self) -> float: ...

@final
class Plan:
    @property
    def trajectory(self) -> _Array: ...
    @property
    def stations(self) -> _Array: ...
    @property
    def gear(self) -> Gear: ...
    @property
    def stop_reason(self) -> StopReason | None: ...
    @property
    def stop(self) -> Reason | None: ...
    @property
    def turn_signal(self) -> TurnSignal: ...
    @property
    def takeover_request(self) -> bool: ...
    @property
    def hazard_lights(self) -> bool: ...
    @property
    def reasons(self) -> list[Reason]: ...
    @property
    def needs_new_route(self) -> bool: ...
    @property
    def awaiting_approval(self) -> int | None: ...
    @property
    def violations(self) -> list[Violation]: ...
    @property
    def input_errors(self) -> list[str]: ...
    @property
    def state(self) -> VehicleState: ...
    @property
    def station(self) -> float: ...
    @property
    def obstacle(self) -> int | None: ...
    @property
    def verdicts(self) -> dict[int, Verdict]: ...
    @property
    def decisions(self) -> dict[int, Decision]: ...
    @property
    def limits(self) -> list[SpeedLimit]: ...
    @property
    def tracks(self) -> list[Object]: ...
    @property
    def unconfirmed(self) -> list[Object]: ...
    @property
    def unreported_lights(self) -> list[int]: ...
    @property
    def giving_way(self) -> list[int]: ...
    @property
    def leg(self) -> int: ...
    @property
    def lane_change_state(self) -> LaneChangeState: ...
    @property
    def avoidance_state(self) -> AvoidanceState: ...
    @property
    def no_drivable_lane_state(self) -> NoDrivableLaneState: ...
    @property
    def reversing_state(self) -> ReversingState: ...
    @property
    def trials(self) -> list[Trial]: ...
    @property
    def shift_lines(self) -> list[ShiftLine]: ...
    @property
    def shifted_path(self) -> _Array: ...
    @property
    def smoothed_path(self) -> _Array: ...
    @property
    def optimised_path(self) -> _Array: ...
    @property
    def optimised_until(self) -> float: ...
    @property
    def bounds(self) -> tuple[_Array, _Array]: ...
    @property
    def reversing_way(self) -> list[_Array]: ...

@final
class Planner:
    def __new__(
        cls,
        map: Map,
        route: Route,
        vehicle: _Tree | None = None,
        params: _Tree | None = None,
        *,
        record: str | PathLike[str] | None = None,
    ) -> Planner: ...
    def plan(
        self,
        time: float,
        pose: _Pose,
        speed: float,
        objects: Sequence[Object] = ...,
        lights: dict[int, str] = ...,
        approved: bool = False,
        *,
        acceleration: float | None = None,
        steering_angle: float | None = None,
        requests: Sequence[Request] = ...,
        sensor_range: float | None = None,
        approved_move: int | None = None,
        in_control: bool = True,
        lenient: bool = False,
    ) -> Plan: ...
    def set_goal(self, goal: _Pose, *, height: float | None = None) -> None: ...
    def set_route(self, route: Route) -> None: ...
    def reroute(self, pose: _Pose, *, height: float | None = None) -> None: ...
    def set_params(self, params: _Tree) -> None: ...
    def reset(self) -> None: ...
    def name_object(self, id: int, name: str) -> None: ...
    @property
    def params(self) -> dict[str, Any]: ...
    @property
    def route(self) -> Route: ...
    @property
    def recording_error(self) -> str | None: ...

@final
class Path:
    def __new__(cls, points: _Rows) -> Path: ...
    @property
    def points(self) -> _Array: ...
    @property
    def start(self) -> float: ...
    @property
    def end(self) -> float: ...
    @property
    def stops(self) -> list[tuple[float, StopReason]]: ...
    @property
    def limits(self) -> list[SpeedLimit]: ...
    def with_stop(self, station: float) -> Path: ...
    def with_limit(self, start: float, end: float, speed: float) -> Path: ...
    def open_ended(self) -> Path: ...
    def ahead_of(self, station: float, length: float) -> Path: ...

def fit(waypoints: _Rows, max_distance: float, vehicle: _Tree | None = None) -> Path: ...

@final
class Misuse:
    @property
    def kind(self) -> MisuseKind: ...
    @property
    def station(self) -> float | None: ...
    @property
    def distance(self) -> float | None: ...

@final
class ElasticBand:
    def __new__(cls, params: _Tree | None = None) -> ElasticBand: ...
    def plan(self, path: _Path) -> Smoothed: ...
    def plan_whole(self, path: _Path) -> Smoothed: ...
    def reset(self) -> None: ...

@final
class Smoothed:
    @property
    def path(self) -> Path: ...
    @property
    def is_smoothed(self) -> bool: ...
    @property
    def smoothed_until(self) -> float: ...
    @property
    def misuse(self) -> Misuse | None: ...

@final
class Mpt:
    def __new__(cls, vehicle: _Tree | None = None, params: _Tree | None = None) -> Mpt: ...
    def plan(
        self,
        time: float,
        pose: _Pose,
        speed: float,
        path: _Path,
        bounds: _Bounds,
        objects: Sequence[Object] = ...,
        *,
        steering_angle: float | None = None,
        station: float | None = None,
    ) -> Optimised: ...
    def plan_whole(
        self,
        pose: _Pose,
        speed: float,
        path: _Path,
        bounds: _Bounds,
        objects: Sequence[Object] = ...,
        *,
        steering_angle: float | None = None,
        station: float | None = None,
    ) -> Optimised: ...
    def reset(self) -> None: ...

@final
class Failure:
    @property
    def station(self) -> float: ...
    @property
    def cause(self) -> FailureCause: ...
    @property
    def side(self) -> Side | None: ...
    @property
    def object(self) -> int | None: ...

@final
class Optimised:
    @property
    def path(self) -> Path: ...
    @property
    def checked_until(self) -> float: ...
    @property
    def failure(self) -> Failure | None: ...
    @property
    def passed(self) -> list[int]: ...
    @property
    def in_the_way(self) -> list[int] | None: ...
    @property
    def misuse(self) -> Misuse | None: ...

def shift(path: _Path, lines: Sequence[ShiftLine], spacing: float = 0.5) -> Path: ...
def shift_offsets(lines: Sequence[ShiftLine], stations: _Numbers) -> _Array: ...
def merge_shifts(manoeuvres: Sequence[Sequence[ShiftLine]]) -> list[ShiftLine]: ...
def shift_distance(shift: float, jerk: float, speed: float) -> float: ...

@final
class SpeedProfile:
    def __new__(cls, vehicle: _Tree | None = None, params: _Tree | None = None) -> SpeedProfile: ...
    def plan(
        self,
        time: float,
        pose: _Pose,
        speed: float,
        path: _Path,
        objects: Sequence[Object] = ...,
        *,
        acceleration: float | None = None,
        station: float | None = None,
    ) -> Speeds: ...
    def reset(self) -> None: ...

@final
class Speeds:
    @property
    def trajectory(self) -> _Array: ...
    @property
    def stop_reason(self) -> StopReason | None: ...
    @property
    def stop_station(self) -> float | None: ...
    @property
    def obstacle(self) -> int | None: ...
    @property
    def decisions(self) -> dict[int, Decision]: ...
    @property
    def limits(self) -> list[SpeedLimit]: ...

def validate(
    trajectory: _Rows,
    pose: _Pose,
    speed: float,
    objects: Sequence[Object] = ...,
    *,
    bounds: _Bounds | None = None,
    gear: Gear | str = ...,
    vehicle: _Tree | None = None,
    limits: _Tree | None = None,
    optimised_length: float | None = None,
) -> list[Violation]: ...
def search(
    start: _Pose,
    goal: _Pose,
    obstacles: Sequence[_Rows] | NDArray[Any] = ...,
    *,
    area: _Rows | None = None,
    vehicle: _Tree | None = None,
    params: _Tree | None = None,
) -> SearchOutcome: ...

@final
class SearchOutcome:
    @property
    def status(self) -> SearchStatus: ...
    @property
    def way(self) -> Way | None: ...

@final
class Way:
    @property
    def legs(self) -> list[Leg]: ...
    @property
    def length(self) -> float: ...
    @property
    def margin(self) -> float: ...

@final
class Leg:
    @property
    def gear(self) -> Gear: ...
    @property
    def length(self) -> float: ...
    def points(self, spacing: float = 0.1) -> _Array: ...

@final
class Case:
    @staticmethod
    def scenario(content: bytes, map: Map, vehicle: bytes | None, params: str) -> Case: ...
    @staticmethod
    def commonroad(content: bytes, params: str) -> Case: ...
    def drive(self) -> dict[str, Any]: ...
    def replay(self, title: str) -> bytes: ...

def scenario_paths(content: bytes) -> tuple[str, str | None]: ...
def params_text(params: _Tree | None) -> str: ...
