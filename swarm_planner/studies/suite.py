"""The suite of path problems, as `suite_1.yaml` gives it. A change to any problem would be a new version."""

from __future__ import annotations

import dataclasses
import functools
import hashlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from swarm_planner.errors import InputError, PlanningError
from swarm_planner.optimizers.core.chance import new_chance
from swarm_planner.optimizers.core.choice import optimizer_for
from swarm_planner.optimizers.core.limits import DEFAULT_EVALUATIONS, SearchLimits
from swarm_planner.optimizers.core.minimize import run_within
from swarm_planner.optimizers.core.optimizer import Optimizer
from swarm_planner.planning.fixed_problem import FixedProblem
from swarm_planner.settings import unknown_name
from swarm_planner.studies.outcome import Outcome, processor_seconds, thinned, thinned_history
from swarm_planner.studies.study import Entrant, equal_budget
from swarm_planner.world.world import LETHAL, World

VERSION = 1
_DRAWN_POINTS = 100  # of each run's path


def path_suite(version: int = VERSION) -> dict[str, FixedProblem]:
    """The twelve problems by name. Each is like `Planner.problem`'s, and has its `best_known` cost and `best_x`."""
    return {name: _problem(name) for name in names_in_suite(version)}


def names_in_suite(version: float, only: str | None = None) -> list[str]:
    if version != VERSION:
        raise InputError(f"this release has version {VERSION} of the suite, not {version}")
    names = list(_document()["problems"])
    if only is not None and only not in names:
        raise unknown_name("problem of the suite", only, names)
    return names if only is None else [only]


@functools.cache
def _document() -> dict[str, Any]:
    return yaml.safe_load(Path(__file__).with_name(f"suite_{VERSION}.yaml").read_text("utf-8"))


@functools.cache
def _problem(name: str) -> FixedProblem:
    entry = _document()["problems"][name]
    place = _document()["worlds"][entry["world"]]
    spine, best_x = np.array(place["spine"], np.float64), np.array(entry["best_x"], np.float64)
    return FixedProblem(_world_of(entry["world"], place), spine, float(place["reach"]), entry["best_known"], best_x)


def _world_of(name: str, place: dict[str, Any]) -> World:
    resolution, radius = _document()["resolution"], _document()["robot_radius"]
    width, height = (round(side / resolution) for side in _document()["size"])
    cells = np.zeros((height, width), np.int8)
    for wall in place.get("walls", ()):
        left, bottom, right, top = (round(side / resolution) for side in wall)
        cells[bottom:top, left:right] = LETHAL
    world = World.from_grid(cells, resolution).with_circles(place.get("circles", ()))
    start, goal = tuple(place["spine"][0]), tuple(place["spine"][-1])
    return dataclasses.replace(world, name=name, robot_radius=radius, start=start, goal=goal)


@dataclass(frozen=True)
class SuiteProblem:
    """One of them as a study's problem. No optimiser is given a point to start from."""

    name: str
    limits: SearchLimits
    digest: str  # of all that poses it

    @classmethod
    def named(cls, name: str, limits: SearchLimits) -> SuiteProblem:
        entry = _document()["problems"][name]
        posed = VERSION, _document()["worlds"][entry["world"]], len(entry["best_x"])
        return cls(name, limits, hashlib.sha256(repr(posed).encode()).hexdigest()[:16])

    @property
    def posed(self) -> FixedProblem:
        return _problem(self.name)

    @property
    def ranked_by(self) -> str:
        return "cost"

    @property
    def max_evaluations(self) -> int | None:
        return self.limits.max_evaluations or (DEFAULT_EVALUATIONS if self.limits.iterations is None else None)

    def on_equal_budget(self) -> SuiteProblem | None:
        if self.limits.iterations is None:
            return None
        evaluations = equal_budget(self.limits.population, self.limits.iterations, self.max_evaluations)
        return dataclasses.replace(
            self, limits=self.limits.changed({"iterations": None, "max_evaluations": evaluations})
        )

    def describe(self) -> str:
        entry = _document()["problems"][self.name]
        return (
            f"Suite {VERSION}: {len(entry['best_x'])} dimensions, best known {entry['best_known']} m; "
            f"{self.limits.describe()}. A curve that touches is no success, and its cost includes the penalty"
        )

    def prepare(self, entrant: Entrant) -> Optimizer:
        optimizer = optimizer_for(entrant.algorithm, entrant.settings)
        optimizer.compile()
        _load_kernels()
        return optimizer

    def solve(self, entrant: Entrant, seed: int) -> Outcome:
        optimizer, problem = self.prepare(entrant), self.posed
        limits = self.limits.changed({"population": entrant.population or self.limits.population})
        (lower, upper), began = problem.bounds.T.copy(), processor_seconds()
        with optimizer.supervised(), run_within(limits, lower, upper, new_chance(seed)) as run:
            problem.search(optimizer, run)
        seconds, (evaluations, iterations, cost, _) = processor_seconds() - began, run.tally[0].item()
        try:
            clearance, failure = problem.plan(run.best).clearance, ""
        except PlanningError as error:
            clearance, failure = None, error.code
        return Outcome(
            not failure, seconds, failure, cost, clearance=clearance, evaluations=evaluations, iterations=iterations,
            point=run.best.tolist(), history=thinned_history(run.history[: iterations + 1]),
            path=thinned(problem.points(run.best), _DRAWN_POINTS),
        )  # fmt: skip


@functools.cache
def _load_kernels() -> None:
    """So that the first run is not timed with them."""
    problem = _problem(names_in_suite(VERSION)[0])
    lower, upper = problem.bounds.T.copy()
    with run_within(SearchLimits(max_evaluations=1), lower, upper, new_chance(0)) as run:
        problem.search(Optimizer("random_search"), run)
    problem(problem.x0)
