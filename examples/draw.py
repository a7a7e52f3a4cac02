"""Draws the map, the route and one plan with matplotlib, to the file that is named or to plan.png."""

import sys
from pathlib import Path

import laneplan
import matplotlib.pyplot as plt

street = laneplan.load_map(Path(__file__).resolve().parents[1] / "fixtures/street.osm")
start, goal = (4.0, 0.0, 0.0), (140.15, 26.32, 1.57)
route = street.route(start, goal)
car = laneplan.Object(1, "car", (87.15, 5.42, 0.0), 4.5, 1.8)
plan = laneplan.Planner(street, route).plan(0.0, start, 6.0, [car])

figure, axes = plt.subplots(figsize=(12, 4), layout="constrained")
for lanelet in street.lanelets:
    axes.fill(*lanelet.outline.T, facecolor="0.9", edgecolor="0.6")
for line in route.lines:
    axes.plot(line[:, 0], line[:, 1], "k--", linewidth=0.8)
axes.fill(*car.corners.T, "tab:red")
x, y, _, speed, *_ = plan.trajectory.T
figure.colorbar(axes.scatter(x, y, c=speed, s=8), label="speed in m/s")
axes.set(aspect="equal", xlabel="x in m", ylabel="y in m")
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "plan.png")
