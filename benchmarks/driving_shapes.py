"""Plan and drive the public trips for a cart, a car and a reversing car, judged by the tests' own geometry.

    python -m benchmarks.driving_shapes [--data FOLDER] [--every N] [--jobs N]

Times are simulated, so a busy machine changes nothing. Names each trip that fails, and exits 1 if under 98% of any
robot's planned trips arrive without contact.

The tracking error is that of the worst corner. The least clearances are where the planner's margin gave way.
"""

import json
import math
import sys

import numpy as np
from joblib import Parallel, delayed

from benchmarks.driving import Result, parse_arguments, report, rim_checker
from swarm_planner import Planner, PlanningError, load_world
from swarm_planner.driving.room import Surroundings
from swarm_planner.driving.settings import TRACKING_MARGIN, FollowerSettings
from swarm_planner.driving.trip import drive

# isort: split
from support.motion import CAR, CART, REVERSING_CAR, bodies, steps_of, swept_clearance

ROBOTS = {"cart": CART, "car": CAR, "reversing car": REVERSING_CAR}
LEAST_SHARE = 0.98
MOST_MOTION_A_PERIOD = 0.07  # of any corner, in metres
STRETCH = 20  # periods


def clearance_of(checker, poses, footprint):
    """Every period's pose is measured, and the whole sweep wherever that leaves room for a touch between two."""
    stretches = [poses[first : first + STRETCH + 1] for first in range(0, len(poses), STRETCH)]
    sampled = [checker.distance_to_shapes(bodies(stretch, footprint)) for stretch in stretches]
    return min(
        gap if gap > MOST_MOTION_A_PERIOD / 2 else swept_clearance(checker, stretch, footprint)
        for gap, stretch in zip(sampled, stretches, strict=True)
    )


def judged(case, kind, plan, trip, checker):
    robot, limits, error = ROBOTS[kind], FollowerSettings(), trip.poses[-1] - plan.poses[-1]
    lengths, turns, _ = steps_of(trip.poses)
    clearance = clearance_of(checker, trip.poses, robot["footprint"])
    faults = {
        trip.outcome: not trip.arrived,
        "touched": clearance <= 0,
        "off the goal": math.hypot(*error[:2]) > limits.arrival_distance,
        "off the heading": abs(math.remainder(error[2], math.tau)) > limits.arrival_angle,
        "turned too tightly": (abs(turns) * robot.get("min_turning_radius", 0) > abs(lengths) + 1e-9).any(),
        "reversed": lengths.min() < -1e-9 and not robot.get("allow_reverse"),
    }
    failure = ", ".join(fault for fault, found in faults.items() if found)
    return Result(case, kind, failure, plan.length / trip.seconds, trip.tracking_error, clearance)


def drive_map(name, file, queries):
    world, results = load_world(file), []
    checker = rim_checker(world)
    for kind, robot in ROBOTS.items():
        planner, limits = Planner(world, **robot, tracking_margin=TRACKING_MARGIN), FollowerSettings(**robot)
        surroundings = Surroundings(world, planner.robot_radius, footprint=limits.footprint)
        for number, query in queries:
            try:
                plan = planner.plan(query["start"], query["goal"], number)
            except PlanningError:
                continue
            trip = drive(surroundings, plan.points, query["start"][2], query["goal"][2], limits, plan.yaws)
            results.append(judged(f"{name} {number}", kind, plan, trip, checker))
    return results


def main():
    arguments = parse_arguments(__doc__)
    if not arguments.data:
        return 0
    by_map = Parallel(arguments.jobs)(
        delayed(drive_map)(name, arguments.data / case["map"], list(enumerate(case["queries"]))[:: arguments.every])
        for name, case in json.loads((arguments.data / "pose_queries.json").read_text()).items()
    )
    results = [result for results in by_map for result in results]
    report({f"{len(by_map)} maps": results}, ROBOTS)
    shares = [np.mean([not each.failure for each in results if each.drive == kind]) for kind in ROBOTS]
    return 0 if min(shares) >= LEAST_SHARE else 1


if __name__ == "__main__":
    sys.exit(main())
