"""The numbers of a paper's three tables: means, Wilcoxon's tests and Friedman's ranks. All are at equal budgets."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.studies import statistics
from swarm_planner.studies.results import ContestResults, Results
from swarm_planner.studies.statistics import each_row

LEVEL = 0.05  # of significance
WIN, TIE, LOSS = "win", "tie", "loss"


class Mean(NamedTuple):
    problem: str
    optimizer: str
    measure: str
    mean: float
    deviation: float
    runs: int
    scored: int  # runs that have a value, and so count toward the mean
    successes: int
    best: bool


class Verdict(NamedTuple):
    problem: str
    reference: str
    rival: str
    p: float
    holm_p: float
    verdict: str  # for the reference


class Rank(NamedTuple):
    optimizer: str
    mean_rank: float
    friedman_p: float


def fair_contests(results: Results) -> list[ContestResults]:
    return [each.on_equal_budget() or each for each in results.contests]


def means_of(contest: ContestResults) -> list[Mean]:
    scores, places = contest.scores, _places(contest.scores)
    means, deviations = each_row(np.mean, scores), each_row(statistics.deviation, scores)
    scored, successes = (~np.isnan(scores)).sum(axis=1), contest.measure("success").sum(axis=1)
    return [
        Mean(
            contest.contest.label, label, contest.contest.problem.ranked_by, float(means[row]), float(deviations[row]),
            scores.shape[1], int(scored[row]), int(successes[row]), bool(places[row] == places.min() and scored[row]),
        )
        for row, label in enumerate(contest.runs)
    ]  # fmt: skip


def verdicts_of(contest: ContestResults, reference: str) -> list[Verdict]:
    """Against each rival, with Holm's correction over the rivals."""
    scores = dict(zip(contest.runs, contest.scores, strict=True))
    if (own := scores.pop(reference, None)) is None or not scores:
        return []
    tests = [statistics.rank_sum(own, rivals) for rivals in scores.values()]
    corrected = statistics.holm(np.array([p for p, _ in tests])).tolist()
    return [
        Verdict(
            contest.contest.label, reference, rival, p, holm_p, TIE if holm_p >= LEVEL else WIN if is_lower else LOSS
        )
        for rival, (p, is_lower), holm_p in zip(scores, tests, corrected, strict=True)
    ]


def ranks_of(contests: list[ContestResults]) -> list[Rank]:
    """Each problem ranks the optimisers that met them all by their means. Of a single problem, each seed does."""
    labels = [label for label in contests[0].runs if all(label in each.runs for each in contests)]
    if not labels:
        return []
    scores = [each.scores[[list(each.runs).index(label) for label in labels]] for each in contests]
    blocks = scores[0] if len(scores) == 1 else np.column_stack([_places(each) for each in scores])
    p, ranks = statistics.friedman(blocks), statistics.mean_ranks(blocks).tolist()
    return sorted((Rank(label, rank, p) for label, rank in zip(labels, ranks, strict=True)), key=lambda each: each[1])


def _places(scores: Floats) -> Floats:
    """From 0, by the mean. One that has a value in fewer runs comes later, as its mean would flatter it."""
    means = np.nan_to_num(each_row(np.mean, scores), nan=math.inf)
    keys = list(zip(np.isnan(scores).sum(axis=1).tolist(), means.tolist(), strict=True))
    return np.array([sorted(keys).index(key) for key in keys], np.float64)
