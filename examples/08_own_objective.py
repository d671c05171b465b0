"""Plan for an objective of your own, here to stay near a radio mast. The proof that the path is clear stays ours."""

import numpy as np

from swarm_planner import Planner, load_world

MAST = (11.0, 2.0)


def radio_energy(points):
    """Each metre costs more with the square of its distance from the mast."""
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
    return steps @ (1 + ((points[1:] - MAST) ** 2).sum(axis=1))


world = load_world("pillars")
shortest = Planner(world).plan(world.start, world.goal, seed=1)
plan = Planner(world, objective=radio_energy).plan(world.start, world.goal, seed=1)
print(f"It takes {plan.cost:.0f} units of energy, and the usual path {radio_energy(shortest.points):.0f}")

axes = plan.plot(world.plot())
axes.plot(*shortest.points.T, ":", color="grey")
axes.plot(*MAST, "^", color="orange", markersize=12, zorder=5)
axes.figure.savefig("08_own_objective.png", bbox_inches="tight")
