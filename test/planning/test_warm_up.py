"""A planner that has warmed up never stops to compile."""

import subprocess
import sys

REQUESTS_AFTER_WARMING_UP = """
import contextlib, gc
import numpy as np
from numba.core.registry import CPUDispatcher
from swarm_planner import Planner, PlanningError, World

def compiled():
    kernels = [each for each in gc.get_objects() if isinstance(each, CPUDispatcher)]
    return {(each.py_func.__name__, signature) for each in kernels for signature in each.signatures}

Planner(World.from_grid([[0]], 1.0)).warm_up()
before, chance, plan, planned = compiled(), np.random.default_rng(0), None, 0
values = (chance.random((60, 60)) < 0.03) * 100
for world in (World.from_grid(values, 0.1), World.from_costmap(values, 0.1).with_circles([(3, 3, 0.5)])):
    planner = Planner(world, robot_radius=0.15, goal_tolerance=0.3, clearance_weight=0)
    for seed in range(60):
        with contextlib.suppress(PlanningError):
            plan = planner.plan_through(chance.uniform(0, 6, (2 + seed % 2, 2)), seed, previous=plan)
            planned += 1
assert planned > 60 and len(before) > 10
print(sorted(name for name, _ in compiled() - before))
"""


def test_no_request_compiles_after_warm_up():
    assert subprocess.check_output([sys.executable, "-c", REQUESTS_AFTER_WARMING_UP], text=True).strip() == "[]"


ROBOTS_AFTER_WARMING_UP = (
    REQUESTS_AFTER_WARMING_UP.partition("Planner(World")[0]
    + """
chance, values = np.random.default_rng(0), (np.random.default_rng(0).random((60, 60)) < 0.004) * 100
for robot in ({}, {"objective": "time"}, {"footprint": [(0.2, 0.1), (0.2, -0.1), (-0.1, 0)], "allow_reverse": True}):
    planner = Planner(World.from_grid(values, 0.1).with_circles([(3, 3, 0.5)]), goal_tolerance=0.3, **robot)
    planner.warm_up(yaws=True, moving=True)
    before, plan = compiled(), None
    for seed in range(20):
        moving = [(0.3, [(0, *chance.uniform(0, 6, 2)), (9, 3, 3), (np.inf, 3, 3)])] * 2 * (seed % 2)
        with contextlib.suppress(PlanningError):
            poses = chance.uniform(0, 6, (2 + (seed % 3 == 0), 3))
            plan = planner.plan_through(poses, seed, previous=plan, moving=moving or None, speed=seed % 4 / 10 or None)
    assert plan
    print(*sorted(name for name, _ in compiled() - before), end="")
"""
)


def test_nor_does_one_with_headings_a_speed_or_moving_circles():
    assert subprocess.check_output([sys.executable, "-c", ROBOTS_AFTER_WARMING_UP], text=True) == ""


SHARES_THEN_PLANS = (
    REQUESTS_AFTER_WARMING_UP.partition("Planner(World")[0]
    + """
import swarm_planner.planning.pipeline.warm_up as warm_up
for share in warm_up.SHARES:
    share("xcos_tanh")
before = compiled()
Planner(World.from_grid(np.pad([[100]], 30), 0.1)).plan((1, 3), (5, 3))
print(*sorted(name for name, _ in compiled() - before), end="")
"""
)


def test_the_shares_of_the_first_compilation_are_all_that_a_plain_plan_needs():
    assert subprocess.check_output([sys.executable, "-c", SHARES_THEN_PLANS], text=True) == ""
