"""A cart on mecanum wheels faces along the aisle, and slides into a bay that it could not turn into."""

import numpy as np

from swarm_planner import Planner, load_world

world = load_world("bay")
planner = Planner(
    world,
    footprint=[(0.45, 0.3), (0.45, -0.3), (-0.45, -0.3), (-0.45, 0.3)],
    drive="holonomic",
    max_sideways_speed=0.3,
)
plan = planner.plan((1.2, 2.4, 0.0), (6.025, 2.15, 0.0), seed=7)
print(f"It arrives facing {plan.yaws[-1]:.2f} rad, and travelling toward {plan.headings[-1]:.2f} rad")

axes = plan.plot(world.plot())
x, y, yaws = plan.poses[::10].T
axes.quiver(x, y, np.cos(yaws), np.sin(yaws), width=0.004, zorder=5)  # where it faces
axes.figure.savefig("11_sideways.png", bbox_inches="tight")
