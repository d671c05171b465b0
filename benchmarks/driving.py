"""Plan and drive every public query and BARN world with both drives, judged by the tests' own geometry.

    python -m benchmarks.driving [--data FOLDER] [--every N] [--jobs N]

Times are simulated, so a busy machine changes nothing. Exits 1 if any trip fails, and names each.

A trip is an arrival if it ends within 2 cm and 0.03 rad of the goal, and touches nothing. BARN's worlds are driven with
the radius that circumscribes its robot.
"""

import argparse
import json
import math
import os
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from joblib import Parallel, delayed
from scipy import ndimage

from swarm_planner import Planner, PlanningError, World, load_world
from swarm_planner.driving.room import Surroundings
from swarm_planner.driving.settings import TRACKING_MARGIN, FollowerSettings
from swarm_planner.driving.trip import drive
from swarm_planner.robot import DIFFERENTIAL, HOLONOMIC

sys.path.insert(0, str(Path(__file__).parents[1] / "test"))
from support.geometry import Checker

DRIVES = (DIFFERENTIAL, HOLONOMIC)
MAP_RADIUS, BARN_BOUNDS = 0.22, (-4.5, 0.0, 0.0, 14.0)


class Result(NamedTuple):
    case: str
    drive: str
    failure: str  # empty for a clean arrival
    speed: float = math.nan
    error: float = math.nan
    clearance: float = math.nan


def try_both_drives(case, planner, checker, start, goal, seed):
    try:
        plan = planner.plan(start, goal, seed)
    except PlanningError as error:
        return [Result(case, kind, error.code) for kind in DRIVES]
    start_yaw, goal_yaw = np.random.default_rng(seed).uniform(-math.pi, math.pi, 2)
    surroundings, results = Surroundings(planner.world, planner.robot_radius), []
    for kind in DRIVES:
        limits = FollowerSettings(drive=kind)
        trip = drive(surroundings, plan.points, start_yaw, goal_yaw, limits)
        trail, off_heading = trip.poses[:, :2], math.remainder(trip.poses[-1, 2] - goal_yaw, math.tau)
        clearance = checker.clearance(trail) - planner.robot_radius
        faults = {
            trip.outcome: not trip.arrived,
            "touched": clearance <= 0,
            "off the goal": math.dist(trail[-1], goal) > limits.arrival_distance,
            "off the heading": abs(off_heading) > limits.arrival_angle,
        }
        failure = ", ".join(fault for fault, found in faults.items() if found)
        error = shapely.distance(shapely.LineString(plan.points), shapely.points(trail)).max()
        results.append(Result(case, kind, failure, plan.length / trip.seconds, error, clearance))
    return results


def rim_checker(world):
    return Checker(world.blocked() & ~ndimage.binary_erosion(world.blocked()), world.resolution, world.origin)


def drive_map(name, file, queries):
    world = load_world(file)
    planner = Planner(world, robot_radius=MAP_RADIUS, tracking_margin=TRACKING_MARGIN)
    checker = rim_checker(world)
    return [
        result
        for number, query in queries
        for result in try_both_drives(f"{name} {number}", planner, checker, query["start"], query["goal"], number)
    ]


def drive_barn(barn, worlds):
    results = []
    for listed in worlds:
        world = World.from_circles(listed["circles"], BARN_BOUNDS)
        planner = Planner(world, robot_radius=barn["robot"]["circumscribed_radius"], tracking_margin=TRACKING_MARGIN)
        checker, number = Checker(circles=listed["circles"]), listed["id"]
        results += try_both_drives(f"BARN {number}", planner, checker, barn["start"], barn["goal"], number)
    return results


def report(suites, kinds):
    """Prints the table and the trips that failed, and returns those."""
    print("| worlds | robot | arrived | mean speed, m/s | worst tracking error, mm | least clearance, mm |")
    print("|---|---|---|---|---|---|")
    for suite, results in suites.items():
        for kind in kinds:
            trips = [each for each in results if each.drive == kind]
            speeds, errors, clearances = np.array([(each.speed, each.error, each.clearance) for each in trips]).T
            print(
                f"| {suite} | {kind} | {sum(not each.failure for each in trips)} of {len(trips)} "
                f"| {np.nanmean(speeds):.2f} | {1000 * np.nanmax(errors):.0f} | {1000 * np.nanmin(clearances):.1f} |"
            )
    failed = [each for results in suites.values() for each in results if each.failure]
    for each in failed:
        print(f"failed: {each.case}, {each.drive}: {each.failure}")
    print()
    return failed


def parse_arguments(description):
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    data = os.environ.get("SWARM_PLANNER_DATA")
    parser.add_argument("--data", type=Path, default=data, help="the folder of public maps")
    parser.add_argument("--every", type=int, default=1, help="drive only each Nth case")
    parser.add_argument("--jobs", type=int, default=1, help="processes")
    arguments = parser.parse_args()
    if not arguments.data:
        print("Driving is left out: it needs the public maps. Set SWARM_PLANNER_DATA, or give --data.\n")
    return arguments


def main():
    arguments = parse_arguments(__doc__)
    if not arguments.data:
        return 0
    barn = json.loads((arguments.data / "barn/barn_300.json").read_text())
    jobs = [delayed(drive_barn)(barn, barn["worlds"][:: arguments.every])]
    for name, case in json.loads((arguments.data / "queries.json").read_text()).items():
        queries = list(enumerate(case["queries"]))[:: arguments.every]
        jobs.append(delayed(drive_map)(name, arguments.data / case["map"], queries))
    in_barn, *by_map = Parallel(arguments.jobs)(jobs)
    on_maps = [result for results in by_map for result in results]

    return 1 if report({f"{len(by_map)} maps": on_maps, "BARN": in_barn}, DRIVES) else 0


if __name__ == "__main__":
    sys.exit(main())
