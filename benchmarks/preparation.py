"""What a replan costs when the costmap is new: from the raw grid to a path, beside pyastar2d's search alone."""

import numpy as np

from benchmarks.measure import print_table, timed, with_geometric_mean
from benchmarks.paths import grid_search
from benchmarks.trips import RADIUS, courses, inflated_values
from swarm_planner import Planner, World

SMALL_CELLS = 1_000_000


def compare(course):
    values, world, peer = inflated_values(course.world), course.world, grid_search(course.world)

    def prepare():
        return Planner(World.from_costmap(values, world.resolution, world.origin), robot_radius=RADIUS)

    def replan(seed, trip):
        planner, preparing = timed(prepare)
        return preparing, preparing + timed(planner.plan, trip["start"], trip["goal"], seed)[1]

    prepare().warm_up()
    rows = [(*replan(seed, trip), peer(trip)[1]) for seed, trip in enumerate(course.trips)]
    preparing, both, searching = np.median(rows, axis=0)
    return values.size, 1000 * preparing, 1000 * both, both / searching


def main():
    rows = {course.name: (compare(course), course.is_public) for course in courses()}
    headers = ["map", "cells", "ms to prepare", "ms to prepare and plan", "over pyastar2d's"]
    for title, belongs in {
        "our maps": lambda _, is_public: not is_public,
        "public maps": lambda _, is_public: is_public,
        "small public maps": lambda cells, is_public: is_public and cells < SMALL_CELLS,
    }.items():
        if chosen := [(name, *row) for name, (row, is_public) in rows.items() if belongs(row[0], is_public)]:
            print_table(f"Preparing a costmap and planning once: {title}", headers, with_geometric_mean(chosen))


if __name__ == "__main__":
    main()
