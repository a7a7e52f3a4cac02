"""Driving a scenario in closed loop."""

import html
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from ._files import naming
from ._laneplan import Error, StopReason
from ._scenario import CommonRoadSource, YamlSource, open_scenario


@final
@dataclass(frozen=True, eq=False, repr=False)
class Drive:
    """How a drive went. It can be pickled, and shows its replay in a notebook."""

    outcome: str
    """In words: a collision, leaving the road, an error, and whether the goal was reached."""
    arrived: bool
    """Whether it reached its goal, whatever happened on the way."""
    collision: tuple[float, str] | None
    """The time of the first contact, and the name of its object."""
    left_road_at: float | None
    """The time at which the body first left the road."""
    error: str | None
    """What ended it early. `run` raises that, and the exception has the drive as its `drive`."""
    stop_reason: StopReason | None
    """What the nearest stop was for at the end."""
    solution: str | None
    """For a CommonRoad scenario, the text of its solution file."""
    _states: NDArray[np.float64]
    _warnings: list[str]
    _title: str
    _source: CommonRoadSource | YamlSource

    @property
    def states(self) -> NDArray[np.float64]:
        """One row for each cycle: time, x, y, yaw and speed."""
        return self._states.copy()

    @property
    def warnings(self) -> list[str]:
        """What could not be used, or is probably not meant."""
        return list(self._warnings)

    def write_replay(self, path: str | os.PathLike[str]) -> None:
        """Writes the replay as one HTML page. It drives again for that, so the map's files have to be as they were."""
        Path(path).write_bytes(self._page())

    def _repr_html_(self) -> str:
        page = html.escape(self._page().decode())
        style = "width: 100%; height: 720px; border: 0"
        return f'<iframe title="laneplan replay" sandbox="allow-scripts" style="{style}" srcdoc="{page}"></iframe>'

    def _page(self) -> bytes:
        return self._source.case().replay(self._title)

    def __repr__(self) -> str:
        return f"<Drive of {self._title}, {len(self._states)} cycles: {self.outcome}>"


def run(path: str | os.PathLike[str], params: Mapping[str, Any] | None = None) -> Drive:
    """Drives a scenario in closed loop: laneplan's YAML, or CommonRoad's if it ends in .xml."""
    path = Path(path)
    opened = open_scenario(path, params)
    # A file's name need not be valid Unicode, and the page has to be.
    title = path.stem.encode(errors="replace").decode()
    with naming(path):
        drive = Drive(**opened.case.drive(), _title=title, _source=opened.source)
        if drive.error is not None:
            error = Error(drive.error)
            error.drive = drive
            raise error
    return drive
