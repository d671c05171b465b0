"""A finished study's outcomes, as arrays."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.studies.outcome import TOUCHES, Outcome
from swarm_planner.studies.statistics import each_row
from swarm_planner.studies.study import Contest, Study, Task


@dataclass(frozen=True)
class ContestResults:
    contest: Contest
    runs: dict[str, list[Outcome]]  # by entrant's label, in the order of the seeds

    def measure(self, name: str) -> Floats:
        """Entrants x seeds; NaN where a run has no value."""
        return np.array([[getattr(run, name) for run in runs] for runs in self.runs.values()], np.float64)

    def of_successes(self, name: str) -> Floats:
        return np.where(self.measure("success"), self.measure(name), np.nan)

    @property
    def scores(self) -> Floats:
        """What runs are compared by: lower is better, and NaN is a run that has nothing to show."""
        name = self.contest.problem.ranked_by
        values = self.measure(name) if name == "cost" else self.of_successes(name)
        return np.where(np.isfinite(values), values, np.nan)

    @property
    def headline(self) -> str:
        """The measure whose best, mean and deviation are shown."""
        if self.contest.problem.ranked_by == "arrival":
            return "arrival"
        return "cost" if np.isnan(self.measure("length")).all() else "length"

    @property
    def cuts(self) -> dict[str, list[Outcome]]:
        """Each entrant's runs whose path cuts an obstacle."""
        return {label: [run for run in runs if run.failure == TOUCHES] for label, runs in self.runs.items()}

    def on_equal_budget(self) -> ContestResults | None:
        """The same seeds on equal evaluations, if iterations limited the runs and cost them different numbers."""
        problem, spent = self.contest.problem.on_equal_budget(), self.measure("evaluations")
        if problem is None or (spent == spent[0, 0]).all():
            return None
        runs = {label: [Outcome(**run.equal_budget or {}) for run in runs] for label, runs in self.runs.items()}
        return ContestResults(dataclasses.replace(self.contest, problem=problem, published={}), runs)

    def best_run(self, label: str) -> Outcome:
        def order(run: Outcome) -> tuple[bool, float]:
            return not run.success, next(each for each in (run.arrival, run.cost, np.inf) if each is not None)

        return min(self.runs[label], key=order)


@dataclass(frozen=True)
class SettingSweep:
    """One problem at several sizes."""

    label: str
    quantity: str
    by_size: dict[int, ContestResults]

    @property
    def entrants(self) -> list[str]:
        return list(next(iter(self.by_size.values())).runs)

    @property
    def headline(self) -> str:
        return next((each.headline for each in self.by_size.values() if each.headline != "cost"), "cost")

    def means(self, name: str, of_successes: bool = False) -> Floats:
        """Entrants x sizes."""
        measure = ContestResults.of_successes if of_successes else ContestResults.measure
        return np.column_stack([each_row(np.mean, measure(each, name)) for each in self.by_size.values()])


class Results:
    def __init__(self, study: Study, outcomes: Mapping[str, Outcome]) -> None:
        self.study = study
        self.contests = [
            ContestResults(
                contest,
                {
                    entrant.label: [outcomes[Task(contest.problem, entrant, seed).key] for seed in study.seeds]
                    for entrant in contest.entrants
                },
            )
            for contest in study.contests
        ]

    def remarks(self) -> dict[str, list[tuple[str, str]]]:
        """By entrant, the runs that did not search until they were stopped: the problem, and what happened."""
        remarks: dict[str, list[tuple[str, str]]] = {}
        for each in self.contests:
            for label, runs in each.runs.items():
                for run in filter(lambda run: run.remark, runs):
                    remarks.setdefault(label, []).append((each.contest.label, run.remark))
        return remarks

    def sweeps(self) -> list[SettingSweep]:
        sweeps: dict[tuple[str, str], SettingSweep] = {}
        for each in self.contests:
            if step := each.contest.sweep:
                sweeps.setdefault(step[:2], SettingSweep(step.series, step.quantity, {})).by_size[step.size] = each
        return list(sweeps.values())
