"""Among a user's prices: what the metaheuristic adds on hills, and how the time grows with the number of zones.

The hills are those of the shipped study, laid over each map. Both weights are 0, so a path costs its effort alone,
which is added up here from the function itself. The optimisers have equal budgets.
"""

import numpy as np

from benchmarks.measure import best_seconds, print_table, timed, with_geometric_mean
from benchmarks.trips import RADIUS, courses
from swarm_planner import Planner, World, Zone
from swarm_planner.studies.hills import effort

TRIPS, BUDGET, MOST_CELLS = 20, 3000, 1_000_000
PLAIN = {"robot_radius": RADIUS, "clearance_weight": 0, "smoothness_weight": 0}


def effort_along(points):
    moves = np.diff(points, axis=0)
    return np.hypot(*moves.T) @ effort(*(points[:-1] + moves / 2).T, np.arctan2(moves[:, 1], moves[:, 0]))


def on_hills(course):
    blind = Planner(course.world, **PLAIN)
    aware, sampling = timed(blind.replace, cost_per_metre=effort)
    aware.warm_up()
    rivals = [aware.replace(algorithm=name, max_evaluations=BUDGET) for name in ("none", "random_search", "xcos_tanh")]
    plans = [
        [planner.plan(trip["start"], trip["goal"], seed) for planner in (blind, *rivals, aware)]
        for seed, trip in enumerate(course.trips[:TRIPS])
    ]
    shortest, guide, *others, _ = np.sum([[effort_along(plan.points) for plan in row] for row in plans], axis=0)
    slower = np.median([row[-1].seconds / row[0].seconds for row in plans])
    return course.name, shortest / guide, *(others / guide), slower, sampling


def among_zones(count):
    """From the bare corners to a path across a hall, in which a fifth of the floor has some rule."""
    chance, side = np.random.default_rng(0), 50 * np.sqrt(0.2 / count)
    square, rules = np.array([(0, 0), (1, 0), (1, 1), (0, 1)]), [{"cost": 2}, {"max_speed": 0.3}, {"one_way": 1.0}]
    places = chance.uniform(0, 50 - side, (count, 2))

    def plan():
        shift = chance.uniform(0, 1e-3)  # so that nothing is remembered
        zones = [Zone(place + shift + side * square, **rules[index % 3]) for index, place in enumerate(places)]
        return Planner(World.from_grid(np.zeros((1000, 1000), np.int8), 0.05).with_zones(zones)).plan(
            (1, 1), (49, 49), 0
        )

    return plan


def main():
    rows = [on_hills(course) for course in courses() if course.world.values.size < MOST_CELLS]
    headers = ("map", "the shortest path", "random search", "default optimiser", "time over no price", "s to sample")
    print_table("Effort on hills, over that of the guide with no optimiser", headers, with_geometric_mean(rows))
    counts = (10, 100, 1000)
    seconds = best_seconds(*map(among_zones, counts), rounds=3)
    rows = [
        (count, 1000 * each, each / before)
        for count, each, before in zip(counts, seconds, [seconds[0], *seconds], strict=False)
    ]
    print_table("Zones on 1000 x 1000 cells", ("zones", "ms to prepare and plan", "over a tenth as many"), rows)


if __name__ == "__main__":
    main()
