"""Calls of `minimize` in another library's manner still work, and warn. Their correct twins are silent."""

import math

import numpy as np
import pytest
from scipy.optimize import Bounds

from swarm_planner import minimize


def bowl(point):
    return ((point - 1) ** 2).sum() - 100


def moved_bowl(point, centre, floor=0):
    return bowl(point - centre) + floor


def search(function=bowl, bounds=((-5, 5), (-5, 5)), **keywords):
    return minimize(function, bounds, seed=0, **{"max_evaluations": 300} | keywords)


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        ({"bounds": [[-5, -5], [5, 5]]}, "x[0] from -5 to -5, and x[1] from 5 to 5"),
        ({"bounds": [[0, 0], [5, 10]]}, "zip(lower, upper)"),
        ({"bounds": (np.array([0, 1]), np.array([5, 10]))}, "zip(lower, upper)"),
        ({"bounds": [(2, 2)] * 3}, "no width"),
        ({"function": moved_bowl, "args": [1, 2]}, "tuple(args)"),
        ({"target": 1e-6}, "not a tolerance"),
        ({"max_evaluations": 20}, "pass `iterations`"),
        ({"function": lambda point: -math.inf if point[0] > 4 else bowl(point)}, "return inf or nan"),
    ],
)
def test_a_slip_is_named_and_the_call_still_works(caplog, slip, words):
    assert search(**slip).success
    (record,) = caplog.records
    assert record.levelname == "WARNING" and words in record.getMessage()


@pytest.mark.parametrize(
    "call",
    [
        {},
        {"bounds": [(0, 1), (5, 10)]},
        {"bounds": np.array([(0, 1), (5, 10)])},
        {"bounds": [np.array([-5, 5])] * 2},
        {"bounds": [(-5, 5), (2, 2)]},
        {"bounds": [(0, 0), (1, 5), (2, 9)]},
        {"bounds": Bounds([0, 1], [0, 5])},
        {"function": moved_bowl, "args": (1, 2)},
        {"function": lambda point, centre: bowl(point - centre), "args": [1, 2]},
        {"target": -99.99},
        {"target": -99, "x0": (1, 1)},
        {"max_evaluations": 30, "iterations": 0},
        {"function": lambda point: math.inf if point[0] > 4 else bowl(point)},
    ],
)
def test_a_sound_call_is_silent(caplog, call):
    search(**call)
    assert not caplog.records
