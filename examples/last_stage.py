"""Makes another planner's rough waypoints drivable, and checks the result. It needs no map."""

import numpy as np
from laneplan import Object, stages

# What a learned planner might give: a lane's middle, with noise.
x = np.arange(0.0, 100.0, 2.0)
middle = np.column_stack([x, 4 * np.sin(x / 25)])
waypoints = middle + np.random.default_rng(0).normal(0, 0.1, middle.shape)
bounds = middle + (0, 2.2), middle - (0, 2.2)
pose = (4.0, 0.64, 0.16)
speed = 5.0
objects = [Object(1, "car", (80.0, -0.2, -0.16), 4.5, 1.8)]

path = stages.fit(waypoints, max_distance=0.5)
optimised = stages.Mpt().plan_whole(pose, speed, path, bounds, objects)
speeds = stages.SpeedProfile().plan(0.0, pose, speed, optimised.path, objects)
violations = stages.validate(speeds.trajectory, pose, speed, objects, bounds=bounds)

print(optimised, speeds, f"violations: {violations}", sep="\n")
