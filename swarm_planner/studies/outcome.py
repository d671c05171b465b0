"""What one run came to, small and plain enough to be kept as a line of JSON."""

from __future__ import annotations

import threading
import time
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from swarm_planner.arrays import Floats, Integers

Rows = list[list[float]]

MEASURES = ("success", "failure", "cost", "length", "clearance", "evaluations", "iterations", "seconds")
TIMED_MEASURES = ("arrival", "delay")
TOUCHES = "touches"  # the failure of a path that cuts an obstacle
RAISED, NO_EVALUATIONS = "raised", "no_evaluations"  # and those of a user's own optimiser


@dataclass(frozen=True)
class Outcome:
    """A measure that does not apply, or that a failed run has no value for, is None."""

    success: bool
    seconds: float
    failure: str = ""
    cost: float | None = None
    length: float | None = None
    clearance: float | None = None
    evaluations: int | None = None
    iterations: int | None = None
    arrival: float | None = None  # a timed plan's seconds to the goal
    delay: float | None = None  # those of them that moving circles cost
    point: list[float] = field(default_factory=list)
    equal_budget: dict[str, Any] | None = None  # the MEASURES of the same run, limited by evaluations instead
    # The rest is thinned and rounded, as it is only drawn.
    history: Rows = field(default_factory=list)  # step, evaluations, best cost
    path: Rows = field(default_factory=list)
    control_points: Rows = field(default_factory=list)
    first_population: Rows = field(default_factory=list)
    last_population: Rows = field(default_factory=list)
    trace: Rows = field(default_factory=list)  # iteration, a member's first coordinate, mean cost, diversity
    remark: str = ""  # on how an optimiser that is not ours behaved


def processor_seconds() -> float:
    """A clock that other programs do not slow. A cluster's worker may do several runs at once, each on a thread."""
    return time.process_time() if threading.current_thread() is threading.main_thread() else time.thread_time()


def thinned(rows: Floats, most: int = 400) -> Rows:
    """Evenly chosen rows, the first and the last among them."""
    chosen = np.linspace(0, len(rows) - 1, min(len(rows), most)).round().astype(int)
    return np.round(rows[chosen], 3).tolist()


def thinned_history(history: Floats) -> Rows:
    """Each row with its number in front."""
    steps = thinned_steps(len(history))
    return np.column_stack([steps, history[steps]]).tolist()


def thinned_steps(count: int, most: int = 120) -> Integers:
    """Early steps, where the cost falls fastest, are kept more densely."""
    if count <= most:
        return np.arange(count)
    return np.unique((np.linspace(0, 1, most) ** 2 * (count - 1)).round().astype(int))
