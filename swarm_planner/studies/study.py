"""A study: contests, in each of which several optimisers meet one problem once for each seed."""

from __future__ import annotations

import dataclasses
import functools
import hashlib
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from swarm_planner import __version__
from swarm_planner.own_code import OwnCode
from swarm_planner.planning.settings import NO_OPTIMIZER
from swarm_planner.studies.outcome import MEASURES, TIMED_MEASURES, Outcome
from swarm_planner.studies.supervision import supervised

_FOLDERS_BEHIND_NO_RESULT = {"cli", "driving", "formats", "plots", "ros"}

Published = Mapping[str, Mapping[str, float]]  # an entrant's label -> a column's name -> the figure
PUBLISHED_FIGURES = ("best", "mean", "worst", "deviation", "iterations", "seconds")
PUBLISHED_OVERALL = ("iterations", "seconds")


@dataclass(frozen=True)
class Entrant:
    """An optimiser with all of its settings."""

    label: str
    algorithm: str | OwnCode  # whose repr has the digest of the user's code
    settings: Mapping[str, Any] | None = None
    population: int | None = None  # in place of the problem's


CONTROLS = (Entrant("random_search", "random_search", {}), Entrant("no optimiser", NO_OPTIMIZER))


class Problem(Protocol):
    """Its repr names everything that a result depends on, and it can be pickled for a worker on another machine."""

    @property
    def ranked_by(self) -> str:
        """The field of an Outcome by which runs are compared."""

    @property
    def max_evaluations(self) -> int | None: ...

    def on_equal_budget(self) -> Problem | None:
        """If iterations limit this problem, the same one limited by evaluations, which cost every optimiser alike."""

    def describe(self) -> str: ...

    def prepare(self, entrant: Entrant) -> Any:
        """Compile what a run needs."""

    def solve(self, entrant: Entrant, seed: int) -> Outcome: ...


class SweepStep(NamedTuple):
    """A contest's place in a series that poses one problem at several sizes."""

    series: str
    quantity: str
    size: int


@dataclass(frozen=True)
class Contest:
    label: str
    problem: Problem
    entrants: tuple[Entrant, ...]
    published: Published = field(default_factory=dict)
    sweep: SweepStep | None = None


@dataclass(frozen=True)
class Task:
    """One run that a study asks for."""

    problem: Problem
    entrant: Entrant
    seed: int
    label: str = ""  # the contest's

    @functools.cached_property
    def key(self) -> str:
        """Equal for two runs only if they must give the same result."""
        identity = (code_digest(), self.problem, dataclasses.replace(self.entrant, label=""), self.seed)
        return hashlib.sha256(repr(identity).encode()).hexdigest()[:32]

    def solve(self) -> Outcome:
        outcome, equal = self._run(self.problem), self.problem.on_equal_budget()
        if equal is None:
            return outcome
        spent_that_budget = outcome.evaluations is not None and outcome.evaluations == equal.max_evaluations
        again = outcome if spent_that_budget else self._run(equal)
        measures = {name: getattr(again, name) for name in MEASURES + TIMED_MEASURES}
        return dataclasses.replace(outcome, equal_budget=measures)

    def _run(self, problem: Problem) -> Outcome:
        return supervised(lambda: problem.solve(self.entrant, self.seed))

    def description(self) -> dict[str, Any]:
        """Saved beside the key, which means nothing to a person or to other code."""
        return {
            "problem": self.label,
            "posed": self.problem.describe(),
            "optimizer": self.entrant.label,
            "algorithm": str(self.entrant.algorithm),
            "settings": self.entrant.settings,
            "population": self.entrant.population,
            "seed": self.seed,
            "version": __version__,
            "code": code_digest(),
        }


@dataclass(frozen=True)
class Study:
    name: str
    description: str
    contests: tuple[Contest, ...]
    seeds: range
    published: Published = field(default_factory=dict)  # over all the problems
    baseline: str | None = None  # the label of the entrant that the others' costs and run times are tested against

    def tasks(self) -> Iterator[Task]:
        for contest in self.contests:
            for entrant in contest.entrants:
                yield from (Task(contest.problem, entrant, seed, contest.label) for seed in self.seeds)


def equal_budget(population: int, iterations: int, max_evaluations: int | None) -> int:
    """The evaluations that random search spends in so many iterations."""
    return min(population * (iterations + 1), max_evaluations or sys.maxsize)


@functools.cache
def code_digest() -> str:
    """So that a result saved before an optimiser was edited, or the package updated, is not taken for a new one."""
    package = Path(__file__).resolve().parent.parent
    folders = sorted(each.parent for each in package.glob("*/__init__.py"))
    behind_results = (folder for folder in folders if folder.name not in _FOLDERS_BEHIND_NO_RESULT)
    files = (file for folder in behind_results for file in sorted(folder.rglob("*.py")))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:16]
