"""Make a world from an array and some circles."""

import numpy as np

from swarm_planner import Planner, World

# An OccupancyGrid's values: 0 is free, 100 is a wall, and row 0 is at the bottom.
cells = np.zeros((80, 160), int)
cells[:55, 50:54] = 100
cells[25:, 105:109] = 100
barrels = [(4.0, 2.2, 0.3), (6.5, 1.4, 0.2)]  # x, y and radius, in metres
world = World.from_grid(cells, resolution=0.05).with_circles(barrels)

plan = Planner(world).plan((1.0, 1.0), (7.0, 3.0), seed=7)
print(f"{plan.length:.2f} m long")

axes = plan.plot(world.plot())
axes.figure.savefig("02_own_map.png", bbox_inches="tight")
