"""What the optimise step needs to know of a request."""

from __future__ import annotations

from typing import NamedTuple

from swarm_planner.arrays import Bytes
from swarm_planner.optimizers.core.chance import Chance
from swarm_planner.optimizers.core.optimizer import Optimizer
from swarm_planner.optimizers.core.run import UNLIMITED, Budget

_WINDOW_POPULATION = 8


class OptimizerJob(NamedTuple):
    optimizer: Optimizer
    # The budget as the user set it; None leaves each to the pipeline.
    population: int | None
    iterations: int | None
    max_evaluations: int | None
    chance: Chance
    stop: Bytes
    record: bool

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

    def window_budget(self, windows: int, evaluations_per_member: int) -> tuple[Budget, int]:
        """Each window's budget, and how many of the windows can have it."""
        population = self.population or _WINDOW_POPULATION
        iterations = UNLIMITED if self.iterations is None else self.iterations
        if self.max_evaluations is None:
            usual = evaluations_per_member * population
            return Budget(population, iterations, usual if self.iterations is None else UNLIMITED), windows
        each = min(max(self.max_evaluations // windows, 2 * population), self.max_evaluations)
        return Budget(population, iterations, each), min(self.max_evaluations // each, windows)
