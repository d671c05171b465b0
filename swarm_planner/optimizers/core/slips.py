"""Calls of `minimize` that are legal but surely a mistake. Each check only logs a warning that names the slip."""

from __future__ import annotations

import logging
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.optimizers.core.callback import takes
from swarm_planner.optimizers.core.limits import SearchLimits
from swarm_planner.optimizers.core.result import Result

TRANSPOSED = "If they are all the lower bounds and then all the upper ones, pass `list(zip(lower, upper))`."
_warn = logging.getLogger("swarm_planner").warning


def check_bounds(given: Any, lower: Floats, upper: Floats) -> None:
    """Only in two dimensions can a vector of lower bounds and one of upper bounds pass for pairs."""
    pinned = lower == upper
    fits_transposed = len(lower) == 2 and not hasattr(given, "lb") and lower[0] < lower[1] and upper[0] < upper[1]
    two_arrays = isinstance(given, tuple | list) and all(isinstance(each, np.ndarray) for each in given)
    if fits_transposed and (pinned.any() or two_arrays):
        _warn(
            "The bounds are read as x[0] from %g to %g, and x[1] from %g to %g. %s",
            lower[0], upper[0], lower[1], upper[1], TRANSPOSED,
        )  # fmt: skip
    elif pinned.all():
        _warn("The bounds have no width, so they hold one point. Each coordinate needs a (lower, upper) pair.")


def check_arguments(function: Callable[..., Any], args: Any) -> None:
    """SciPy's `minimize` takes a list as one argument, as we do, but its `differential_evolution` unpacks it."""
    if isinstance(args, list) and len(args) > 1 and takes(function, 1 + len(args)):
        _warn("`args` is a list, so the function gets it as one argument. To give %d, pass `tuple(args)`.", len(args))


def check_result(result: Result, limits: SearchLimits, given_points: int) -> None:
    if result.fun == -math.inf:
        _warn("The function returned -inf, which ended the search. To refuse a point, return inf or nan.")
    elif result.nit > 0 or result.nfev <= given_points:
        return
    elif limits.target is not None and result.fun < limits.target:
        _warn(
            "A random point met the target of %g before the search began. It is a value to stop at, not a tolerance.",
            limits.target,
        )
    elif result.nfev == limits.max_evaluations and limits.iterations != 0:
        _warn(
            "The first population spent all of max_evaluations=%d, so the result is only the best of random points. "
            "For a number of generations, pass `iterations`.",
            result.nfev,
        )
