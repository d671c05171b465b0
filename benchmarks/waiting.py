"""The requests that take longest: a car before a door that is too narrow, and the slowest twentieth of random trips.

python -m benchmarks.waiting [--trips N] [--first SEED] [--slowest N]
"""

import argparse
import contextlib

import numpy as np
from support.closed_loop import CELL, KINDS, RADIUS, SIZE, free_pose, yard
from support.motion import CAR, REVERSING_CAR

from benchmarks.measure import best_seconds, print_table, timed
from swarm_planner import Planner, PlanningError, World

SIDE, START, GOAL = 2000, (20.0, 30.0, 0.0), (80.0, 60.0, 0.0)
WIDE_DOOR, NARROW_DOORS = 30, (6, 8, 9)  # in cells; the car is 10 wide


def hall(door):
    values = np.zeros((SIDE, SIDE), np.int8)
    values[:, SIDE // 2 : SIDE // 2 + 4] = 100
    values[SIDE // 2 : SIDE // 2 + door] = 0
    return values


def attempt(planner, *arguments, **keywords):
    with contextlib.suppress(PlanningError):
        return planner.plan(*arguments, **keywords)


def before_a_door(robot, door):
    wide, planner = hall(WIDE_DOOR), Planner(World.from_grid(hall(door), CELL), **robot)
    good, hopeless = best_seconds(
        lambda: Planner(World.from_grid(wide, CELL), **robot).plan(START, GOAL, 0),
        lambda: attempt(planner, START, GOAL, 0),
        rounds=3,
    )
    return 1000 * good, 1000 * hopeless, hopeless / good


def random_request(seed):
    """Any kind of robot, with any limits, in a yard of crates, and half the time among walkers."""
    chance = np.random.default_rng(seed)
    kind, values = list(KINDS)[seed % len(KINDS)], yard(chance, crates=chance.integers(3, 12))
    limits = {
        "objective": str(chance.choice(["length", "time"])),
        "max_speed": chance.uniform(0.3, 2),
        "max_acceleration": chance.uniform(0.3, 2),
        "max_turn_rate": chance.uniform(0.5, 3),
        "tracking_margin": float(chance.choice([0, 0.05, 0.1])),
    }
    planner = Planner(World.from_grid(values, CELL), robot_radius=RADIUS, **KINDS[kind], **limits)
    ends = [free_pose(chance, values, KINDS[kind], room=0.02) for _ in range(2)]
    walkers = [
        (chance.uniform(0.15, 0.4), np.column_stack([(0, 15, 30), chance.uniform(0, SIZE, (3, 2))]))
        for _ in range(chance.integers(1, 8) * chance.integers(2))
    ]
    return f"{kind}, {limits['objective']}, {len(walkers)} walkers", planner, ends, walkers or None


def random_trips(seeds):
    for seed in seeds:
        name, planner, ends, moving = random_request(seed)
        planner.warm_up(yaws=True, moving=True)
        plan, seconds = min((timed(attempt, planner, *ends, seed, moving=moving) for _ in range(2)), key=lambda x: x[1])
        yield seconds, str(seed), name, "refused" if plan is None else " ".join(plan.fallbacks) or "planned"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--trips", type=int, default=600)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--slowest", type=int, default=5, help="how many of the slowest trips to name")
    arguments = parser.parse_args()
    cars = {"car": CAR, "reversing car": REVERSING_CAR}
    rows = [(name, door * CELL, *before_a_door(car, door)) for name, car in cars.items() for door in NARROW_DOORS]
    headers = ("robot", "door, m", "ms to prepare and plan a good trip", "ms to refuse", "over the good trip")
    print_table("A car of 0.5 m before a narrow door, on 2000 x 2000 cells", headers, rows)

    trips = sorted(random_trips(range(arguments.first, arguments.first + arguments.trips)), reverse=True)
    median, slow = 1000 * np.percentile([trip[0] for trip in trips], (50, 95))
    headers = ("trips", "refused", "median, ms", "95th percentile, ms", "over the median")
    refused = sum(trip[-1] == "refused" for trip in trips)
    print_table(
        "Random robots, limits and moving circles", headers, [(len(trips), refused, median, slow, slow / median)]
    )
    slowest = [(*trip[1:], 1000 * trip[0]) for trip in trips[: arguments.slowest]]
    print_table("The slowest of them", ("seed", "request", "outcome", "ms"), slowest)


if __name__ == "__main__":
    main()
