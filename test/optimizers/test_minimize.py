import math
import re
import signal
import subprocess
import sys

import numba
import numpy as np
import pytest
from scipy.optimize import Bounds

from swarm_planner import InputError, minimize
from swarm_planner.optimizers import ALGORITHMS

SQUARE = [(-5, 5), (-5, 5)]
INTERRUPTED_IN_COMPILED_CODE = """
import numba, os, signal, threading
from swarm_planner import minimize
function = numba.njit(lambda point: point[0])
minimize(function, [(0, 1)], max_evaluations=1)
threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
minimize(function, [(0, 1)], max_evaluations=10**15)
"""


def bowl(point):
    return (point[0] - 1) ** 2 + (point[1] + 2) ** 2


def test_it_finds_a_minimum_and_speaks_as_scipy_does():
    result = minimize(bowl, SQUARE, seed=7)
    assert result.x == pytest.approx([1, -2]) and result.fun == bowl(result.x)
    assert (result.nfev, result.success, result.message) == (10_000, True, "the evaluations are spent")


def test_a_numba_function_gives_what_the_same_python_one_does():
    compiled, plain = (minimize(each, SQUARE, "bat", seed=7, max_evaluations=500) for each in (numba.njit(bowl), bowl))
    assert compiled.history == pytest.approx(plain.history) and compiled.x == pytest.approx(plain.x)


def test_the_history_has_a_row_for_the_first_population_and_each_iteration():
    result = minimize(bowl, SQUARE, seed=7, population=10, iterations=4)
    assert result.history[:, 0].tolist() == [10, 20, 30, 40, 50]
    assert (np.diff(result.history[:, 1]) <= 0).all() and result.history[-1, 1] == result.fun
    assert (result.nit, result.message) == (4, "the iterations are done")


@pytest.mark.parametrize("budget", [1, 29, 31, 1234])
def test_evaluations_end_an_iteration_midway(budget):
    result = minimize(bowl, SQUARE, "bacterial_foraging", max_evaluations=budget, algorithm_settings="published")
    assert result.nfev == result.history[-1, 0] == budget


def test_it_stops_at_the_first_value_that_meets_the_target():
    values = []
    result = minimize(lambda point: values.append(bowl(point)) or values[-1], SQUARE, seed=7, target=0.01)
    assert values[-1] == result.fun <= 0.01 < min(values[:-1])
    assert (result.success, result.message) == (True, "the target was reached")
    assert not minimize(bowl, SQUARE, target=-1, max_evaluations=50).success


def test_time_ends_a_search_that_nothing_else_would():
    result = minimize(bowl, SQUARE, time_limit=0.05)
    assert result.message == "the time is up" or result.nfev == 0


def test_a_function_that_is_always_nan_is_no_success():
    result = minimize(lambda _point: math.nan, SQUARE, max_evaluations=100)
    assert (result.success, result.fun) == (False, math.inf) and (abs(result.x) <= 5).all()


def test_given_points_open_the_population_and_scipys_bounds_are_taken():
    result = minimize(bowl, Bounds([-5, -5], [5, 5]), x0=[(0, 0), (1, -2)], max_evaluations=2)
    assert result.x.tolist() == [1, -2]


@pytest.mark.parametrize("prepared", [lambda function: function, numba.njit])
def test_args_follow_the_point(prepared):
    def away_from(point, centre, floor=0.0):
        return ((point - centre) ** 2).sum() + floor

    centre, function = np.array([1.0, -2.0]), prepared(away_from)
    result = minimize(function, SQUARE, args=(centre, 3.0), seed=7, iterations=60)
    assert result.x == pytest.approx(centre, abs=1e-3) and result.fun == pytest.approx(3)
    assert minimize(function, SQUARE, args=centre, seed=7, iterations=60).x == pytest.approx(centre, abs=1e-3)


@pytest.mark.parametrize("name", ALGORITHMS)
def test_a_callback_sees_each_iteration_and_changes_nothing(name):
    seen, budget = [], {"seed": 7, "population": 6, "iterations": 4}
    watched = minimize(
        bowl, SQUARE, name, callback=lambda intermediate_result: seen.append(intermediate_result), **budget
    )
    plain = minimize(bowl, SQUARE, name, **budget)
    assert watched.history.tolist() == plain.history.tolist() and watched.message == plain.message
    assert [[each.nit, each.nfev, each.fun] for each in seen] == [[nit, *plain.history[nit]] for nit in (1, 2, 3, 4)]
    assert all(bowl(each.x) == each.fun for each in seen)


def test_any_other_callback_gets_a_copy_of_the_best_point():
    points = []
    result = minimize(numba.njit(bowl), SQUARE, seed=7, iterations=9, callback=points.append)
    assert [bowl(point) for point in points] == pytest.approx(result.history[1:, 1])
    assert minimize(bowl, SQUARE, seed=7, iterations=9, callback=lambda x: x.fill(9)).x.tolist() == result.x.tolist()


