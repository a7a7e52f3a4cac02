"""The scenes that the tests share."""

from pathlib import Path

import laneplan
import pytest


@pytest.fixture(scope="session")
def fixtures():
    return Path(__file__).parents[3] / "fixtures"


@pytest.fixture(scope="session")
def street(fixtures):
    return laneplan.load_map(fixtures / "street.osm")


@pytest.fixture
def start():
    return (4.0, 0.0, 0.0)


@pytest.fixture
def goal():
    return (140.15, 26.32, 1.57)


@pytest.fixture
def planner(street, start, goal):
    """Makes a new planner along the street."""
    return lambda **keys: laneplan.Planner(street, street.route(start, goal), **keys)


@pytest.fixture
def parked():
    return laneplan.Object(7, "car", (87.15, 5.42, 0.0), 4.5, 1.8)
