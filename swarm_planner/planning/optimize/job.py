"""What the optimise step needs to know of a request."""

from __future__ import annotations

import math
from typing import NamedTuple

from swarm_planner.arrays import Bytes, Floats
from swarm_planner.compiled import hot_kernel, kernel
from swarm_planner.optimizers.core.chance import Chance
from swarm_planner.optimizers.core.optimizer import Optimizer
from swarm_planner.optimizers.core.run import UNLIMITED, Budget

_WINDOW_POPULATION = 8  # for three coordinates. More members leave fewer iterations in the same time


class Allowance(NamedTuple):
    """What the windows along a spline may spend."""

    population: int
    iterations: int
    evaluations_each: int  # unless there is a total to share
    total_evaluations: int  # or 0


class OptimizerJob(NamedTuple):
    optimizer: Optimizer
    # The budget as the user set it; None leaves each to the pipeline.
    population: int | None
    iterations: int | None
    max_evaluations: int | None
    chance: Chance
    stop: Bytes
    record: bool

    @property
    def has_set_budget(self) -> bool:
        return self.max_evaluations is not None or self.iterations is not None

    def shared_by(self, parts: int) -> OptimizerJob:
        """The job for one of several parts, which spend the evaluations between them."""
        if self.max_evaluations is None or parts == 1:
            return self
        return self._replace(max_evaluations=max(self.max_evaluations // parts, 1))

    def after(self, spent: int) -> OptimizerJob | None:
        """The job for what is left once so many evaluations are spent; None if nothing is."""
        if self.max_evaluations is None:
            return self
        return self._replace(max_evaluations=self.max_evaluations - spent) if spent < self.max_evaluations else None

    def allowance(self, evaluations_per_member: int) -> Allowance:
        population = self.population or _WINDOW_POPULATION
        if self.iterations is None:
            return Allowance(population, UNLIMITED, evaluations_per_member * population, self.max_evaluations or 0)
        return Allowance(population, self.iterations, UNLIMITED, self.max_evaluations or 0)


@hot_kernel
def window_budget(allowance: Allowance, windows: int) -> tuple[Budget, int]:
    """Each window's budget, and how many of the windows can have it."""
    population, iterations, each, total = allowance
    if total:
        each = min(max(total // windows, 2 * population), total)
        windows = min(total // each, windows)
    return Budget(population, iterations, each, -math.inf), windows


@kernel
def history_of(progress: Floats, initial_cost: float, cost: float) -> Floats:
    """Windows measure their savings on their own samples, so those are scaled to add up to the true one."""
    history, saved = progress.copy(), progress[len(progress) - 1, 1]
    for row in range(len(history)):
        history[row, 1] = initial_cost + (progress[row, 1] * (cost - initial_cost) / saved if saved else 0.0)
    history[len(history) - 1, 1] = cost
    return history
