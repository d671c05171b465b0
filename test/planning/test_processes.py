"""A planner among other threads and processes."""

import multiprocessing
import pickle
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from numba.core.compiler_lock import global_compiler_lock
from support.motion import CART, REVERSING_CAR
from support.worlds import free_grid

from swarm_planner import Planner, World

WORLD = World.from_grid(free_grid(100), 0.1).with_circles([(5, 5, 1)])
START, GOAL, CROSSING = (1, 5, 0), (9, 5, 0), [(0.3, [(0, 3, 8), (9, 3, 2)])]
ROBOTS = [{}, {**CART, "objective": "time"}, {**REVERSING_CAR, "algorithm": "particle_swarm"}]


def every_kind_of_request(planner):
    plan = planner.plan(START, GOAL, 0)
    planner.replace(time_limit=60).plan(plan.poses[9], GOAL, 0, previous=plan, moving=CROSSING)
    return Planner(WORLD.with_circles([(4, 5, 0.5)])).plan(START[:2], GOAL[:2], 0)


@pytest.mark.parametrize("robot", ROBOTS)
def test_a_warm_plan_does_not_wait_for_a_thread_that_compiles(robot):
    planner = Planner(WORLD, **robot)
    every_kind_of_request(planner)
    with ThreadPoolExecutor(1) as thread, global_compiler_lock:
        assert thread.submit(every_kind_of_request, planner).result(timeout=60).length > 8


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_nor_does_a_child_that_was_forked_meanwhile():
    planner, holds, may_end = Planner(WORLD, **REVERSING_CAR), threading.Event(), threading.Event()
    planner.plan(START, GOAL, 0)

    def compile_for_long():
        with global_compiler_lock:
            holds.set()
            may_end.wait()

    threading.Thread(target=compile_for_long).start()
    holds.wait()
    child = multiprocessing.get_context("fork").Process(target=planner.plan, args=(START, GOAL, 0))
    child.start()
    may_end.set()
    child.join(60)
    child.kill()
    assert child.exitcode == 0


@pytest.mark.parametrize("robot", [*ROBOTS, {"algorithm": "none"}, {"algorithm_settings": "published"}])
def test_a_pickled_planner_plans_as_the_original_does(robot):
    planner = Planner(WORLD, **robot)
    plan = planner.plan(START, GOAL, 3)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(planner)).plan(START, GOAL, 3).poses, plan.poses)


def test_a_pool_of_new_processes_plans_with_one_planner():
    planner = Planner(WORLD)
    expected = planner.plan(START[:2], GOAL[:2], 1)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        plan = pool.submit(planner.plan, START[:2], GOAL[:2], 1).result()
    np.testing.assert_array_equal(plan.points, expected.points)
