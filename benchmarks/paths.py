"""Our paths beside pyastar2d's, timed in turn, and beside NavFn's and Theta*'s as recorded for the public maps.

python -m benchmarks.paths [--picture FILE]

Length and bending are summed over a map's trips, and bending is the integral of squared curvature. Clearance is the
median of each path's least. Time is that of the median plan, exact check included, on a world that is already prepared.
pyastar2d searches Nav2's stock inflation costs.

The manual's 13 other maps were measured apart from this, with 40 random trips on each and NavFn built from Nav2's jazzy
branch. They are the small house and bookstore of aws-robotics; maze of turtlebot4; smoothers_world of navigation2;
berlin, torino, columbia, levinelobby and mtl of f1tenth_simulator; and ipa-kitchen, ipa-apartment, izs-campus and izs-
carpark-top of cob_environments.
"""

import argparse
import sys
from typing import NamedTuple

import numpy as np
import pyastar2d

from benchmarks.measure import checker_of, print_table, shape_of, shape_ratios, timed, with_geometric_mean
from benchmarks.picture import draw_ratios
from benchmarks.trips import RADIUS, as_costmap, courses, inflated_values
from swarm_planner import Planner

_NAVFN_COST_RANGE = 0.8 * 252 / 50  # how much dearer than free space NavFn finds a costmap's dearest cell
_SHAPE = ("length", "bending", "clearance")


class Row(NamedTuple):
    name: str
    milliseconds: float
    time_ratio: float
    ratios: dict  # for each peer: our length, bending and clearance over its own
    touching: int


def grid_search(world):
    values = inflated_values(world)
    weights = np.where(values >= 99, np.inf, 1 + _NAVFN_COST_RANGE * values / 98).astype(np.float32)

    def search(trip):
        start, goal = world.frame.to_cells([trip["start"], trip["goal"]]).astype(int)[:, ::-1]
        cells, seconds = timed(pyastar2d.astar_path, weights, tuple(start), tuple(goal), allow_diagonal=True)
        return world.frame.to_metres(cells[:, ::-1] + 0.5), seconds

    return search


def run(course, on_costmap):
    world = as_costmap(course.world) if on_costmap else course.world
    planner, peer, checker = Planner(world, robot_radius=RADIUS), grid_search(course.world), checker_of(course.world)
    planner.warm_up()
    runs = [
        (*timed(planner.plan, trip["start"], trip["goal"], seed), *peer(trip)) for seed, trip in enumerate(course.trips)
    ]
    plans, our_seconds, peer_paths, peer_seconds = zip(*runs, strict=True)
    ours = [shape_of(plan.points, checker) for plan in plans]
    ratios = {"pyastar2d": shape_ratios(ours, [shape_of(points, checker) for points in peer_paths])}
    for name, key in {"NavFn": "navfn", "Theta*": "theta_star"}.items() if course.is_public else ():
        ratios[name] = shape_ratios(ours, [[trip[key][figure] for figure in _SHAPE] for trip in course.trips])
    forbidden = checker_of(world)
    touching = sum(not forbidden.is_clear(plan.points, 0.0 if on_costmap else RADIUS) for plan in plans)
    median = np.median(our_seconds)
    return Row(course.name, 1000 * median, median / np.median(peer_seconds), ratios, touching)


def report(kind, rows, peers):
    headers = ["map", "ms", "time / pyastar2d", *(f"{figure} / {peer}" for peer in peers for figure in _SHAPE)]
    figures = [(*row[:3], *(ratio for peer in peers for ratio in row.ratios[peer])) for row in rows]
    print_table(f"{kind}: {sum(row.touching for row in rows)} paths touch", headers, with_geometric_mean(figures))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--picture", help="draw the public maps' ratios into this file")
    picture, every_course, touching, public = parser.parse_args().picture, list(courses()), 0, {}
    for kind, on_costmap in (("plain", False), ("as costmaps", True)):
        rows = [run(course, on_costmap) for course in every_course]
        touching += sum(row.touching for row in rows)
        report(f"Our maps, {kind}", [row for row in rows if "NavFn" not in row.ratios], ["pyastar2d"])
        if recorded := [row for row in rows if "NavFn" in row.ratios]:
            report(f"Public maps, {kind}", recorded, ["NavFn", "Theta*"])
            public[kind] = recorded
    if picture and public:
        draw_ratios(public, picture)
    return bool(touching)


if __name__ == "__main__":
    sys.exit(main())
