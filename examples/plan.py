"""One cycle of the README's scene, and then all of it."""

from pathlib import Path

import laneplan

fixtures = Path(__file__).resolve().parents[1] / "fixtures"
street = laneplan.load_map(fixtures / "street.osm")
start, goal = (4.0, 0.0, 0.0), (140.15, 26.32, 1.57)
planner = laneplan.Planner(street, street.route(start, goal), params={"speed_profile": {"max_speed": 8}})

# Ten times a second:
plan = planner.plan(0.0, start, 6.0, [laneplan.Object(1, "car", (87.15, 5.42, 0.0), 4.5, 1.8)])
print(f"the car's verdict is {plan.verdicts[1]}")
for x, y, _, speed, time, *_ in plan.trajectory[::30]:
    print(f"({x:.1f}, {y:.1f}) at {speed:.1f} m/s after {time:.1f} s")

drive = laneplan.run(fixtures / "parked-car.yaml")
print(f"arrived: {drive.arrived}, after {drive.states[-1, 0]:.1f} s")
