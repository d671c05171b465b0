"""Plan for your own price of a metre: here, the effort of climbing."""

import numpy as np

from swarm_planner import Planner, World


def height(x, y):
    return 1.2 * np.exp(-((x - 8) ** 2 + (y - 5) ** 2) / 6) + 0.8 * np.exp(-((x - 14) ** 2 + (y - 8) ** 2) / 4)


def effort(x, y, heading):
    """Arrays in, an array out. Uphill is dear, and downhill gives nothing back."""
    slope = (height(x + 0.01 * np.cos(heading), y + 0.01 * np.sin(heading)) - height(x, y)) / 0.01
    return 1 + 15 * np.maximum(slope, 0)


field = World.from_circles([], bounds=(0, 0, 20, 12), resolution=0.05)
planner = Planner(field, cost_per_metre=effort)
plan = planner.plan((1, 4), (19, 8), seed=7)
print(f"{plan.length:.2f} m, for an effort of {plan.cost:.2f}")

plan.plot(planner.plot()).figure.savefig("09_hills.png", bbox_inches="tight")
