"""Whether a least-time plan is quicker when it is driven: a fast robot's trips in the built-in simulator.

Times are simulated, so a busy machine changes nothing. Contact is judged by the tests' own geometry.
"""

import argparse
import json
import os
from pathlib import Path

import numpy as np

from benchmarks.measure import checker_of, print_table
from benchmarks.trips import RADIUS, courses
from swarm_planner import Planner
from swarm_planner.driving.room import Surroundings
from swarm_planner.driving.settings import TRACKING_MARGIN, FollowerSettings
from swarm_planner.driving.trip import drive

FAST = {
    "max_speed": 1.5,
    "max_acceleration": 1.0,
    "max_turn_rate": 1.0,
    "max_lateral_acceleration": 0.5,
    "slow_clearance": 0.3,
}


def trips_of(course):
    """Poses with yaws: the public ones' own, and else random."""
    folder = os.environ.get("SWARM_PLANNER_DATA")
    listed = json.loads(Path(folder, "pose_queries.json").read_text()) if course.is_public else {}
    if course.name in listed:
        return [(query["start"], query["goal"]) for query in listed[course.name]["queries"]]
    yaws = np.random.default_rng(0).uniform(-np.pi, np.pi, (len(course.trips), 2))
    return [((*trip["start"], a), (*trip["goal"], b)) for trip, (a, b) in zip(course.trips, yaws, strict=True)]


def drive_course(course, count):
    """For each trip and each kind of plan: seconds, whether it arrived untouched, and the tracking error."""
    default = Planner(course.world, robot_radius=RADIUS, tracking_margin=TRACKING_MARGIN, **FAST)
    quickest, limits = default.replace(objective="time"), FollowerSettings(**FAST)
    surroundings, checker = Surroundings(course.world, RADIUS), checker_of(course.world)
    for seed, (start, goal) in enumerate(trips_of(course)[:count]):
        plans = default.plan(start[:2], goal[:2], seed), default.plan(start, goal, seed, speed=0.0)
        plans += (quickest.plan(start, goal, seed),)
        trips = [drive(surroundings, plan.points, start[2], goal[2], limits, plan.yaws, plan.times) for plan in plans]
        yield [
            (trip.seconds, trip.arrived and checker.clearance(trip.poses[:, :2]) > RADIUS, trip.tracking_error)
            for trip in trips
        ]


def row(name, results):
    seconds, is_clean, errors = np.transpose(results)
    ratios = (seconds[2] / seconds[:2]).mean(axis=1)
    return name, *ratios, *(f"{clean.sum():.0f} of {len(clean)}" for clean in is_clean[::2]), 1000 * errors[2].max()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trips", type=int, default=10, help="on each map")
    count = parser.parse_args().trips
    results = {course.name: list(drive_course(course, count)) for course in courses()}
    results["all"] = [trip for trips in results.values() for trip in trips]
    print_table(
        "Driving least-time plans",
        (
            *("map", "time / default plan's", "time / shortest timed plan's"),
            *("default: arrived untouched", "least-time: arrived untouched", "worst tracking error, mm"),
        ),
        [row(name, trips) for name, trips in results.items()],
    )


if __name__ == "__main__":
    main()