def test_the_callback_of_scipys_differential_evolution_is_taken():
    seen = []
    result = minimize(bowl, SQUARE, iterations=2, callback=lambda xk, convergence: seen.append((bowl(xk), convergence)))
    assert seen == [(cost, 0) for cost in result.history[1:, 1]]


@pytest.mark.parametrize("stop", [lambda: True, lambda: np.True_, iter(()).__next__])
def test_a_callback_ends_the_search_with_true_or_stop_iteration(stop):
    asked = []
    result = minimize(
        lambda point: asked.append(point) or bowl(point), SQUARE, seed=7, population=10,
        callback=lambda intermediate_result: intermediate_result.nit == 3 and stop(),
    )  # fmt: skip
    assert (result.nit, result.nfev, len(asked), result.message) == (3, 40, 40, "the callback asked to stop")
    assert result.history.tolist() == minimize(bowl, SQUARE, seed=7, population=10, iterations=3).history.tolist()


def test_an_exception_in_a_callback_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        minimize(bowl, SQUARE, callback=lambda _point: 1 / 0)


def test_a_function_may_spoil_its_argument():
    def spoiling(point):
        value, point[:] = bowl(point), math.nan
        return np.array([value])

    assert minimize(spoiling, SQUARE, seed=7, iterations=9).fun == minimize(bowl, SQUARE, seed=7, iterations=9).fun


def test_a_function_may_itself_minimize():
    def outer(point):
        return minimize(lambda inner: bowl([point[0], inner[0]]), SQUARE[:1], seed=0, population=5, iterations=9).fun

    assert minimize(outer, SQUARE[:1], seed=0, population=5, iterations=15).x == pytest.approx([1], abs=0.05)


def test_an_exception_in_a_python_function_reaches_the_caller_as_it_was():
    mine = KeyError("mine")

    def failing(_point):
        raise mine

    with pytest.raises(KeyError) as raised:
        minimize(failing, SQUARE)
    assert raised.value is mine


def test_an_exception_in_a_numba_function_reaches_the_caller():
    @numba.njit
    def failing(point):
        if point[0] > 4:
            raise OverflowError("mine")
        return -point[0]

    with pytest.raises(OverflowError, match="mine"):
        minimize(failing, SQUARE, seed=0)


def test_ctrl_c_ends_a_search_that_never_leaves_compiled_code():
    done = subprocess.run([sys.executable, "-c", INTERRUPTED_IN_COMPILED_CODE], capture_output=True, timeout=600)
    assert done.returncode == -signal.SIGINT and b"KeyboardInterrupt" in done.stderr


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"function": 3}, "function must be callable"),
        ({"function": lambda point: point}, "must return one real number"),
        ({"function": lambda point: None}, "must return one real number"),
        ({"function": 3, "args": (1,)}, "function must be callable"),
        ({"callback": 3}, "callback must be callable"),
        ({"callback": lambda: None}, "callback must take (x), "),
        ({"callback": lambda x, cost: None}, "or (intermediate_result), not (x, cost)"),
        ({"bounds": []}, "a (lower, upper) pair"),
        ({"bounds": [1, 2]}, "A starting point goes in `x0`"),
        ({"bounds": [(0, 0, 0), (1, 1, 1)]}, "zip(lower, upper)"),
        ({"bounds": [(0, 1), (2,)]}, "rows of equal length"),
        ({"bounds": [(0, 1), (3, 2)]}, "bounds[1] must have lower <= upper"),
        ({"bounds": [(0, math.inf)]}, "bounds[0]"),
        ({"bounds": [(math.nan, 1)]}, "bounds[0]"),
        ({"bounds": [(0, 1)] * 2001}, "limit of 2,000"),
        ({"algorithm": "fierfly"}, "did you mean 'firefly'"),
        ({"algorithm_settings": {"wieght": 1}}, "did you mean 'weight'"),
        ({"algorithm_settings": {"weight": 3}}, "weight must be at most 2"),
        ({"algorithm_settings": "publishd"}, "did you mean 'published'"),
        ({"population": 10**9}, "population must be at most 10,000"),
        ({"max_evaluations": 0}, "max_evaluations must be at least 1"),
        ({"seed": -1}, "seed must be"),
        ({"x0": (0, 9)}, "x0 must be within the bounds, but has 9 where bounds[1] is (-5, 5)"),
        ({"x0": (1, 2, 3)}, "points of 2 coordinates"),
    ],
)
def test_bad_input_is_named(changes, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        minimize(**{"function": bowl, "bounds": SQUARE} | changes)
