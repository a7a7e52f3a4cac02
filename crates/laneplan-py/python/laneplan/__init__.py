"""On-road path planning from a Lanelet2 map, after Autoware's published designs. It is not safety-certified."""

from ._files import load_map, run
from ._laneplan import Drive, Error, Map, Object, Plan, Planner, Reason, Route

__all__ = ["Drive", "Error", "Map", "Object", "Plan", "Planner", "Reason", "Route", "load_map", "run"]
