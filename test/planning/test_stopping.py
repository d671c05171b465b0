"""Deadlines, cancellation and budgets. The searches here would otherwise run for days."""

import threading
import tracemalloc

import numpy as np
import pytest
from support.geometry import Checker
from support.internals import MotionLimits, Outline, Slicing, Tracks, fastest_trajectory, slice_tracks, wait_along
from support.worlds import assert_drivable, central_block, failure_of, free_grid, serpentine

from swarm_planner import Planner, World
from swarm_planner.stopping import RUNNING, TIMED_OUT

ENDLESS = {"max_evaluations": 10**13}
TRIP = ((0.3, 2.0), (3.7, 2.0))


@pytest.fixture(scope="module")
def maze():
    return Planner(World.from_grid(serpentine(1000, 8), 0.1), robot_radius=0)


def test_a_cancelled_search_ends_and_the_next_request_is_served(maze):
    maze.warm_up()
    cancel = threading.Event()
    threading.Timer(0.1, cancel.set).start()
    assert failure_of(maze.replace(**ENDLESS).plan, (0.35, 0.35), (50, 99.6), cancel=cancel) == "cancelled"
    assert maze.plan((0.35, 0.35), (5, 0.35)).length == pytest.approx(4.65, abs=0.01)


def test_a_deadline_before_any_path_is_a_timeout_and_not_no_path(maze):
    assert failure_of(maze.replace(time_limit=1e-6).plan, (0.35, 0.35), (50, 99.6)) == "timeout"


@pytest.mark.parametrize("initialization", ["guided", "random"])
def test_a_deadline_after_the_first_path_gives_the_best_certified_one(initialization):
    world = World.from_grid(central_block(), 0.1)
    plan = Planner(world, time_limit=0.7, initialization=initialization, **ENDLESS).plan(*TRIP, 0)
    assert plan.timed_out
    assert_drivable(plan, Checker(central_block() > 0, 0.1), *TRIP, 0.22)


def test_a_request_among_thousands_of_walkers_can_be_timed_out_and_cancelled():
    chance, planner = np.random.default_rng(0), Planner(World.from_grid(free_grid(600), 0.1), **ENDLESS)
    walkers = [(0.3, [(0, *ends[0]), (100, *ends[1])]) for ends in chance.uniform(8, 52, (2000, 2, 2))]
    walkers.append((0.3, [(0, 5, 50), (100, 5, 10)]))  # over the start, or waiting there would do
    trip, cancel = ((5, 30), (55, 30)), threading.Event()
    assert failure_of(planner.replace(time_limit=1e-4).plan, *trip, moving=walkers) == "timeout"
    threading.Timer(0.1, cancel.set).start()
    assert failure_of(planner.plan, *trip, moving=walkers, cancel=cancel) == "cancelled"


def test_the_tables_of_a_crowd_are_not_filled_once_time_is_up():
    running, stopped = np.array([RUNNING], np.uint8), np.array([TIMED_OUT], np.uint8)
    tracks = Tracks(np.ones(1), np.array([0, 2]), np.array([(0.0, 20.0, 9.0), (9.0, 20.0, -9.0)]))
    slicing, limits = Slicing(0.5, 20, (0.0, -10.0, 40.0, 10.0), 0.1, 1.0), MotionLimits(4.0, 4.0, 1.0, 4.0, 0.0)
    line = np.column_stack([np.arange(40.0), np.zeros((40, 2))])
    fastest = fastest_trajectory(limits, line, np.append(np.full(39, 4.0), 0), 0.0)
    slices, disc = slice_tracks(tracks, slicing, running), Outline(np.empty((0, 2)), 1.0)
    assert slices.firsts[-1] > 0 == slice_tracks(tracks, slicing, stopped).firsts[-1]
    assert wait_along(limits, disc, fastest, slices, running) is not None
    assert wait_along(limits, disc, fastest, slices, stopped) is None


def test_a_deadline_in_the_first_of_many_legs_still_gives_a_path():
    planner = Planner(World.from_grid(free_grid(400), 0.1), objective="time", time_limit=2.0, **ENDLESS)
    zigzag = [(1 + step, 20 + step % 2) for step in range(35)]
    assert planner.plan_through(zigzag, 0).timed_out


@pytest.mark.parametrize("budget", [1, 7, 100, 5000])
def test_max_evaluations_is_never_passed(budget):
    plan = Planner(World.from_grid(central_block(), 0.1), max_evaluations=budget).plan(*TRIP, 0)
    assert 0.5 * budget <= plan.evaluations <= budget


def test_a_short_trip_on_a_huge_map_allocates_little_and_keeps_nothing():
    planner = Planner(World.from_grid(free_grid(4000), 0.05))
    planner.plan((100, 100), (104, 100))
    tracemalloc.start()
    lengths = {round(planner.plan((100, 100), (104, 100), seed).length, 6) for seed in range(100)}
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert lengths == {4.0} and peak < 1_000_000
