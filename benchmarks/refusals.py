"""What explaining a refusal costs, beside the failed search and the preparing of the world, on the public maps."""

import json
import os
import sys
import time
from pathlib import Path
from unittest import mock

import numpy as np

from benchmarks.measure import print_table
from swarm_planner import Planner, PlanningError, load_world
from swarm_planner.planning.pipeline import run

RADII, TRIPS, REPEATS = (0.35, 0.5, 0.7), 10, 3


def milliseconds(work):
    """The least of a few runs."""
    times = []
    for _ in range(REPEATS):
        began = time.perf_counter()
        work()
        times.append(1000 * (time.perf_counter() - began))
    return min(times)


def refusal_of(planner, trip):
    try:
        planner.plan(trip["start"], trip["goal"], seed=0)
    except PlanningError as error:
        return error.code
    return None


def timings(world, trips, radius):
    """For each trip that has no path: preparing, the failed search, and explaining."""
    planner = Planner(world, robot_radius=radius)
    preparing = milliseconds(lambda: Planner(world.with_circles([]), robot_radius=radius))
    for trip in (trip for trip in trips if refusal_of(planner, trip) == "no_path"):
        explained = milliseconds(lambda trip=trip: refusal_of(planner, trip))
        with mock.patch.object(run, "refusal", lambda error, *_: error):
            bare = milliseconds(lambda trip=trip: refusal_of(planner, trip))
        yield preparing, bare, explained - bare


def main():
    if "SWARM_PLANNER_DATA" not in os.environ:
        return "set SWARM_PLANNER_DATA to the folder of public maps"
    folder, rows = Path(os.environ["SWARM_PLANNER_DATA"]), []
    for name, entry in json.loads((folder / "queries.json").read_text()).items():
        world = load_world(folder / entry["map"])
        times = np.array([each for radius in RADII for each in timings(world, entry["queries"][:TRIPS], radius)])
        if len(times):
            ratios = times[:, 2] / times[:, :2].max(axis=1)
            rows.append((name, str(len(times)), *np.median(times, axis=0), np.median(ratios), ratios.max()))
    headers = ("map", "refusals", "ms to prepare", "to search", "to explain", "over the longer of those", "at worst")
    print_table("Explaining a refusal, medians", headers, rows)
    return 0


if __name__ == "__main__":
    sys.exit(main())
