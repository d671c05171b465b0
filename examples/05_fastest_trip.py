"""Plan for least time, and see where the robot is at each second."""

import numpy as np

from swarm_planner import Planner, load_world

world = load_world("office")
planner = Planner(world, objective="time", max_speed=1.5, max_acceleration=1.0)
plan = planner.plan((1.0, 2.0, 0.0), (8.5, 4.0, 1.57), seed=7)
print(f"It arrives after {plan.times[-1]:.1f} s, at up to {plan.speeds.max():.2f} m/s")

x, y, yaw = plan.at(np.arange(0, plan.times[-1], 1.0)).T
axes = plan.plot(world.plot())
axes.quiver(x, y, np.cos(yaw), np.sin(yaw), width=0.004, zorder=5)
axes.figure.savefig("05_fastest_trip.png", bbox_inches="tight")
