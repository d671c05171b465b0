"""What sliding and gradual steering change, beside the same robot without them, on the public trips.

The last table drives every fourth trip with a simulated car whose steering needs half a metre to reach full lock. The
tracking error is that of the worst corner.
"""

import contextlib
import json

import numpy as np

from benchmarks.driving import parse_arguments
from benchmarks.measure import print_table
from swarm_planner import Planner, PlanningError, load_world
from swarm_planner.driving.room import Surroundings
from swarm_planner.driving.settings import TRACKING_MARGIN, FollowerSettings
from swarm_planner.driving.trip import drive

# isort: split
from support.motion import CART, FORKLIFT, MECANUM_CART, REVERSING_CAR, steps_of

PAIRS = {"holonomic cart": (MECANUM_CART, CART), "max_curvature_rate 2.5": (FORKLIFT, REVERSING_CAR)}
DRIVEN_EVERY, CLOSE = 4, 0.03


def plans_of(world, robot, queries):
    planner, plans = Planner(world, **robot, tracking_margin=TRACKING_MARGIN, time_limit=5.0), {}
    planner.warm_up()
    for number, query in enumerate(queries):
        with contextlib.suppress(PlanningError):
            plans[number] = planner.plan(query["start"], query["goal"], number)
    return plans


def measures(plan):
    return plan.length, abs(steps_of(plan.poses)[1]).sum(), plan.seconds


def driven(world, plan):
    limits = FollowerSettings(**REVERSING_CAR)
    surroundings, rate = Surroundings(world, 0.0, footprint=limits.footprint), FORKLIFT["max_curvature_rate"]
    trip = drive(surroundings, plan.points, *plan.yaws[[0, -1]], limits, plan.yaws, max_curvature_rate=rate)
    return trip.arrived, trip.tracking_error


def main():
    if not (data := parse_arguments(__doc__).data):
        return
    pairs, lost, trips = {name: [] for name in PAIRS}, dict.fromkeys(PAIRS, 0), []
    for case in json.loads((data / "pose_queries.json").read_text()).values():
        world = load_world(data / case["map"])
        for name, robots in PAIRS.items():
            finer, plain = (plans_of(world, robot, case["queries"]) for robot in robots)
            lost[name] += len(plain.keys() - finer.keys())
            both = [(finer[number], plain[number]) for number in plain if number in finer]
            pairs[name] += [list(map(measures, pair)) for pair in both]
            if robots[0] is FORKLIFT:
                trips += [[driven(world, plan) for plan in pair] for pair in both[::DRIVEN_EVERY]]
    rows = []
    for name, figures in pairs.items():
        finer, plain = np.transpose(figures, (1, 2, 0))
        rows.append(
            (name, len(figures), lost[name], *(finer.sum(1) / plain.sum(1))[:2], np.median(finer[2] / plain[2]))
        )
    print_table("Over the plain robot's", ("robot", "trips", "lost", "length", "turning", "planning time"), rows)
    rows = [
        (name, len(errors), int(arrived.sum()), int((errors <= CLOSE).sum()), np.median(errors), errors.max())
        for name, (arrived, errors) in zip(("with the rate", "without"), np.transpose(trips, (1, 2, 0)), strict=True)
    ]
    print_table("Slow steering", ("plans", "trips", "arrived", "within 3 cm", "median error, m", "worst"), rows)


if __name__ == "__main__":
    main()
