"""A cart and two cars on the public maps, beside Nav2's Smac planners as recorded, and the public parking cases.

The cart's peer is the lattice planner, on the five maps of 5 cm cells, and the cars' is Hybrid-A*. Only trips that both
solved count. Length, turning and least clearance are summed over a map's trips, time is its median, and the summary has
geometric means over the maps. Smac's times were recorded as ratios to pyastar2d's, which runs beside us.
"""

import json
import logging
import os
import resource
import sys
from pathlib import Path

import numpy as np
import shapely
from support import motion

from benchmarks.measure import checker_of, print_table, timed, with_geometric_mean
from benchmarks.paths import grid_search
from swarm_planner import Planner, PlanningError, World, load_world

ROBOTS = {"cart": motion.CART, "car": motion.CAR, "reversing car": motion.REVERSING_CAR}
_PARKER = [(3.76, 0.971), (3.76, -0.971), (-0.929, -0.971), (-0.929, 0.971)]
_PARKING_CELL, _PARKING_ROOM = 0.025, 16


def public_trips():
    """Each public map's name, world and trips between poses; none unless SWARM_PLANNER_DATA names their folder."""
    if folder := os.environ.get("SWARM_PLANNER_DATA"):
        logging.getLogger("swarm_planner").setLevel(logging.ERROR)
        for name, listed in json.loads(Path(folder, "pose_queries.json").read_text()).items():
            yield name, load_world(Path(folder, listed["map"])), listed["queries"]


def plan_or_none(planner, start, goal, seed):
    try:
        return planner.plan(start, goal, seed)
    except PlanningError:
        return None


def beside_smac(world, trips, name):
    """Ratios on the trips that both solved; and counts of those, of clean ones missed, of contacts and of cusps."""
    planner, peer, checker = Planner(world, **ROBOTS[name]), grid_search(world), checker_of(world)
    planner.warm_up()
    ours, theirs, missed, touching = [], [], 0, 0
    for seed, trip in enumerate(trips):
        if not (smac := trip["smac"].get(name)):
            continue
        plan, seconds = timed(plan_or_none, planner, trip["start"], trip["goal"], seed)
        missed += plan is None and not smac["touches"]
        if plan is not None:
            touching += checker.distance_to_shapes(motion.bodies(plan.poses, ROBOTS[name]["footprint"])) <= 0
            turning, smac_seconds = (
                abs(motion.steps_of(plan.poses)[1]).sum(),
                smac["time / pyastar2d"] * peer(_ends(trip))[1],
            )
            ours.append((plan.length, turning, plan.clearance, motion.cusps(plan.poses), seconds))
            theirs.append((smac["length"], smac["turning"], smac["clearance"], smac["cusps"], smac_seconds))
    if not ours:
        return None
    (*sums, cusps, _), (*peer_sums, peer_cusps, _) = np.sum(ours, axis=0), np.sum(theirs, axis=0)
    seconds, peer_seconds = np.median(ours, axis=0)[-1], np.median(theirs, axis=0)[-1]
    return (1000 * seconds, seconds / peer_seconds, *np.divide(sums, peer_sums)), (
        len(ours),
        missed,
        touching,
        cusps,
        peer_cusps,
    )


def _ends(trip):
    return {end: trip[end][:2] for end in ("start", "goal")}


def parking_case(path):
    """TPCAP's file is one line: two poses, the number of obstacles, each one's corners' number, and the corners."""
    numbers = np.loadtxt(path, delimiter=",")
    shift, count = np.append(numbers[:2], 0), int(numbers[6])
    start, goal = numbers[:3] - shift, numbers[3:6] - shift
    rings = np.split(numbers[7 + count :].reshape(-1, 2) - shift[:2], numbers[7 : 6 + count].cumsum().astype(int))
    lowest = np.minimum(start, goal)[:2] - _PARKING_ROOM
    columns, rows = ((np.maximum(start, goal)[:2] + _PARKING_ROOM - lowest) / _PARKING_CELL).astype(int)
    xs, ys = np.meshgrid(
        *(low + (np.arange(size) + 0.5) * _PARKING_CELL for low, size in zip(lowest, (columns, rows), strict=True))
    )
    # Grown by half a cell's diagonal, an obstacle holds the centre of every cell that it overlaps.
    grown = shapely.union_all([shapely.Polygon(ring).buffer(_PARKING_CELL * 0.5**0.5) for ring in rings])
    return World.from_grid(shapely.contains_xy(grown, xs, ys), _PARKING_CELL, (*lowest, 0)), start, goal


def parking():
    runs = []
    for path in Path(os.environ["SWARM_PLANNER_DATA"], "tpcap").glob("Case*.csv"):
        world, start, goal = parking_case(path)
        planner = Planner(world, footprint=_PARKER, min_turning_radius=3.006, allow_reverse=True, time_limit=5.0)
        runs.append(timed(plan_or_none, planner, start, goal, 0))
    seconds = [seconds for plan, seconds in runs if plan]
    row = (f"{len(seconds)} of {len(runs)}", 1000 * np.median(seconds), 1000 * max(seconds))
    print_table("Parking", ["solved", "median ms", "most ms"], [row])


def hopeless_trip():
    """The door is wide enough for the search of coarse cells, and too narrow for the car."""
    values = np.zeros((4000, 4000), np.int8)
    values[:1996, 2000:2004] = values[2005:, 2000:2004] = 100
    planner = Planner(World.from_grid(values, 0.05), **motion.CAR)
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    _, seconds = timed(plan_or_none, planner, (20, 20, 0), (180, 20, 0), 0)
    grown = (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 1024
    print_table("A trip with no path, on 4000 x 4000 cells", ["seconds", "peak memory grew by, MB"], [(seconds, grown)])


def main():
    Planner(World.from_grid([[0]], 1.0), **motion.CAR).warm_up()
    hopeless_trip()
    maps, rows, counts = list(public_trips()), [], []
    if not maps:
        return 0
    for robot in ROBOTS:
        found = {name: result for name, world, trips in maps if (result := beside_smac(world, trips, robot))}
        own = [(f"{robot}, {name}", *ratios) for name, (ratios, _) in found.items()]
        rows += with_geometric_mean(own, f"{robot}, geometric mean")
        counts.append((robot, *np.sum([count for _, count in found.values()], axis=0)))
    overall = with_geometric_mean([row for row in rows if "mean" not in row[0]])[-1]
    print_table("Ours over Smac's", ["", "ms", "time", "length", "turning", "clearance"], [*rows, overall])
    print_table("Trips", ["robot", "both solved", "missed", "touching", "cusps", "Smac's cusps"], counts)
    parking()
    return any(row[3] for row in counts)


if __name__ == "__main__":
    sys.exit(main())
