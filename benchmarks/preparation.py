"""What a replan costs when the costmap is new: from the raw grid to a path, beside pyastar2d's search alone.

The robot has moved on a little, and a crate has appeared on its path.
"""

import contextlib

import numpy as np

from benchmarks.measure import print_table, timed, with_geometric_mean
from benchmarks.paths import grid_search
from benchmarks.trips import RADIUS, as_costmap, courses, inflated_values
from swarm_planner import Planner, PlanningError, World

SMALL_CELLS = 1_000_000
DRIVEN, TO_THE_CRATE, LEAST_TRIP = 0.5, 2.0, 3.2  # in metres along the last path
_AROUND_A_CRATE = 1.0  # in metres: more than its inflation


def start_and_crate(plan):
    return (plan.points[round(metres / plan.length * len(plan.points))] for metres in (DRIVEN, TO_THE_CRATE))


def with_crate(costmap, place):
    values, reach = costmap.values.copy(), round(_AROUND_A_CRATE / costmap.resolution)
    column, row = costmap.frame.to_cells(place).astype(int)
    crate, near = (
        np.zeros(values.shape, bool),
        np.s_[max(row - reach, 0) : row + reach, max(column - reach, 0) : column + reach],
    )
    crate[row : row + 2, column : column + 2] = True
    values[near] = np.maximum(values[near], inflated_values(World.from_grid(crate[near], costmap.resolution)))
    return values


def compare(course):
    costmap, peer = as_costmap(course.world), grid_search(course.world)
    planner, rows = Planner(costmap, robot_radius=RADIUS), []
    planner.warm_up()
    for seed, trip in enumerate(course.trips):
        planner = planner.with_world(costmap)
        with contextlib.suppress(PlanningError):
            if (last := planner.plan(trip["start"], trip["goal"], seed)).length < LEAST_TRIP:
                continue
            start, crate = start_and_crate(last)
            world, reading = timed(World.from_costmap, with_crate(costmap, crate), costmap.resolution, costmap.origin)
            planner, updating = timed(planner.with_world, world)
            planning = timed(planner.plan, start, trip["goal"], seed, previous=last)[1]
            whole = timed(Planner, world, robot_radius=RADIUS)[1]
            rows.append((whole, updating, reading + updating + planning, peer({**trip, "start": start})[1]))
    whole, updating, replanning, searching = 1000 * np.median(rows, axis=0)
    return costmap.values.size, whole, updating, replanning, replanning / searching


def main():
    rows = {course.name: (compare(course), course.is_public) for course in courses()}
    headers = ["map", "cells", "ms to prepare it whole", "to update it", "to the new path", "over pyastar2d's"]
    for title, belongs in {
        "our maps": lambda _, is_public: not is_public,
        "public maps": lambda _, is_public: is_public,
        "small public maps": lambda cells, is_public: is_public and cells < SMALL_CELLS,
    }.items():
        if chosen := [(name, *row) for name, (row, is_public) in rows.items() if belongs(row[0], is_public)]:
            print_table(f"From a changed costmap to a new path: {title}", headers, with_geometric_mean(chosen))


if __name__ == "__main__":
    main()
