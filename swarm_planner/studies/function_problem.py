"""A test function as a study's problem."""

from __future__ import annotations

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.optimizers.core.chance import new_chance
from swarm_planner.optimizers.core.choice import optimizer_for
from swarm_planner.optimizers.core.limits import DEFAULT_EVALUATIONS, SearchLimits
from swarm_planner.optimizers.core.minimize import search
from swarm_planner.optimizers.core.objective import Objective
from swarm_planner.optimizers.core.optimizer import Optimizer
from swarm_planner.optimizers.core.run import Run
from swarm_planner.studies import classic
from swarm_planner.studies.functions import FUNCTIONS, Function
from swarm_planner.studies.outcome import (
    TOUCHES,
    Outcome,
    Rows,
    processor_seconds,
    thinned,
    thinned_history,
    thinned_steps,
)
from swarm_planner.studies.study import Entrant, equal_budget

Interval = tuple[float, float]

QUADRANTS = {"upper_right": (1, 1), "upper_left": (0, 1), "lower_left": (0, 0), "lower_right": (1, 0)}
_DRAWN_SAMPLES = 400


@dataclass(frozen=True)
class FunctionProblem:
    name: str
    dimensions: int
    limits: SearchLimits
    bounds: Interval  # of every coordinate
    first_bounds: Interval  # where the first population lies
    quadrants: tuple[str, ...] = ()  # of that square; none for all of it
    traced: bool = False  # whether the population is followed from iteration to iteration

    @property
    def function(self) -> Function:
        return FUNCTIONS[self.name]

    @property
    def ranked_by(self) -> str:
        return "cost" if self.limits.target is None else "evaluations"

    @property
    def max_evaluations(self) -> int | None:
        return self.limits.max_evaluations or (DEFAULT_EVALUATIONS if self.limits.iterations is None else None)

    def on_equal_budget(self) -> FunctionProblem | None:
        if self.limits.iterations is None:
            return None
        evaluations = equal_budget(self.limits.population, self.limits.iterations, self.max_evaluations)
        limits = self.limits.changed({"iterations": None, "max_evaluations": evaluations})
        return dataclasses.replace(self, limits=limits, traced=False)

    def describe(self) -> str:
        limits = self.limits
        return (
            f"{self.name} in {self.dimensions} dimensions on {_written(self.bounds)}"
            + ("" if self.first_bounds == self.bounds else f", starting on {_written(self.first_bounds)}")
            + f", minimum {self.function.minimum:.10g}; {limits.describe()}"
            + ("" if limits.target is None else f", or until {limits.target:.7g}")
        )

    def prepare(self, entrant: Entrant) -> tuple[Optimizer, Objective]:
        optimizer = optimizer_for(entrant.algorithm, entrant.settings)
        optimizer.compile()
        return optimizer, self.function.objective(self.dimensions)

    def solve(self, entrant: Entrant, seed: int) -> Outcome:
        optimizer, objective = self.prepare(entrant)
        limits = self.limits.changed({"population": entrant.population or self.limits.population})
        lower, upper = (np.full(self.dimensions, float(bound)) for bound in self.bounds)
        chance, opening = new_chance(seed), self._opening(limits.population, seed)
        snapshots = (limits.iterations or 0) + 1 if self.traced else 2 * (self.dimensions == 2)
        began = processor_seconds()
        run = search(optimizer, objective, lower, upper, limits, chance, opening, snapshots)
        outcome = self._outcome(run, processor_seconds() - began)
        if self.traced:
            outcome = dataclasses.replace(outcome, trace=_trace(run, objective))
        return _measured_as_path(outcome, run.best) if self.name == "classic" else outcome

    def _opening(self, population: int, seed: int) -> Floats | None:
        """The members of the first population that are not uniform in the bounds."""
        opening = [classic.straight_line(self.dimensions // 2)] if self.name == "classic" else []
        if self.quadrants or self.first_bounds != self.bounds:
            random, (lower, upper) = np.random.default_rng(seed), self.first_bounds
            corners = (
                random.choice([QUADRANTS[name] for name in self.quadrants], population) if self.quadrants else None
            )
            shares = random.random((population, self.dimensions))
            opening.extend(lower + (shares if corners is None else (corners + shares) / 2) * (upper - lower))
        return np.array(opening[:population]) if opening else None

    def _outcome(self, run: Run, seconds: float) -> Outcome:
        evaluations, iterations, cost, _ = run.tally[0].item()
        success = cost < math.inf if self.limits.target is None else cost <= self.limits.target
        latest = min(iterations, len(run.snapshots) - 1)
        first, last = run.snapshots[[0, latest]] if self.dimensions == 2 else np.empty((2, 0, 2))
        return Outcome(
            success, seconds, "" if success else "target_missed", cost,
            evaluations=evaluations, iterations=iterations, point=run.best.tolist(),
            history=thinned_history(run.history), first_population=thinned(first), last_population=thinned(last),
        )  # fmt: skip


def _trace(run: Run, objective: Objective) -> Rows:
    """Diversity is the members' mean distance from their centre."""
    rows = []
    for iteration in thinned_steps(run.tally[0]["iterations"] + 1):
        members = run.snapshots[iteration]
        diversity = np.linalg.norm(members - members.mean(axis=0), axis=1).mean()
        rows.append([iteration, members[0, 0], objective.values(members).mean(), diversity])
    return np.array(rows).tolist()


def _written(interval: Interval) -> str:
    return f"[{interval[0]:g}, {interval[1]:g}]"


def _measured_as_path(outcome: Outcome, candidate: Floats) -> Outcome:
    """The thesis counts every run's length. Only a curve that passes the exact check is a success."""
    clearance = classic.clearance(candidate)
    return dataclasses.replace(
        outcome,
        success=outcome.success and clearance > 0,
        failure=outcome.failure if clearance > 0 else TOUCHES,
        length=classic.length(candidate),
        clearance=clearance,
        path=thinned(classic.curve(candidate, min(20 * len(candidate), _DRAWN_SAMPLES))),
        control_points=thinned(classic.free_points(candidate)),
    )
