"""What `minimize` returns, and shows a callback on the way."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from swarm_planner.arrays import Floats
from swarm_planner.optimizers.core.run import Run


@dataclass(frozen=True, eq=False)
class Result:
    """What a search found, under SciPy's names."""

    x: Floats
    """The best point."""
    fun: float
    """The function's value there."""
    nfev: int
    """How many evaluations were made."""
    nit: int
    """How many iterations were made."""
    success: bool
    """Whether a value below infinity was found, and the target reached if there was one."""
    message: str
    """Why the search ended."""
    history: Floats = field(repr=False)
    """Rows of evaluations spent and best value: after the first population, then after each iteration."""


def final_result(run: Run) -> Result:
    evaluations, iterations, cost, converged = run.tally[0].item()
    endings = {
        "no value below infinity was found": cost == math.inf,
        "the target was reached": cost <= run.budget.target,
        "the evaluations are spent": evaluations >= run.budget.evaluations,
        "the iterations are done": iterations >= run.budget.iterations and not run.stop[0],
        "the optimiser's own rule says that it has converged": converged,
        "the time is up": True,
    }
    return result_after(run, iterations, next(ending for ending, holds in endings.items() if holds))


def result_after(run: Run, iterations: int, message: str) -> Result:
    """The history is a view of the run's, as a copy at each iteration would make a long search quadratic."""
    evaluations, _, cost, _ = run.tally[0].item()
    success = cost <= run.budget.target or (cost < math.inf and run.budget.target == -math.inf)
    return Result(run.best.copy(), cost, evaluations, iterations, success, message, run.history[: iterations + 1])
