"""How long the hardest requests of each kind run, as a ratio to their `time_limit` and to the moment of a cancel.

Each figure is the median of three. A circle that parks in a gate has the map prepared again, which is not broken off.
"""

import sys
import threading
import time

import numpy as np

from swarm_planner import Planner, PlanningError, World

# isort: split
from support.motion import CAR, CART, REVERSING_CAR
from support.worlds import serpentine

LIMIT, MOST_RATIO, RUNS = 0.1, 2.0, 3
ENDLESS = {"max_evaluations": 10**13}


def walkers(count, rows=2):
    """They cross a square of 60 m, and keep clear of its west edge at first."""
    chance, times = np.random.default_rng(0), np.linspace(0, 120, rows)
    return [(0.3, np.column_stack([times, chance.uniform(8, 52, (rows, 2))])) for _ in range(count)]


def requests():
    """For each, a name, the world, the settings, the poses and the keywords."""
    plain, across = World.from_grid(np.zeros((1200, 1200), np.int8), 0.05), [(5, 30, 0), (55, 30, 0)]
    for count, rows in ((2000, 2), (10_000, 2), (1000, 500)):
        yield f"a disc among {count:,} walkers of {rows} rows", plain, {}, across, {"moving": walkers(count, rows)}
    crowd = {"moving": walkers(2000)}
    yield "a car among 2,000 walkers", plain, {**CAR, "tracking_margin": 0.1}, across, crowd
    maze, far = World.from_grid(serpentine(2000, 30), 0.05), [(0.8, 0.8, 0), (50, 99.5, 0)]
    yield "a disc in a maze", maze, ENDLESS, [pose[:2] for pose in far], {}
    yield (
        "a disc in a maze, from random points",
        maze,
        {"initialization": "random", **ENDLESS},
        [(1, 1), (50, 99.5)],
        {},
    )
    yield "a disc in a maze, in least time", maze, {"objective": "time"}, far, {}
    yield "a cart in a maze, in least time", maze, {**CART, "objective": "time", "goal_tolerance": 1.0}, far, {}
    yield "a reversing car in a maze", maze, {**REVERSING_CAR, "tracking_margin": 0.1}, far, {}
    angles = np.linspace(0, 40, 1000)
    many = 30 + (5 + angles[:, None] / 2) * np.column_stack([np.cos(angles), np.sin(angles)])  # 600 m of a spiral
    yield "a disc through 1,000 poses", plain, {}, many, {}
    yield "a disc through 1,000 poses, in least time", plain, {"objective": "time"}, many, {}
    yield "a car through 1,000 poses", plain, CAR, many, {}
    pen = np.zeros((1200, 1200), np.int8)
    pen[500:700, 500:700], pen[505:695, 505:695] = 100, 0
    for name, robot in (("disc", {}), ("cart", CART)):
        settings, penned = {**robot, "goal_tolerance": 4.0}, [(5, 30), (30, 30)]
        yield f"a {name} whose goal is walled in", World.from_grid(pen, 0.05), settings, penned, {}
    gate = np.zeros((3000, 3000), np.int8)
    gate[:, 150:155], gate[1490:1510] = 100, 0
    parked = {"moving": [(0.6, [(0, 7.6, 75), (np.inf, 7.6, 75)])]}
    yield "a circle parked in the only gate", World.from_grid(gate, 0.05), {}, [(5, 75, 0), (10, 75, 0)], parked


def seconds_of(planner, poses, **keywords):
    began = time.perf_counter()
    try:
        outcome = "a plan" if not planner.plan_through(poses, 0, **keywords).timed_out else "a plan, cut short"
    except PlanningError as error:
        outcome = error.code
    return time.perf_counter() - began, outcome


def cancelled_seconds_of(planner, poses, **keywords):
    cancel = threading.Event()
    threading.Timer(LIMIT, cancel.set).start()
    return seconds_of(planner, poses, cancel=cancel, **keywords)[0]


def main():
    print(f"| request | outcome | over a limit of {LIMIT} s | over a cancel then |\n|---|---|---|---|")
    worst = 0.0
    for name, world, settings, poses, keywords in requests():
        planner = Planner(world, **settings)
        planner.warm_up(yaws=True, moving=True)
        limited, outcome = sorted(
            seconds_of(planner.replace(time_limit=LIMIT), poses, **keywords) for _ in range(RUNS)
        )[RUNS // 2]
        cancelled = np.median([cancelled_seconds_of(planner, poses, **keywords) for _ in range(RUNS)])
        print(f"| {name} | {outcome} | {limited / LIMIT:.2f} | {cancelled / LIMIT:.2f} |", flush=True)
        worst = max(worst, limited / LIMIT, cancelled / LIMIT)
    return 0 if worst <= MOST_RATIO else 1


if __name__ == "__main__":
    sys.exit(main())
